package io.spotwatch.match.pictures;

import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the station and the path do to an ad's pictures, measured on the airing itself.
 *
 * @param covered the cells that a logo or a ticker lies over
 */
record AirPath(Framing framing, Softness softness, BitSet covered) {
  /** In a master's pixels. It takes out most of a codec's noise. */
  private static final double AIR_BLUR_PIXELS = 0.8;

  private static final int GLANCE_SHRINK = 4;

  /**
   * Versions mostly share their pictures, so any serves to find the framing. If it is further off
   * than this, the others are tried.
   */
  private static final double WELL_ALIGNED_LEVELS = 12;

  /** A station's overlays are in every frame, but do not stand out from each. */
  private static final int COVERED_IN_FRAMES = 2;

  private static final double COVERED_MISFIT = 0.8;

  /**
   * The frames on air around one moment. Sound and pictures are seldom quite in step, so any may be
   * the one.
   */
  record Window(int frame, List<AirFrame> air) {}

  /** A version's reference frames, each with its frame on air. */
  private record Aligned(Framing framing, List<Framing.Pair> pairs, double misfitLevels) {}

  /** Empty if the air is none of the versions. */
  static Optional<AirPath> of(List<Filmstrip> versions, List<Window> references) {
    Aligned best = align(versions.get(0), references);
    for (int next = 1; next < versions.size() && best.misfitLevels > WELL_ALIGNED_LEVELS; next++) {
      best =
          Collections.min(
              List.of(best, align(versions.get(next), references)),
              Comparator.comparingDouble(Aligned::misfitLevels));
    }
    Framing framing = best.framing;
    Softness softness =
        Softness.of(
            best.pairs.stream()
                .map(
                    pair ->
                        new Framing.Pair(pair.master(), lay(framing.movedOnto(pair), pair.air())))
                .toList());
    AirPath uncovered = new AirPath(framing, softness, new BitSet());
    int[] timesOff = new int[Cells.COUNT];
    int fitting = 0;
    for (Window reference : references) {
      fitting +=
          countOverlays(uncovered.fits(versions, reference).findFirst().orElseThrow(), timesOff)
              ? 1
              : 0;
    }
    return 2 * fitting > references.size()
        ? Optional.of(new AirPath(framing, softness, overlays(timesOff)))
        : Optional.empty();
  }

  private static Aligned align(Filmstrip version, List<Window> references) {
    List<Framing.Pair> middles =
        references.stream()
            .map(
                one ->
                    new Framing.Pair(
                        Objects.requireNonNull(version.frame(one.frame)),
                        one.air.get(one.air.size() / 2).toPlane()))
            .toList();
    Framing rough = Framing.find(middles);
    List<Framing.Pair> pairs =
        IntStream.range(0, references.size())
            .mapToObj(
                i ->
                    new Framing.Pair(
                        middles.get(i).master(),
                        likest(rough, middles.get(i).master(), references.get(i).air)))
            .toList();
    List<Framing.Pair> small = Framing.shrunk(pairs, 4);
    Framing framing = rough.refined(small);
    return new Aligned(framing, pairs, framing.misfit(small));
  }

  /**
   * Each version's, with the frame of the window that is most like it, in two framings. The first
   * is made exact for this moment, since a zoom in the ad may have misled the path's. The second is
   * the path's, since the first follows a pan where the air lacks the very frame, and a price stays
   * put.
   */
  Stream<List<Fit>> fits(List<Filmstrip> versions, Window window) {
    List<Framing.Pair> pairs =
        versions.stream()
            .map(version -> Objects.requireNonNull(version.frame(window.frame)))
            .map(master -> new Framing.Pair(master, likest(framing, master, window.air)))
            .toList();
    Framing exact =
        framing.movedOnto(
            Collections.min(
                pairs,
                Comparator.comparingDouble(
                    pair -> framing.misfit(List.of(pair.shrunk(GLANCE_SHRINK))))));
    return Stream.of(exact, framing)
        .map(
            laid ->
                IntStream.range(0, versions.size())
                    .mapToObj(
                        i ->
                            Fit.of(
                                versions.get(i),
                                window.frame,
                                lay(laid, pairs.get(i).air()),
                                softness))
                    .toList());
  }

  /**
   * Notes the cells that fit no version, and returns whether the frame fits any. Where versions
   * differ in a small place, a misfit may be a version that is not known, so it is not taken for an
   * overlay.
   */
  private static boolean countOverlays(List<Fit> fits, int[] timesOff) {
    Fit best = Collections.min(fits, Comparator.comparingDouble(Fit::roughness));
    BitSet differing = new BitSet();
    for (Fit other : fits) {
      float[] distances = best.distancesFrom(other);
      differing.or(Cells.withTheirLine(Cells.where(cell -> distances[cell] > 1)));
    }
    if (differing.cardinality() > Cells.COUNT / 2) {
      differing.clear();
    }
    Cells.where(
            cell ->
                !differing.get(cell)
                    && best.roughness() < Fit.ROUGHEST
                    && best.misfits()[cell] > COVERED_MISFIT)
        .stream()
        .forEach(cell -> timesOff[cell]++);
    return best.roughness() < Fit.ROUGHEST;
  }

  /** A ticker's letters move, so it covers its whole rows. */
  private static BitSet overlays(int[] timesOff) {
    BitSet covered = Cells.where(cell -> timesOff[cell] >= COVERED_IN_FRAMES);
    for (int row = 0; row < Cells.COUNT; row += Cells.COLUMNS) {
      if (covered.get(row, row + Cells.COLUMNS).cardinality() > Cells.COLUMNS / 3) {
        covered.set(row, row + Cells.COLUMNS);
      }
    }
    return Cells.widened(covered, 2, 1);
  }

  /** It is softened first, since laying it may leave rows out. */
  private static Plane lay(Framing framing, Plane air) {
    Softness onAir =
        new Softness(
            AIR_BLUR_PIXELS * framing.scaleX() * air.width() / Filmstrip.WIDTH,
            AIR_BLUR_PIXELS * framing.scaleY() * air.height() / Filmstrip.HEIGHT);
    return framing.lay(onAir.applyTo(air), Filmstrip.WIDTH, Filmstrip.HEIGHT);
  }

  private static Plane likest(Framing framing, Plane master, List<AirFrame> air) {
    Plane glance = master.shrunk(GLANCE_SHRINK);
    Function<Stream<AirFrame>, AirFrame> best =
        frames ->
            frames
                .map(
                    frame ->
                        Map.entry(
                            frame,
                            framing
                                .lay(
                                    frame.toPlane().shrunk(Math.max(1, frame.width() / 180)),
                                    glance.width(),
                                    glance.height())
                                .minus(glance)
                                .meanSize(48)))
                .min(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
    AirFrame whole = best.apply(air.stream());
    int at = air.indexOf(whole);
    return best.apply(
            Stream.concat(
                Stream.of(whole),
                IntStream.of(at - 1, at + 1)
                    .filter(i -> i >= 0 && i < air.size())
                    .mapToObj(air::get)
                    .flatMap(whole::wovenWith)))
        .toPlane();
  }
}
