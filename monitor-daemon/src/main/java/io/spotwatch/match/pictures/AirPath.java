package io.spotwatch.match.pictures;

import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What the station and the path do to an ad's pictures, measured on the airing itself.
 *
 * @param blurPixels what makes a master as soft as the air
 * @param covered the cells that a logo or a ticker lies over
 */
record AirPath(Framing framing, double blurPixels, BitSet covered) {
  /**
   * The air is blurred by this, which takes out most of a codec's noise and of the combs between
   * fields.
   */
  private static final double AIR_BLUR_PIXELS = 0.8;

  private static final double[] MASTER_BLURS = {0.8, 0.95, 1.1, 1.3, 1.6, 2};
  private static final int GLANCE_SHRINK = 4;

  /** A station's overlays are in every frame, but do not stand out from each. */
  private static final int COVERED_IN_FRAMES = 2;

  private static final double COVERED_MISFIT = Float.parseFloat(System.getProperty("cov", "0.8"));

  /**
   * The frames on air around one moment. Sound and pictures are seldom quite in step, so any may be
   * the one.
   */
  record Window(int frame, List<Plane> air) {}

  /** Empty if the air is none of the versions. */
  static Optional<AirPath> of(List<Filmstrip> versions, List<Window> references) {
    for (Filmstrip version : versions) {
      List<Framing.Pair> middles =
          references.stream()
              .map(
                  one ->
                      new Framing.Pair(
                          Objects.requireNonNull(version.frame(one.frame)),
                          one.air.get(one.air.size() / 2)))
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
      Framing framing = rough.refined(Framing.shrunk(pairs, 4)).refined(Framing.shrunk(pairs, 2));
      List<Plane> laid = pairs.stream().map(pair -> lay(framing, pair.air())).toList();
      double blur =
          DoubleStream.of(MASTER_BLURS)
              .boxed()
              .map(
                  sigma ->
                      Map.entry(
                          sigma,
                          IntStream.range(0, laid.size())
                              .mapToDouble(
                                  i ->
                                      laid.get(i)
                                          .minus(pairs.get(i).master().blurred(sigma))
                                          .slopes()
                                          .meanSize(16))
                              .sum()))
              .min(Map.Entry.comparingByValue())
              .orElseThrow()
              .getKey();
      AirPath uncovered = new AirPath(framing, blur, new BitSet());
      int[] timesOff = new int[Cells.COUNT];
      int fitting = 0;
      for (Window reference : references) {
        fitting += countOverlays(uncovered.fits(versions, reference), timesOff) ? 1 : 0;
      }
      if (2 * fitting > references.size()) {
        return Optional.of(new AirPath(framing, blur, overlays(timesOff)));
      }
    }
    return Optional.empty();
  }

  /** Each version's, with the frame of the window that is most like it. */
  List<Fit> fits(List<Filmstrip> versions, Window window) {
    IdentityHashMap<Plane, Plane> laid = new IdentityHashMap<>();
    return versions.stream()
        .map(
            version ->
                Fit.of(
                    version,
                    window.frame,
                    laid.computeIfAbsent(
                        likest(
                            framing,
                            Objects.requireNonNull(version.frame(window.frame)),
                            window.air),
                        air -> lay(framing, air)),
                    blurPixels))
        .toList();
  }

  /**
   * The cells in which two versions differ, and the rest of the words or numbers there, as far as
   * they can be seen.
   */
  BitSet toLookAt(Fit one, Fit other) {
    BitSet cells = Cells.widened(one.differencesFrom(other), 8, 1);
    cells.andNot(covered);
    return cells;
  }

  /**
   * Notes the cells that fit no version, and returns whether the frame fits any. Where versions
   * differ in a small place, a misfit may be a version that is not known, so it is not taken for an
   * overlay.
   */
  private static boolean countOverlays(List<Fit> fits, int[] timesOff) {
    Fit best = Collections.min(fits, Comparator.comparingDouble(Fit::roughness));
    BitSet differing = new BitSet();
    fits.forEach(other -> differing.or(Cells.widened(best.differencesFrom(other), 8, 1)));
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

  private static Plane lay(Framing framing, Plane air) {
    return framing.lay(air, Filmstrip.WIDTH, Filmstrip.HEIGHT).blurred(AIR_BLUR_PIXELS);
  }

  private static Plane likest(Framing framing, Plane master, List<Plane> air) {
    Plane glance = master.shrunk(GLANCE_SHRINK);
    return air.stream()
        .map(
            frame ->
                Map.entry(
                    frame,
                    framing
                        .lay(
                            frame.shrunk(Math.max(1, frame.width() / 180)),
                            glance.width(),
                            glance.height())
                        .minus(glance)
                        .meanSize(48)))
        .min(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }
}
