package io.spotwatch.match.pictures;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/**
 * How one version does against another, where they differ in one frame. Misfits are in tolerances.
 *
 * @param sureMisfit what is left of its own once movement is allowed for
 */
record Contest(double misfit, double sureMisfit, double rivalMisfit) {
  /** A version fits within 1, and is contradicted from here on. */
  private static final double CLEAR_MISFIT = 1.5;

  /**
   * Versions that are nearer than this differ in small print, where another digit may pass for the
   * right one.
   */
  private static final double FINE_DISTANCE = 4;

  /**
   * There the tolerance is this many times what most of the letters beside it are off by, down to a
   * share of the usual.
   */
  private static final double TO_NEIGHBOURS = 1.8;

  private static final double FINEST_SHARE = 0.5;
  private static final int FEWEST_NEIGHBOURS = 8;

  /**
   * Where stations put their logos and tickers. Whole pictures that differ are told apart without.
   */
  private static final BitSet MARGINS =
      Cells.where(cell -> cell < Cells.COUNT / 5 || cell > Cells.COUNT * 4 / 5);

  /** Each framing has a fit for every version. */
  static Contest atItsBest(List<List<Fit>> framings, int own, int rival, BitSet covered) {
    return framings.stream()
        .map(fits -> of(fits.get(own), fits.get(rival), covered))
        .min(Comparator.comparingDouble(Contest::sureMisfit))
        .orElseThrow();
  }

  private static Contest of(Fit own, Fit rival, BitSet covered) {
    float[] distances = own.distancesFrom(rival);
    BitSet seen = Cells.where(cell -> !covered.get(cell) && Float.isFinite(own.misfits()[cell]));
    double furthest = Cells.worst(distances, seen);
    double least = Math.max(FINEST_SHARE, Math.min(1, furthest / 2));
    BitSet differing = Cells.where(cell -> seen.get(cell) && distances[cell] > least);
    if (differing.cardinality() > Cells.COUNT / 4) {
      seen.andNot(MARGINS);
      differing.and(seen);
    }
    // Masters that are a frame apart differ wherever anything moves, and the air may lack the
    // rival's frame.
    boolean isWide = differing.cardinality() > Cells.COUNT / 50;
    BitSet beside = Cells.withTheirLine(differing);
    beside.and(seen);
    beside.andNot(differing);
    double share = furthest < FINE_DISTANCE ? shareOfTolerance(own, beside) : 1;
    return new Contest(
        Math.max(Cells.worst(own.misfits(), differing) / share, Cells.worst(own.misfits(), beside)),
        Math.max(
            Cells.worst(own.sureMisfits(), differing) / share,
            Cells.worst(own.sureMisfits(), beside)),
        Cells.worst(isWide ? rival.sureMisfits() : rival.misfits(), differing) / share);
  }

  boolean isWon() {
    return misfit <= 1 && rivalMisfit > Math.max(CLEAR_MISFIT, 2 * misfit);
  }

  boolean isLost() {
    return sureMisfit > CLEAR_MISFIT;
  }

  private static double shareOfTolerance(Fit own, BitSet beside) {
    double[] letters =
        beside.stream()
            .filter(own.detailed()::get)
            .mapToDouble(cell -> own.misfits()[cell])
            .sorted()
            .toArray();
    return letters.length < FEWEST_NEIGHBOURS
        ? 1
        : Math.max(FINEST_SHARE, Math.min(1, TO_NEIGHBOURS * letters[letters.length * 3 / 4]));
  }
}
