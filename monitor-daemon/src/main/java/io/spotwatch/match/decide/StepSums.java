package io.spotwatch.match.decide;

/**
 * One step's agreement in each class of cell, weighted by the path. Reused to avoid allocation.
 *
 * <p>If the cells agree {@code s} times as well as the path leads to expect, their log-likelihood
 * over chance is {@code s * found - s * s * expected / 2}.
 */
final class StepSums {
  final double[] found = new double[TrackCells.CLASSES];
  final double[] expected = new double[TrackCells.CLASSES];

  double logLikelihood(int cellClass, double share) {
    return share * (found[cellClass] - share * expected[cellClass] / 2);
  }

  /** With one share for all classes. */
  double logLikelihood(double share) {
    double sum = 0;
    for (int cellClass = 0; cellClass < TrackCells.CLASSES; cellClass++) {
      sum += logLikelihood(cellClass, share);
    }
    return sum;
  }
}
