package io.spotwatch.match;

import io.spotwatch.feature.Spectrum;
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
    // One search per rival would be exact but quadratic; a stronger rival can hide a weaker's bed.
    Matcher matcher = new Matcher(catalog, Profile.LINE, 0, airing -> {});
    matcher.observe(
        other -> other.id().equals(template.id()) || !others.test(other.id()),
        window -> collect(template, window, found));
    matcher.accept(samples, samples.length);
    matcher.conclude();

    // Music repeats itself, so the same seconds match at several offsets: the longest stands.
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

  private static void collect(Template template, RetrievalWindow window, List<SharedAudio> found) {
    if (window.spots() == 0) {
      return;
    }
    Piece piece = Piece.of(window);
    if (piece != null && piece.proof() >= Proof.ENOUGH) {
      piece.heard().stream()
          .filter(
              stretch ->
                  stretch.steps() >= SHORTEST_SECONDS * Steps.PER_SECOND
                      || stretch.steps() == window.template().steps())
          .forEach(stretch -> found.add(of(template, window, stretch, Extent.PASSAGE)));
      return;
    }
    Stretch followed = new Stretch(window.firstStep(), window.lastStep());
    if (followed.steps() >= SHORTEST_BED_SECONDS * Steps.PER_SECOND
        && window.spottedTally().bedSigmas() >= BED_SIGMAS) {
      found.add(of(template, window, followed, Extent.BED));
    }
  }

  private static SharedAudio of(
      Template template, RetrievalWindow window, Stretch stretch, Extent extent) {
    Template other = window.template();
    boolean whole =
        extent == Extent.PASSAGE
            && stretch.steps() == other.steps()
            && Math.abs(other.seconds() - template.seconds()) < 0.2;
    return new SharedAudio(
        template.id(),
        new Airing.Part(
            Math.max(0, window.frameAt(stretch.from()) / Spectrum.FRAMES_PER_SECOND),
            Math.min(
                template.seconds(), window.frameAt(stretch.to()) / Spectrum.FRAMES_PER_SECOND)),
        other.id(),
        new Airing.Part(
            stretch.from() / Steps.PER_SECOND,
            Math.min(other.seconds(), stretch.to() / Steps.PER_SECOND)),
        whole ? Extent.DUPLICATE : extent);
  }

  private boolean repeats(SharedAudio known) {
    double overlap =
        Math.min(part.toSeconds(), known.part.toSeconds())
            - Math.max(part.fromSeconds(), known.part.fromSeconds());
    return otherId.equals(known.otherId) && overlap > part.seconds() / 2;
  }
}
