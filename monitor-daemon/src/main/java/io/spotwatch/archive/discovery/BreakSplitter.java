package io.spotwatch.archive.discovery;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Splits a repeat that is several ads in a row. Two versions of one ad also differ from some point
 * on, so no single sign proves a boundary. Each sign below adds points to a possible cut.
 */
final class BreakSplitter {
  private static final int ENOUGH = 3;

  /** In another airing, one side of the cut has a different neighbour. */
  private static final int NEIGHBOURS_DIFFER = 1;

  /** One side has aired alone. It counts for more if it usually does, or is a known ad. */
  private static final int HAS_AIRED_ALONE = 1;

  private static final int AIRS_ALONE = 2;

  /** Another whole repeat begins or ends at the cut. */
  private static final int CROSSES = 2;

  private static final int SILENCE = 1;
  private static final int OUTSTANDING_SILENCE = 2;

  /** For a cut: both sides have sold lengths, like 30 s. Against: only the whole has. */
  private static final int USUAL_LENGTHS = 1;

  /** Against a cut: the same music runs on across it, whatever the words. */
  private static final int BED_GOES_ON = -3;

  /** Against a cut: it has a sold length, and airs more often than two ads are neighbours. */
  private static final int ALWAYS_TOGETHER = -1;

  private static final int MANY_AIRINGS = 3;

  /** A spot that is cut by silence alone has no part shorter than this. */
  private static final int SHORTEST_BY_SILENCE = Span.frames(14.0);

  /**
   * Measured: four in five silences between real ads last this long, and one in six within them.
   */
  private static final int SILENCE_THAT_CUTS = Span.frames(0.15);

  private static final int SAMPLED_OCCURRENCES = 12;
  private static final int MAX_ROUNDS = 5;

  /**
   * A place inside a repeat at which another repeat, or a known ad, begins or ends.
   *
   * @param position in the repeat's reference occurrence
   * @param isStart whether the other one begins there
   */
  private record Edge(long position, boolean isStart, int points, boolean bedGoesOn) {}

  private final PastAudio past;
  private final AiringMap known;
  private final int shortest;
  private final int longest;
  private final RepeatGraph graph;

  private BreakSplitter(
      List<Link> links, PastAudio past, AiringMap known, DiscoverySettings settings) {
    this.past = past;
    this.known = known;
    shortest = Span.frames(settings.minLength());
    longest = Span.frames(settings.maxLength());
    graph = new RepeatGraph(links, known);
  }

  /** The parts of a split are new repeats, which may split others, so this runs in rounds. */
  static RepeatGraph split(PastAudio past, AiringMap known, DiscoverySettings settings) {
    List<Link> links = past.links();
    for (int round = 1; ; round++) {
      BreakSplitter splitter = new BreakSplitter(links, past, known, settings);
      List<Link> parts = new ArrayList<>(splitter.graph.longLinks());
      boolean hasCut = false;
      for (RepeatGraph.Repeat repeat : splitter.graph.repeats()) {
        hasCut |= splitter.split(repeat, parts);
      }
      if (!hasCut || round == MAX_ROUNDS) {
        return splitter.graph;
      }
      links = parts;
    }
  }

  /** Adds the repeat's links to {@code parts}, and tells whether it cut them. */
  private boolean split(RepeatGraph.Repeat repeat, List<Link> parts) {
    Span whole =
        repeat.alone.isEmpty() || repeat.length() < shortest ? null : repeat.alone.get(0).span();
    List<Long> cuts = whole == null ? List.of() : cuts(repeat, whole);
    if (whole == null || cuts.isEmpty()) {
      parts.addAll(repeat.links);
      return false;
    }
    for (int i = 0; i <= cuts.size(); i++) {
      Span part =
          new Span(
              i == 0 ? whole.from() : cuts.get(i - 1), i == cuts.size() ? whole.to() : cuts.get(i));
      for (Link link : part.length() > Span.TOLERANCE ? repeat.links : List.<Link>of()) {
        parts.add(
            new Link(
                link.later().imageOf(part, whole),
                link.earlier().imageOf(part, whole),
                i == 0 && link.bedBefore(),
                i == cuts.size() && link.bedAfter()));
      }
    }
    return true;
  }

  private List<Long> cuts(RepeatGraph.Repeat repeat, Span whole) {
    List<Edge> edges = new ArrayList<>();
    repeat.alone.stream().limit(SAMPLED_OCCURRENCES).forEach(here -> addEdges(here, whole, edges));
    edges.removeIf(
        edge ->
            edge.position < whole.from() + Span.TOLERANCE
                || edge.position > whole.to() - Span.TOLERANCE);
    edges.sort(Comparator.comparingLong(Edge::position));
    boolean isOneSpot = repeat.alone.size() >= MANY_AIRINGS && SpotLengths.isUsual(whole.length());
    boolean maySplitBySilence = whole.length() >= 2L * SHORTEST_BY_SILENCE && !isOneSpot;
    if (edges.isEmpty() && !maySplitBySilence) {
      return List.of();
    }
    Frames frames = past.frames(whole);
    if (whole.length() > longest && frames.isMusic()) {
      // A weak path loses a song's quiet passages, which makes it seem to be several things.
      return List.of();
    }
    Pauses pauses = new Pauses(frames);
    List<Span> outstanding = pauses.outstanding();
    List<Long> cuts = new ArrayList<>();
    for (int first = 0, end = 0; first < edges.size(); first = end) {
      while (end < edges.size()
          && edges.get(end).position - edges.get(first).position < Span.TOLERANCE) {
        end++;
      }
      List<Edge> together = edges.subList(first, end);
      Edge best = Collections.max(together, Comparator.comparingInt(Edge::points));
      long position = best.position;
      int silence =
          outstanding.stream().anyMatch(span -> span.contains(new Span(position, position)))
              ? OUTSTANDING_SILENCE
              : pauses.hasOneAt(position) ? SILENCE : 0;
      // A sonic logo or a closing line is part of its ad, however it is set off.
      boolean leavesScrap = Math.min(position - whole.from(), whole.to() - position) < shortest;
      if (pointsOf(together)
              + lengthPoints(whole, position)
              + (leavesScrap ? 0 : silence)
              + (isOneSpot ? ALWAYS_TOGETHER : 0)
          >= ENOUGH) {
        cuts.add(position);
      }
    }
    return cuts.isEmpty() && maySplitBySilence
        ? usualParts(
                whole.from(),
                whole,
                outstanding.stream()
                    .filter(silence -> silence.length() >= SILENCE_THAT_CUTS)
                    .toList())
            .orElse(List.of())
        : cuts;
  }

  private void addEdges(RepeatGraph.Occurrence place, Span whole, List<Edge> edges) {
    Span here = place.span();
    for (AiringMap.Entry ad : known.overlapping(here)) {
      edges.add(new Edge(whole.imageOf(ad.span().from(), here), true, AIRS_ALONE, false));
      edges.add(new Edge(whole.imageOf(ad.span().to(), here), false, AIRS_ALONE, false));
    }
    for (RepeatGraph.Occurrence other : graph.overlapping(here)) {
      Span span = other.span();
      boolean isAtAnEnd =
          span.from() < here.from() + Span.TOLERANCE || span.to() > here.to() - Span.TOLERANCE;
      // Where some of its airings were linked a little further than others, it overlaps itself.
      boolean isItself = graph.repeatOf(other).equals(graph.repeatOf(place));
      if (!isItself && span.length() <= longest && (span.length() >= shortest || isAtAnEnd)) {
        int points =
            here.contains(span)
                ? alonePoints(graph.repeatOf(other))
                : crosses(other, place) ? CROSSES : 0;
        edges.add(
            new Edge(whole.imageOf(span.from(), here), true, points, other.hasBedBeyond(true)));
        edges.add(
            new Edge(whole.imageOf(span.to(), here), false, points, other.hasBedBeyond(false)));
      }
    }
  }

  /** Two ads that end in one logo may both precede a third, which then seems to begin with it. */
  private boolean crosses(RepeatGraph.Occurrence other, RepeatGraph.Occurrence place) {
    return other.standsAlone()
        && (other.span().overlap(place.span()) >= shortest
            || graph.repeatOf(other).alone.size() >= graph.repeatOf(place).alone.size());
  }

  private static int alonePoints(RepeatGraph.Repeat part) {
    int alone = part.alone.size();
    return alone >= 2 && 2 * alone >= part.occurrences.size()
        ? AIRS_ALONE
        : alone > 0 ? HAS_AIRED_ALONE : 0;
  }

  private static int pointsOf(List<Edge> together) {
    int points = NEIGHBOURS_DIFFER;
    for (boolean isStart : new boolean[] {false, true}) {
      points +=
          together.stream()
              .filter(edge -> edge.isStart == isStart)
              .mapToInt(Edge::points)
              .max()
              .orElse(0);
    }
    return points
        + (2 * together.stream().filter(Edge::bedGoesOn).count() >= together.size()
            ? BED_GOES_ON
            : 0);
  }

  private static int lengthPoints(Span whole, long cut) {
    boolean before = SpotLengths.isUsualSum(cut - whole.from());
    boolean after = SpotLengths.isUsualSum(whole.to() - cut);
    return before && after
        ? USUAL_LENGTHS
        : !before && !after && SpotLengths.isUsual(whole.length()) ? -USUAL_LENGTHS : 0;
  }

  /** The silences that cut all from a position on into spots of usual lengths, if any do. */
  private static Optional<List<Long>> usualParts(long from, Span whole, List<Span> silences) {
    for (Span silence : silences) {
      if (isWholeSpot(silence.from() - from) || isWholeSpot(silence.to() - from)) {
        Optional<List<Long>> rest = usualParts(silence.to(), whole, silences);
        if (rest.isPresent()) {
          return Optional.of(
              Stream.concat(Stream.of(silence.from(), silence.to()), rest.get().stream()).toList());
        }
      }
    }
    return isWholeSpot(whole.to() - from) ? Optional.of(List.of()) : Optional.empty();
  }

  private static boolean isWholeSpot(long frames) {
    return frames >= SHORTEST_BY_SILENCE && SpotLengths.isUsual(frames);
  }
}
