package io.spotwatch.match;

import io.spotwatch.match.feature.BinaryAreas;
import java.util.Arrays;

/**
 * Sorts a template's cells by how loud they are. Levels are relative to its core bands, which every
 * path carries, so that a booming bass does not make the rest seem quiet.
 */
final class CellLevels {
  /** Against the template's level: a step at -35 dB is silence, whatever its bits say. */
  private static final double SILENT = 3e-4;

  /** Against the level of the core bands: -50, -20 and -3 dB. */
  private static final double FAINT = 1e-5;

  private static final double AUDIBLE = 0.01;
  private static final double LOUD = 0.5;

  /** A lead cell stands 8 dB over the least that its band holds within half a second. */
  private static final double PROMINENT = 6;

  /**
   * Where a template has a voice, the notes of its music are no lead. The voice is its most
   * speech-like fifth, and music is far less like speech than that, in log-odds.
   */
  private static final double VOICE_QUANTILE = 0.8;

  private static final double MUSIC_BELOW_VOICE = 2;

  /** Music must also be below these log-odds, so that a slow or sung voice stays a lead. */
  private static final double CLEARLY_MUSIC = -1;

  /** A path's noise shows in its quietest moments, and reaches 6 dB above them. */
  private static final double NOISE_QUANTILE = 0.02;

  private static final float NOISE_SPREAD = 4;
  private static final int NOISE_SAMPLES = 1500;

  private static final int FLOOR_REACH_STEPS = 12;
  private static final int LEVEL_REACH_STEPS = (int) (8 * Steps.PER_SECOND);

  // For each step, a bit for each band. Each mask is a subset of the one before.
  final long[] present;
  final long[] audible;
  final long[] loud;
  final long[] lead;

  /** For each step, the mean energy near each band. */
  private final float[][] around;

  /** Three times the floor of each band, at the step being sorted. */
  private final float[] floors = new float[BinaryAreas.BANDS];

  /** For each band, the energy that a cell must pass to be more than the recording's noise. */
  private final float[] noise = new float[BinaryAreas.BANDS];

  /** {@code isOffAir} if the audio has come down a path, and so has its noise. */
  CellLevels(float[][] energies, float[] speechLogOdds, boolean isOffAir) {
    int steps = energies.length;
    present = new long[steps];
    audible = new long[steps];
    loud = new long[steps];
    lead = new long[steps];
    around = new float[steps][BinaryAreas.BANDS];
    double[] coreSums = new double[steps + 1];
    double[] allSums = new double[steps + 1];
    for (int step = 0; step < steps; step++) {
      for (int band = 0; band < BinaryAreas.BANDS; band++) {
        around[step][band] = mean(energies[step], band, BinaryAreas.NEIGHBOURS);
      }
      coreSums[step + 1] = coreSums[step] + BinaryAreas.coreEnergy(energies[step]);
      allSums[step + 1] = allSums[step] + mean(energies[step], 0, BinaryAreas.BANDS);
    }
    if (isOffAir) {
      measureNoise();
    }
    for (int step = 0; step < steps; step++) {
      double all = localLevel(allSums, step);
      // Audio with next to nothing in the core bands is measured against what it does have.
      double core = Math.max(localLevel(coreSums, step), all / 100);
      if (coreSums[step + 1] - coreSums[step] > SILENT * core
          || allSums[step + 1] - allSums[step] > SILENT * all) {
        sort(step, core);
      }
    }
    float[] sorted = speechLogOdds.clone();
    Arrays.sort(sorted);
    double music =
        Math.min(CLEARLY_MUSIC, sorted[(int) (VOICE_QUANTILE * steps)] - MUSIC_BELOW_VOICE);
    for (int step = 0; step < steps; step++) {
      lead[step] = speechLogOdds[step] < music ? 0 : lead[step];
    }
  }

  /** The mean of the values within {@code reach} of a place. */
  static float mean(float[] values, int centre, int reach) {
    int from = Math.max(0, centre - reach);
    int to = Math.min(values.length, centre + reach + 1);
    float sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[i];
    }
    return sum / (to - from);
  }

  /** The level is local, so that a long template's quiet passages keep their cells. */
  private static double localLevel(double[] sums, int step) {
    int steps = sums.length - 1;
    int from = Math.max(0, step - LEVEL_REACH_STEPS);
    int to = Math.min(steps, step + LEVEL_REACH_STEPS);
    return Math.max((sums[to] - sums[from]) / (to - from), sums[steps] / steps / 10);
  }

  private void measureNoise() {
    float[] sample = new float[Math.min(around.length, NOISE_SAMPLES)];
    for (int band = 0; band < BinaryAreas.BANDS; band++) {
      for (int i = 0; i < sample.length; i++) {
        sample[i] = around[(int) ((long) i * around.length / sample.length)][band];
      }
      Arrays.sort(sample);
      noise[band] = NOISE_SPREAD * sample[(int) (NOISE_QUANTILE * sample.length)];
    }
  }

  private void sort(int step, double level) {
    findFloors(step);
    for (int band = 0; band < BinaryAreas.BANDS; band++) {
      float energy = around[step][band] > noise[band] ? around[step][band] : 0;
      long bit = 1L << band;
      present[step] |= energy > FAINT * level ? bit : 0;
      audible[step] |= energy > AUDIBLE * level ? bit : 0;
      if (energy > LOUD * level) {
        loud[step] |= bit;
        lead[step] |= energy > PROMINENT * (floors[band] / 3) ? bit : 0;
      }
    }
  }

  /** Each band's least level nearby, averaged over three steps to ignore a chance dip. */
  private void findFloors(int step) {
    Arrays.fill(floors, Float.MAX_VALUE);
    int end = Math.min(around.length - 1, step + FLOOR_REACH_STEPS + 1);
    for (int near = Math.max(1, step - FLOOR_REACH_STEPS); near < end; near++) {
      float[] before = around[near - 1];
      float[] here = around[near];
      float[] after = around[near + 1];
      // All bands at once, in a loop that the compiler can vectorise.
      for (int band = 0; band < BinaryAreas.BANDS; band++) {
        floors[band] = Math.min(floors[band], before[band] + here[band] + after[band]);
      }
    }
  }
}
