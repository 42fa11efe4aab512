package io.spotwatch.audio;

import java.util.Arrays;

/**
 * A finite impulse response, in loops that the JIT vectorises. It does that only when all arrays of
 * a loop share one index, so four taps at a time work on four shifted copies of the input, and
 * between passes it is the sum that moves.
 */
final class Fir {
  static final int TAPS_PER_PASS = 4;

  /** The rows of scratch space that {@link #addTo} needs: the copies, and the sum. */
  static final int SCRATCH_ROWS = TAPS_PER_PASS + 1;

  private static final double NEGLIGIBLE = 1e-7;

  private final int first;
  private final float[] weights;

  /** Zeros at either end cost nothing. */
  Fir(float[] taps) {
    int from = 0;
    int to = taps.length;
    while (to > 1 && Math.abs(taps[to - 1]) < NEGLIGIBLE) {
      to--;
    }
    while (from < to - 1 && Math.abs(taps[from]) < NEGLIGIBLE) {
      from++;
    }
    first = from;
    int passes = (to - from + TAPS_PER_PASS - 1) / TAPS_PER_PASS;
    weights = Arrays.copyOfRange(taps, from, to - from == 1 ? to : from + passes * TAPS_PER_PASS);
  }

  /**
   * Adds the sum of {@code taps[k] * in[i + k]} to each {@code out[i]}. The input and the scratch
   * rows need room for {@code count}, the taps and one further pass.
   */
  void addTo(float[] out, float[] in, int count, float[][] scratch) {
    float[] sum = scratch[TAPS_PER_PASS];
    if (weights.length == 1) {
      System.arraycopy(in, first, sum, 0, count);
      add(out, count, sum, weights[0]);
      return;
    }
    int lastPass = weights.length - TAPS_PER_PASS;
    for (int row = 0; row < TAPS_PER_PASS; row++) {
      System.arraycopy(in, first + row, scratch[row], 0, count + lastPass);
    }
    Arrays.fill(sum, 0, count + lastPass, 0);
    for (int tap = lastPass; tap >= 0; tap -= TAPS_PER_PASS) {
      pass(sum, count + tap, scratch, tap);
      if (tap > 0) {
        System.arraycopy(sum, TAPS_PER_PASS, sum, 0, count + tap - TAPS_PER_PASS);
      }
    }
    add(out, count, sum, 1);
  }

  private void pass(float[] sum, int count, float[][] rows, int tap) {
    float[] a = rows[0];
    float[] b = rows[1];
    float[] c = rows[2];
    float[] d = rows[3];
    float wa = weights[tap];
    float wb = weights[tap + 1];
    float wc = weights[tap + 2];
    float wd = weights[tap + 3];
    for (int i = 0; i < count; i++) {
      sum[i] += a[i] * wa + b[i] * wb + c[i] * wc + d[i] * wd;
    }
  }

  private static void add(float[] out, int count, float[] in, float weight) {
    for (int i = 0; i < count; i++) {
      out[i] += in[i] * weight;
    }
  }
}
