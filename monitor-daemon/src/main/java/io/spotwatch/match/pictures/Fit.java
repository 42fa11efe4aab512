package io.spotwatch.match.pictures;

import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a version's frame fits the air.
 *
 * @param master as sharp as the air is
 * @param detailed the cells that have edges
 * @param tolerances what the path may change in each cell, in levels
 * @param misfits of each cell, in tolerances; NaN where the air does not show it
 * @param sureMisfits the same, less what a frame that mixes two moments could explain
 * @param roughness how much worse than a clean path this frame is; the tolerances allow for it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
record Fit(
    Plane master,
    BitSet detailed,
    float[] tolerances,
    float[] misfits,
    float[] sureMisfits,
    double roughness) {
  /**
   * A clean path's tolerance: levels anywhere, pixels' worth of an edge, and a share of what moves
   * from one frame of a filmstrip to the next.
   */
  private static final float FLAT_LEVELS = 4;

  private static final float EDGE_PIXELS = 0.3f;
  private static final float MOVING_SHARE = 0.1f;

  /** Two fields, or a change of frame rate, may mix in so much more of the movement. */
  private static final float MIXED_SHARE = 0.3f;

  /** The worst cells of a frame are this many times as far off as its usual detailed one. */
  private static final double WORST_TO_USUAL = 4;

  /** From one pixel to the next. */
  private static final float DETAILED_LEVELS = 2;

  /** Beyond this it is another picture. */
  static final double ROUGHEST = 3;

  /** {@code air} is laid as the master is. */
  static Fit of(Filmstrip version, int frame, Plane air, Softness softness) {
    Plane sharp = Objects.requireNonNull(version.frame(frame));
    Plane master = softness.applyTo(sharp);
    float[] edges = Cells.roots(master.slopes().shrunk(Cells.PIXELS));
    float[] back = moving(version.frame(frame - 1), sharp);
    float[] ahead = moving(version.frame(frame + 1), sharp);
    float[] misfits = Cells.distances(air, master);
    float[] tolerances = new float[Cells.COUNT];
    float[] sureMisfits = new float[Cells.COUNT];
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      tolerances[cell] =
          FLAT_LEVELS
              + EDGE_PIXELS * edges[cell]
              + MOVING_SHARE * Math.max(back[cell], ahead[cell]);
    }
    BitSet detailed = Cells.where(cell -> edges[cell] > DETAILED_LEVELS);
    double[] usual =
        detailed.stream()
            .mapToDouble(cell -> misfits[cell] / tolerances[cell])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    double roughness =
        usual.length == 0 ? 1 : Math.max(1, WORST_TO_USUAL * usual[usual.length / 2]);
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      tolerances[cell] *= (float) Math.min(ROUGHEST, roughness);
      sureMisfits[cell] =
          misfits[cell] / (tolerances[cell] + MIXED_SHARE * Math.max(back[cell], ahead[cell]));
      misfits[cell] /= tolerances[cell];
    }
    return new Fit(master, detailed, tolerances, misfits, sureMisfits, roughness);
  }

  /** How far another version is from this one in each cell, in tolerances. */
  float[] distancesFrom(Fit other) {
    float[] distances = Cells.distances(master, other.master);
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      distances[cell] /= Math.min(tolerances[cell], other.tolerances[cell]);
    }
    return distances;
  }

  private static float[] moving(@Nullable Plane neighbour, Plane frame) {
    return neighbour == null
        ? new float[Cells.COUNT]
        : Cells.roots(neighbour.minus(frame).squared().shrunk(Cells.PIXELS));
  }
}
