package io.spotwatch.archive.discovery;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.Stream;

/** Tells the repeats that may be ads from jingles, songs, loops and simulcasts. */
final class RepeatKinds {
  /** What a repeat is taken for. */
  enum Kind {
    SPOT(""),
    UNFINISHED("still on air"),
    TOO_SHORT("too short"),
    TOO_LONG("too long"),
    SIMULCAST("a simulcast"),
    LOOP("a loop"),
    MUSIC("music"),
    JINGLE("a jingle");

    final String words;

    Kind(String words) {
      this.words = words;
    }
  }

  /** A piece of music repeats its sections within this. */
  private static final int SITTING = Span.frames(Duration.ofMinutes(5));

  /** Two stations that carry one feed are less far apart than this. */
  private static final Duration SIMULTANEOUS = Duration.ofSeconds(20);

  /** Log-odds of a voice; measured: three real ads in four pass this, and one pop song in ten. */
  private static final double CLEARLY_SPEECH = 1.8;

  /** Talk, or a weak path, hides no more than this of a song. */
  private static final int LONGEST_HOLE = Span.frames(20.0);

  private static final int LONGEST_JINGLE = Span.frames(12.0);
  private static final int JINGLE_AIRINGS = 5;
  private static final int NEIGHBOUR_REACH = Span.frames(2.0);
  private static final int SAMPLED_OCCURRENCES = 12;

  private final PastAudio past;
  private final RepeatGraph graph;
  private final AiringMap known;
  private final DiscoverySettings settings;
  private final LongPredicate isGrowing;

  /** {@code isGrowing} tells whether more may come of a run. */
  RepeatKinds(
      PastAudio past,
      RepeatGraph graph,
      AiringMap known,
      DiscoverySettings settings,
      LongPredicate isGrowing) {
    this.past = past;
    this.graph = graph;
    this.known = known;
    this.settings = settings;
    this.isGrowing = isGrowing;
  }

  /** The repeat must stand alone somewhere. */
  Kind of(RepeatGraph.Repeat repeat) {
    List<RepeatGraph.Occurrence> sample =
        repeat.alone.subList(0, Math.min(repeat.alone.size(), SAMPLED_OCCURRENCES));
    List<Span> spans = sample.stream().map(RepeatGraph.Occurrence::span).toList();
    Span first = spans.get(0);
    if (spans.stream().filter(span -> !isUnfinished(span)).count() < 2) {
      return Kind.UNFINISHED;
    } else if (first.length() < Span.frames(settings.minLength()) - Span.TOLERANCE / 2) {
      return Kind.TOO_SHORT;
    } else if (first.length() > Span.frames(settings.maxLength()) + Span.TOLERANCE) {
      return Kind.TOO_LONG;
    }
    Set<Span> copies = copiesOf(first);
    if (spans.stream()
        .allMatch(
            span -> isSimultaneous(span, first) || copies.stream().anyMatch(span::coincides))) {
      return Kind.SIMULCAST;
    }
    double speech =
        spans.stream()
            .limit(3)
            .mapToDouble(span -> past.frames(span).voiceLogOdds())
            .average()
            .orElseThrow();
    boolean hasCleanEdges =
        Stream.of(true, false)
            .allMatch(
                start ->
                    2 * sample.stream().filter(here -> here.hasBedBeyond(start)).count()
                        < sample.size());
    boolean isVoiceless = speech < Frames.MUSIC_LOG_ODDS;
    boolean mayBeSung = speech < CLEARLY_SPEECH;
    if (spans.stream()
        .allMatch(span -> copies.stream().anyMatch(copy -> copy.overlap(span) > -SITTING))) {
      // Music does not stop for its chorus.
      if (!hasCleanEdges
          || isVoiceless
          || (mayBeSung && spans.stream().noneMatch(this::isSetOffBySilence))) {
        return Kind.LOOP;
      }
    } else if ((SpotLengths.isUsual(first.length()) || SpotLengths.isLongForm(first.length()))
        ? isVoiceless && !hasCleanEdges
        : isVoiceless
            || (mayBeSung
                && (!hasCleanEdges
                    || SpotLengths.exceedsUsual(first.length())
                    || isPartOfLongRepeat(repeat)))) {
      return Kind.MUSIC;
    }
    return isJingle(repeat, spans) ? Kind.JINGLE : Kind.SPOT;
  }

  /** Whether, after a hole, the same two places go on to share more than an ad's length. */
  private boolean isPartOfLongRepeat(RepeatGraph.Repeat repeat) {
    return repeat.links.stream()
        .limit(SAMPLED_OCCURRENCES)
        .anyMatch(
            link ->
                graph.overlapping(link.later().widened(LONGEST_HOLE)).stream()
                    .flatMap(RepeatGraph.Occurrence::links)
                    .filter(
                        other ->
                            SpotLengths.exceedsUsual(other.later().length())
                                && other.later().overlap(link.later()) < -Span.TOLERANCE / 2)
                    .anyMatch(
                        other ->
                            other.later().run() == link.later().run()
                                && Math.abs(
                                        other
                                                .earlier()
                                                .imageOf(link.later().middle(), other.later())
                                            - link.earlier().middle())
                                    < Span.TOLERANCE / 2));
  }

  private boolean isSetOffBySilence(Span span) {
    Pauses pauses = new Pauses(past.frames(span.widened(NEIGHBOUR_REACH)));
    return pauses.hasOneAt(span.from()) || pauses.hasOneAt(span.to());
  }

  private boolean isUnfinished(Span span) {
    return isGrowing.test(span.run()) && past.isAtEndOfRun(span);
  }

  private boolean isSimultaneous(Span span, Span other) {
    Instant time = past.markAt(span).time();
    Instant otherTime = past.markAt(other).time();
    return span.equals(other)
        || (span.overlap(other) < -Span.frames(SIMULTANEOUS)
            && time != null
            && otherTime != null
            && Duration.between(time, otherTime).abs().compareTo(SIMULTANEOUS) < 0);
  }

  /** A span, and the same place in each rerun and simulcast of it. */
  private Set<Span> copiesOf(Span span) {
    Set<Span> copies = new HashSet<>(Set.of(span));
    for (int hop = 0; hop < 2; hop++) {
      for (Span copy : List.copyOf(copies)) {
        graph
            .longLinks()
            .forEach(
                link -> {
                  if (link.later().contains(copy)) {
                    copies.add(link.earlier().imageOf(copy, link.later()));
                  } else if (link.earlier().contains(copy)) {
                    copies.add(link.later().imageOf(copy, link.earlier()));
                  }
                });
      }
    }
    return copies;
  }

  /** A station's own sound opens or closes its breaks again and again, and is never inside one. */
  private boolean isJingle(RepeatGraph.Repeat repeat, List<Span> spans) {
    if (repeat.length() > LONGEST_JINGLE
        || spans.size() < JINGLE_AIRINGS
        || repeat.alone.stream()
                .map(here -> past.chunkOf(here.span()).orElseThrow().channel())
                .distinct()
                .count()
            > 1) {
      return false;
    }
    long before = spans.stream().filter(span -> hasAdAt(span.from() - NEIGHBOUR_REACH)).count();
    long after = spans.stream().filter(span -> hasAdAt(span.to() + NEIGHBOUR_REACH)).count();
    long between =
        spans.stream()
            .filter(
                span ->
                    hasAdAt(span.from() - NEIGHBOUR_REACH) && hasAdAt(span.to() + NEIGHBOUR_REACH))
            .count();
    return between == 0 && 2 * (before + after) > spans.size();
  }

  private boolean hasAdAt(long position) {
    Span moment = new Span(position, position + 2);
    return !known.overlapping(moment.widened(Span.TOLERANCE)).isEmpty()
        || graph.overlapping(moment).stream()
            .anyMatch(
                other ->
                    other.standsAlone()
                        && other.span().length() <= Span.frames(settings.maxLength()));
  }
}
