package io.spotwatch.match.engine;

import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.decide.Candidate;
import io.spotwatch.match.decide.Decider;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.track.Track;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** A stretch that two templates have in common. */
public record SharedAudio(
    String id, Airing.Part part, String otherId, Airing.Part otherPart, Extent extent) {
  /** How much the two have in common. */
  public enum Extent {
    DUPLICATE("all of it: a duplicate"),
    PASSAGE("the same audio"),
    BED("the music, under another voice");

    private final String words;

    Extent(String words) {
      this.words = words;
    }

    @Override
    public String toString() {
      return words;
    }
  }

  private static final double SHORTEST_SECONDS = 1;
  private static final double SHORTEST_BED_SECONDS = 4;
  private static final double BED_SIGMAS = 15;

  /**
   * Finds what a template, whose audio is {@code samples}, shares with the {@code others}, by id.
   */
  public static List<SharedAudio> find(
      Catalog catalog, Template template, short[] samples, Predicate<String> others) {
    List<SharedAudio> found = new ArrayList<>();
    // A search per pair would be exact but quadratic. In this single search, a strong match can
    // hide a bed that is shared with another template.
    Matcher matcher = new Matcher(catalog, Profile.LINE, 0, airing -> {});
    matcher.observe(
        other -> !other.id().equals(template.id()) && others.test(other.id()),
        track -> collect(template, catalog.twinsOf(template), track, matcher.decider(), found));
    matcher.accept(samples, samples.length);
    matcher.conclude();

    // Music repeats itself, so the same seconds match at several offsets: keep the longest.
    found.sort(
        Comparator.comparing(SharedAudio::extent).thenComparing(shared -> -shared.part.seconds()));
    List<SharedAudio> distinct = new ArrayList<>();
    for (SharedAudio shared : found) {
      if (distinct.stream().noneMatch(shared::repeats)) {
        distinct.add(shared);
      }
    }
    distinct.sort(
        Comparator.comparing(SharedAudio::otherId)
            .thenComparing(shared -> shared.part.fromSeconds()));
    return distinct;
  }

  /** Finds what a template shares with those after it by id, so that each pair comes up once. */
  public static List<SharedAudio> findLater(Catalog catalog, Template template, short[] samples) {
    return find(catalog, template, samples, id -> id.compareTo(template.id()) > 0);
  }

  private static void collect(
      Template template,
      List<Template> twins,
      Track track,
      Decider decider,
      List<SharedAudio> found) {
    Candidate heard = decider.assess(track, Decider.Outlook.FLOWING).orElse(null);
    if (heard == null) {
      if (track.lastStep() - track.firstStep() >= Steps.of(SHORTEST_BED_SECONDS)
          && decider.sigmas(track) >= BED_SIGMAS) {
        found.add(of(template, track, track.firstStep(), track.lastStep(), Extent.BED));
      }
    } else if (heard.isComplete()) {
      boolean isDuplicate = twins.contains(track.template());
      found.add(
          of(
              template,
              track,
              0,
              track.template().steps(),
              isDuplicate ? Extent.DUPLICATE : Extent.PASSAGE));
    } else {
      heard.passages().stream()
          .filter(passage -> passage.steps() >= Steps.of(SHORTEST_SECONDS))
          .forEach(
              passage ->
                  found.add(of(template, track, passage.from(), passage.to(), Extent.PASSAGE)));
    }
  }

  private static SharedAudio of(Template template, Track track, int from, int to, Extent extent) {
    Template other = track.template();
    return new SharedAudio(
        template.id(),
        new Airing.Part(
            Math.max(0, track.timeOf(from) / Spectrum.FRAMES_PER_SECOND),
            Math.min(template.seconds(), track.timeOf(to) / Spectrum.FRAMES_PER_SECOND)),
        other.id(),
        new Airing.Part(from / Steps.PER_SECOND, Math.min(other.seconds(), to / Steps.PER_SECOND)),
        extent);
  }

  private boolean repeats(SharedAudio known) {
    double overlap =
        Math.min(part.toSeconds(), known.part.toSeconds())
            - Math.max(part.fromSeconds(), known.part.fromSeconds());
    return otherId.equals(known.otherId) && overlap > part.seconds() / 2;
  }
}
