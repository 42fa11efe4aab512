package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** How far some audio agrees with a template beyond what chance would give. */
final class Significance {
  /** Cells further apart than this are unrelated. */
  private static final int RELATED_STEPS = 8;

  private static final int RELATED_BANDS = 2;

  /** About so many steps are enough to measure how alike neighbouring cells are. */
  private static final int SAMPLED_STEPS = 200;

  private static final double CERTAIN_SIGMAS = 25;

  /** A z-score of agreement that assumes independent cells. */
  private record Sum(boolean inNoise, double sigmas) {}

  private Significance() {}

  /**
   * How many standard deviations the agreement lies above that of unrelated audio. Its weights come
   * from the template alone, since weights fitted to the audio would inflate chance scores.
   */
  static double sigmas(List<Passage> passages) {
    Sum clean = sum(passages, false);
    Sum inNoise = sum(passages, true);
    Sum better = inNoise.sigmas() > clean.sigmas() ? inNoise : clean;
    Passage longest = Collections.max(passages, Comparator.comparingInt(Passage::steps));
    // Far above any threshold, a rough measure will do.
    int rows = better.sigmas() > CERTAIN_SIGMAS ? SAMPLED_STEPS / 8 : SAMPLED_STEPS;
    return better.sigmas()
        / Math.sqrt(varianceInflation(longest, variant(longest, better.inNoise), rows));
  }

  private static int variant(Passage passage, boolean inNoise) {
    return inNoise ? AreaFingerprint.IN_NOISE : passage.cells().pitch();
  }

  private static Sum sum(List<Passage> passages, boolean inNoise) {
    int agreement = 0;
    int squares = 1;
    for (Passage passage : passages) {
      AreaFingerprint print = passage.cells().print();
      int variant = variant(passage, inNoise);
      for (int step = passage.from(); step < passage.to(); step++) {
        long wrong = print.bits(variant, step) ^ passage.cells().streamBits(step);
        long mask = print.audible(variant, step);
        long twice = mask & print.robust(variant, step);
        agreement += TrackCells.agreement(mask, wrong) + TrackCells.agreement(twice, wrong);
        squares += Long.bitCount(mask) + 3 * Long.bitCount(twice);
      }
    }
    return new Sum(inNoise, agreement / Math.sqrt(squares));
  }

  /**
   * Bartlett's formula: the sum, over all lags, of the template's autocorrelation times the
   * stream's. Two pieces of slow music meet by chance far more easily than two voices do.
   */
  private static double varianceInflation(Passage passage, int variant, int sampledSteps) {
    AreaFingerprint print = passage.cells().print();
    int steps = passage.steps();
    long[] stream = new long[steps];
    for (int i = 0; i < steps; i++) {
      stream[i] = passage.cells().streamBits(passage.from() + i);
    }
    double inflation = 1;
    for (int lag = 0; lag <= RELATED_STEPS; lag++) {
      for (int shift = lag == 0 ? 1 : -RELATED_BANDS; shift <= RELATED_BANDS; shift++) {
        int inTemplate = 0;
        int inStream = 0;
        int cells = 1;
        int rows = 0;
        for (int i = lag; i < steps; i += 1 + steps / sampledSteps, rows++) {
          int step = passage.from() + i;
          long mask = print.audible(variant, step);
          inTemplate +=
              TrackCells.agreement(
                  mask & Long.rotateLeft(print.audible(variant, step - lag), shift),
                  print.bits(variant, step)
                      ^ Long.rotateLeft(print.bits(variant, step - lag), shift));
          inStream +=
              TrackCells.agreement(-1L, stream[i] ^ Long.rotateLeft(stream[i - lag], shift));
          cells += Long.bitCount(mask);
        }
        inflation += 2.0 * inTemplate / cells * inStream / (Long.SIZE * Math.max(1, rows));
      }
    }
    return Math.max(1, inflation);
  }
}
