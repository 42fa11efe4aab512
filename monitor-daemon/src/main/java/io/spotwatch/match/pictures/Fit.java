package io.spotwatch.match.pictures;

import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a version's frame fits the air.
 *
 * @param master as sharp as the air is
 * @param tolerances what the path may change in each cell, in levels
 * @param misfits of each cell, in tolerances; NaN where the air does not show it
 * @param roughness how much worse than a clean path this frame is; the tolerances allow for it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
record Fit(Plane master, float[] tolerances, float[] misfits, double roughness) {
  /**
   * A clean path's tolerance: levels anywhere, pixels' worth of an edge, and a share of what moves
   * from one frame of a filmstrip to the next.
   */
  private static final float FLAT_LEVELS = Float.parseFloat(System.getProperty("flat", "4"));

  private static final float EDGE_PIXELS = Float.parseFloat(System.getProperty("edge", "0.3"));
  private static final float MOVING_SHARE = Float.parseFloat(System.getProperty("moving", "0.1"));

  /** The worst cells of a frame are this many times as far off as its usual detailed one. */
  private static final double WORST_TO_USUAL = Float.parseFloat(System.getProperty("worst", "4"));

  /** Beyond this it is another picture. */
  static final double ROUGHEST = 3;

  /** {@code air} is laid as the master is. */
  static Fit of(Filmstrip version, int frame, Plane air, double blurPixels) {
    Plane sharp = Objects.requireNonNull(version.frame(frame));
    Plane master = sharp.blurred(blurPixels);
    float[] edges = Cells.roots(master.slopes().shrunk(Cells.PIXELS));
    float[] back = moving(version.frame(frame - 1), sharp);
    float[] ahead = moving(version.frame(frame + 1), sharp);
    float[] misfits = Cells.distances(air, master);
    float[] tolerances = new float[Cells.COUNT];
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      tolerances[cell] =
          FLAT_LEVELS
              + EDGE_PIXELS * edges[cell]
              + MOVING_SHARE * Math.max(back[cell], ahead[cell]);
    }
    double[] detailed =
        IntStream.range(0, Cells.COUNT)
            .filter(cell -> edges[cell] > 2)
            .mapToDouble(cell -> misfits[cell] / tolerances[cell])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    double roughness =
        detailed.length == 0 ? 1 : Math.max(1, WORST_TO_USUAL * detailed[detailed.length / 2]);
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      tolerances[cell] *= (float) Math.min(ROUGHEST, roughness);
      misfits[cell] /= tolerances[cell];
    }
    return new Fit(master, tolerances, misfits, roughness);
  }

  /** The cells in which another version differs by more than the path could make up. */
  BitSet differencesFrom(Fit other) {
    float[] distances = Cells.distances(master, other.master);
    return Cells.where(
        cell -> distances[cell] > Math.min(tolerances[cell], other.tolerances[cell]));
  }

  /** 0 if the air shows none of them. */
  double worstIn(BitSet cells) {
    return cells.stream()
        .mapToDouble(cell -> misfits[cell])
        .filter(Double::isFinite)
        .max()
        .orElse(0);
  }

  private static float[] moving(@Nullable Plane neighbour, Plane frame) {
    return neighbour == null
        ? new float[Cells.COUNT]
        : Cells.roots(neighbour.minus(frame).squared().shrunk(Cells.PIXELS));
  }
}
