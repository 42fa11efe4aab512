package io.spotwatch.archive.discovery;

import io.spotwatch.match.Flight;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.engine.CommonPassage;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.area.AreaAnalysis;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Finds what one chunk repeats: the index proposes, and the matcher follows and decides. */
final class LinkFinder {
  /** An ad that has aired a thousand times is linked to only this many of its airings. */
  private static final int LINKS_PER_PLACE = 4;

  /** How many seeds may fail at one place, as those of a popular bed do, before it is given up. */
  private static final int FAILURES_PER_PLACE = 6;

  /** How far beyond a seed's hits the repeat may go on. */
  private static final int MARGIN = Span.frames(60.0);

  private final PastAudio past;
  private final AreaAnalysis audio;
  private final Template template;
  private final long first;
  private final List<Link> settled = new ArrayList<>();
  private final List<Link> found = new ArrayList<>();
  private final List<Span> failed = new ArrayList<>();

  /** {@code first} is the position at which the audio begins. */
  LinkFinder(PastAudio past, AreaAnalysis audio, long first) {
    this.past = past;
    this.audio = audio;
    this.first = first;
    template =
        new Template(
            "",
            TemplateKind.SPOT,
            audio.frames() * Spectrum.HOP_SAMPLES,
            audio.print(),
            Map.of(),
            Flight.ALWAYS);
  }

  /**
   * {@code before} are the links that reach into the audio that it shares with the chunk before.
   */
  List<Link> find(List<Link> before) {
    List<Seeds.Hit> hits = new ArrayList<>();
    past.lookUp(
        audio,
        (position, frame, pitch) -> {
          boolean isAhead =
              Span.runOf(position) == Span.runOf(first)
                  && position > first + frame - Span.TOLERANCE * 2L;
          if (!isAhead) {
            hits.add(new Seeds.Hit(position, frame, pitch));
          }
        });
    List<Seeds.Seed> seeds = Seeds.of(hits);
    settled.addAll(before);
    // A long repeat must keep its partners from chunk to chunk, or it would seem to end between.
    for (Seeds.Seed seed : seeds) {
      for (Link link : before) {
        if (goesOn(link, seed) && settled.remove(link)) {
          follow(seed);
        }
      }
    }
    for (Seeds.Seed seed : seeds) {
      if (isWorthFollowing(seed)) {
        follow(seed);
      }
    }
    return found.stream()
        // Audio that overlaps its own repeat is a loop or a drone.
        .filter(link -> link.later().overlap(link.earlier()) < Span.TOLERANCE)
        .filter(link -> hasStart(link) || before.stream().anyMatch(link::continues))
        .toList();
  }

  /** One that runs back to where the audio begins may have begun before. */
  private boolean hasStart(Link link) {
    return link.later().from() > first + Span.TOLERANCE || first == Span.firstOf(Span.runOf(first));
  }

  private boolean goesOn(Link link, Seeds.Seed seed) {
    long end = link.later().to() - first;
    long slip =
        Math.abs(seed.first().position() - link.earlier().to() - (seed.first().frame() - end));
    return seed.first().frame() <= end && seed.last().frame() > end && slip <= Span.TOLERANCE;
  }

  private boolean isWorthFollowing(Seeds.Seed seed) {
    Span span = spanOf(seed);
    int links = 0;
    for (List<Link> known : List.of(settled, found)) {
      for (Link link : known) {
        if (link.later().contains(span)) {
          links +=
              link.pairs(first + seed.middle().frame(), seed.middle().position())
                  ? LINKS_PER_PLACE
                  : 1;
        }
      }
    }
    return links < LINKS_PER_PLACE
        && failed.stream().filter(other -> other.overlap(span) >= span.length() / 2).count()
            < FAILURES_PER_PLACE;
  }

  private void follow(Seeds.Seed seed) {
    Frames earlier =
        past.frames(new Span(seed.first().position(), seed.last().position()).widened(MARGIN));
    long origin = earlier.span().from();
    Seeds.Hit hit = seed.middle();
    List<CommonPassage> passages =
        CommonPassage.through(
            template,
            seed.pitch(),
            hit.frame() / Steps.FRAMES_PER_STEP,
            earlier.areas(),
            earlier.levelsDb(),
            (int) (hit.position() - origin) - hit.frame() % Steps.FRAMES_PER_STEP);
    if (passages.isEmpty()) {
      failed.add(spanOf(seed));
    }
    for (CommonPassage passage : passages) {
      Link link =
          new Link(
              new Span(
                  first + (long) passage.fromStep() * Steps.FRAMES_PER_STEP,
                  first + (long) passage.toStep() * Steps.FRAMES_PER_STEP),
              new Span(Math.max(origin, origin + passage.fromFrame()), origin + passage.toFrame()),
              passage.bedBefore(),
              passage.bedAfter());
      if (link.earlier().length() > Span.TOLERANCE
          && found.stream()
              .noneMatch(
                  known ->
                      known.later().contains(link.later())
                          && known.pairs(link.later().middle(), link.earlier().middle()))) {
        found.add(link);
      }
    }
  }

  private Span spanOf(Seeds.Seed seed) {
    return new Span(first + seed.first().frame(), first + seed.last().frame());
  }
}
