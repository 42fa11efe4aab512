package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * Some steps of a template that have sound: what the template is like there, and how the stream
 * follows it. What cannot be measured is NaN.
 */
final class StepSet {
  /** A voice takes up at least about a fifth of the part of a spot that has it. */
  private static final double VOICE_QUANTILE = 0.8;

  /** Steps so far apart share little audio, so a cell is compared with these neighbours. */
  private static final int APART_STEPS = 2;

  /** Silence is no deeper than a pause, which on air is filled with noise. */
  private static final int DEEPEST_FALL_DB = 20;

  private final AreaFingerprint print;
  private final int[] steps;
  private final LevelPairs levels = new LevelPairs();
  private final Tally fleeting = new Tally();
  private final Tally spoken = new Tally();
  private final Tally steadyInTemplate = new Tally();
  private final Tally steadyInStream = new Tally();
  private double found;
  private double expected;

  /** Cells, and how many more of them are right than wrong. */
  static final class Tally {
    private double cells;
    private double agreement;

    private void add(long mask, long wrong, double weight) {
      cells += weight * Long.bitCount(mask);
      agreement += weight * TrackCells.agreement(mask, wrong);
    }

    double agreement() {
      return agreement / (1 + cells);
    }

    double sigmas() {
      return agreement / Math.sqrt(1 + cells);
    }
  }

  /** {@code along} says where the stream holds them. */
  StepSet(BitSet chosen, List<Passage> along, PathModel path) {
    print = along.get(0).cells().print();
    steps = chosen.stream().filter(step -> !print.isBlank(step)).toArray();
    double floorDb = quantile(print::levelDb, 0.5) - DEEPEST_FALL_DB;
    StepSums sums = new StepSums();
    for (Passage passage : along) {
      for (int step : steps) {
        if (step >= passage.from() && step < passage.to()) {
          path.weigh(passage.cells(), step, sums);
          for (int cellClass = 0; cellClass < TrackCells.CLASSES; cellClass++) {
            found += sums.found[cellClass];
            expected += sums.expected[cellClass];
          }
          levels.add(Math.max(floorDb, print.levelDb(step)), passage.cells().streamLevelDb(step));
          tally(passage.cells(), step);
        }
      }
    }
  }

  int count() {
    return steps.length;
  }

  /** The share of them that the stream reaches. */
  double inStream() {
    return levels.count() / (double) steps.length;
  }

  /** What they delivered, of what the path leads to expect. A few cells leave it near a half. */
  double share() {
    return expected == 0 ? Double.NaN : (found + 1) / (expected + 2);
  }

  /** How many standard deviations they delivered above nothing. */
  double sigmas() {
    return found / Math.sqrt(expected);
  }

  LevelPairs levels() {
    return levels;
  }

  /** Cells that come and go at once, which another take or a held note does not repeat. */
  Tally fleeting() {
    return fleeting;
  }

  /** The lead's cells, each as far as it is likely to be speech. */
  Tally spoken() {
    return spoken;
  }

  /** How little the template changes from moment to moment. Steady sounds meet by chance. */
  double steadiness() {
    return steadyInTemplate.agreement();
  }

  double streamSteadiness() {
    return steadyInStream.agreement();
  }

  double speechLogOdds() {
    return quantile(step -> (int) (10 * print.speechLogOdds(step)), VOICE_QUANTILE) / 10;
  }

  /** The log of the lead cells in a step. */
  double leadDensity() {
    int cells = Arrays.stream(steps).map(step -> Long.bitCount(print.lead(step))).sum();
    return Math.log1p(cells / (double) steps.length);
  }

  /** How many cells of speech the template has there, whether or not the stream reaches them. */
  double spokenCells() {
    return Arrays.stream(steps)
        .mapToDouble(step -> speechProbability(step) * Long.bitCount(print.lead(step)))
        .sum();
  }

  private double speechProbability(int step) {
    return 1 / (1 + FastMath.exp(-print.speechLogOdds(step)));
  }

  private void tally(TrackCells cells, int step) {
    int pitch = cells.pitch();
    int before = Math.max(cells.from(), step - APART_STEPS);
    int after = Math.min(cells.to() - 1, step + APART_STEPS);
    long sinceBefore = print.bits(pitch, step) ^ print.bits(pitch, before);
    long untilAfter = print.bits(pitch, step) ^ print.bits(pitch, after);
    long loud = print.audible(pitch, step) & print.robust(pitch, step);
    long wrong = cells.wrong(step);
    fleeting.add(loud & sinceBefore & untilAfter, wrong, 1);
    spoken.add(cells.leadMask(step), wrong, speechProbability(step));
    steadyInTemplate.add(-1L, sinceBefore, 1);
    steadyInStream.add(-1L, cells.streamBits(step) ^ cells.streamBits(before), 1);
  }

  /** Of values that fit a byte, which are counted instead of sorted. */
  private double quantile(IntUnaryOperator ofStep, double share) {
    int[] counts = new int[1 << Byte.SIZE];
    for (int step : steps) {
      counts[ofStep.applyAsInt(step) - Byte.MIN_VALUE]++;
    }
    int left = (int) (share * steps.length);
    for (int value = 0; value < counts.length; value++) {
      left -= counts[value];
      if (left < 0) {
        return value + Byte.MIN_VALUE;
      }
    }
    return Double.NaN;
  }
}
