package io.spotwatch.match.decide;

import static io.spotwatch.match.decide.TrackCells.CLASSES;
import static io.spotwatch.match.decide.TrackCells.LEAD;
import static io.spotwatch.match.decide.TrackCells.QUIET;

import io.spotwatch.match.feature.BinaryAreas;
import java.util.List;

/**
 * What a transmission path carries: the agreement to expect of each class of cell in each group of
 * eight bands. It is measured on the airing itself, so a replay needs no memory of the channel. A
 * group that carries nothing expects nothing, and is then no evidence either way.
 */
final class PathModel {
  private static final int GROUPS = 8;

  /** The cap on expected agreement, since even a clean path flips some bits. */
  private static final double MOST = 0.95;

  /** The groups that lie within {@link BinaryAreas#CORE_BANDS}. */
  private static final int FIRST_CORE_GROUP = 3;

  private static final int END_CORE_GROUP = 6;

  /** A group's cells of so many steps can be counted in one byte. */
  private static final int STEPS_PER_TALLY = 31;

  private final double cellsPerEvidence;
  private final long[] masks = new long[CLASSES];
  private final GroupWeights[] weights = new GroupWeights[CLASSES];
  private final GroupWeights[] squares = new GroupWeights[CLASSES];
  private final int[][] agreements = new int[CLASSES][GROUPS];
  private final int[][] cells = new int[CLASSES][GROUPS];
  private final float[][] expected = new float[CLASSES][GROUPS];
  private final double overall;

  /** The weight of the prior, in cells, when an estimate is shrunk towards the wider mean. */
  private final double priorCells;

  PathModel(List<Passage> passages, Parameters parameters) {
    cellsPerEvidence = parameters.cellsPerEvidence();
    passages.forEach(this::count);
    overall = Math.max(0.01, mean(0, CLASSES, 0, GROUPS, 0, 1));
    priorCells = cellsPerEvidence / Math.pow(parameters.pathSpread() * overall, 2);
    for (int cellClass = 0; cellClass < CLASSES; cellClass++) {
      double ofClass = mean(cellClass, cellClass + 1, 0, GROUPS, overall, priorCells);
      float[] squared = new float[GROUPS];
      for (int group = 0; group < GROUPS; group++) {
        double ofGroup = mean(0, CLASSES, group, group + 1, overall, priorCells);
        double prior = Math.min(MOST, Math.max(0, ofClass) * Math.max(0, ofGroup) / overall);
        double own = mean(cellClass, cellClass + 1, group, group + 1, prior, priorCells);
        expected[cellClass][group] = (float) Math.max(0, Math.min(MOST, own));
        squared[group] = expected[cellClass][group] * expected[cellClass][group];
      }
      weights[cellClass] = new GroupWeights(expected[cellClass], 1 / cellsPerEvidence);
      squares[cellClass] = new GroupWeights(squared, 1 / cellsPerEvidence);
    }
  }

  /** Weighs one step's cells by what the path leads to expect of them. */
  void weigh(TrackCells track, int step, StepSums sums) {
    long wrong = track.wrong(step);
    track.masks(step, masks);
    for (int cellClass = 0; cellClass < CLASSES; cellClass++) {
      long counts = GroupWeights.countsByGroup(masks[cellClass]);
      long wrongs = GroupWeights.countsByGroup(masks[cellClass] & wrong);
      sums.found[cellClass] = weights[cellClass].sum(counts) - 2 * weights[cellClass].sum(wrongs);
      sums.expected[cellClass] = squares[cellClass].sum(counts);
    }
  }

  /** How well all cells agreed. */
  double agreement() {
    return overall;
  }

  /** How well the cells of one class agreed. */
  double agreement(int cellClass) {
    return mean(cellClass, cellClass + 1, 0, GROUPS, overall, priorCells);
  }

  /** How well the lead cells agreed: in the core bands or in all, whichever is better. */
  double leadAgreement() {
    double core = mean(0, CLASSES, FIRST_CORE_GROUP, END_CORE_GROUP, overall, priorCells);
    return Math.max(
        mean(LEAD, LEAD + 1, 0, GROUPS, overall, priorCells),
        mean(LEAD, LEAD + 1, FIRST_CORE_GROUP, END_CORE_GROUP, core, priorCells));
  }

  /**
   * How many standard deviations the lead cells fell short of what the quiet cells of the same
   * bands reached.
   */
  double leadShortfallSigmas() {
    double shortfall = 0;
    int count = 1;
    for (int group = 0; group < GROUPS; group++) {
      shortfall += expected[QUIET][group] * cells[LEAD][group] - agreements[LEAD][group];
      count += cells[LEAD][group];
    }
    return shortfall / Math.sqrt(cellsPerEvidence * count);
  }

  private void count(Passage passage) {
    for (int from = passage.from(); from < passage.to(); from += STEPS_PER_TALLY) {
      count(passage.cells(), from, Math.min(passage.to(), from + STEPS_PER_TALLY));
    }
  }

  private void count(TrackCells track, int from, int to) {
    long[] counts = new long[CLASSES];
    long[] wrongs = new long[CLASSES];
    for (int step = from; step < to; step++) {
      long wrong = track.wrong(step);
      track.masks(step, masks);
      for (int cellClass = 0; cellClass < CLASSES; cellClass++) {
        counts[cellClass] += GroupWeights.countsByGroup(masks[cellClass]);
        wrongs[cellClass] += GroupWeights.countsByGroup(masks[cellClass] & wrong);
      }
    }
    for (int cellClass = 0; cellClass < CLASSES; cellClass++) {
      for (int group = 0; group < GROUPS; group++) {
        int count = (int) (counts[cellClass] >>> (Byte.SIZE * group)) & 0xff;
        cells[cellClass][group] += count;
        agreements[cellClass][group] +=
            count - 2 * ((int) (wrongs[cellClass] >>> (Byte.SIZE * group)) & 0xff);
      }
    }
  }

  /**
   * The mean agreement of some classes and groups, smoothed by {@code moreCells} pseudo-counts at
   * {@code prior}.
   */
  private double mean(
      int fromClass, int toClass, int fromGroup, int toGroup, double prior, double moreCells) {
    double agreement = prior * moreCells;
    double count = moreCells;
    for (int cellClass = fromClass; cellClass < toClass; cellClass++) {
      for (int group = fromGroup; group < toGroup; group++) {
        agreement += agreements[cellClass][group];
        count += cells[cellClass][group];
      }
    }
    return agreement / count;
  }
}
