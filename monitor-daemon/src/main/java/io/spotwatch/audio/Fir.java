package io.spotwatch.audio;

import io.spotwatch.base.simd.Kernels;
import java.util.Arrays;

/** A finite impulse response. */
final class Fir {
  static final int TAPS_PER_PASS = Kernels.TAPS_PER_PASS;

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
   * Adds the sum of {@code taps[k] * in[i + k]} to each {@code out[i]}. The input needs room for
   * {@code count}, the taps and one further pass, and {@code scratch} for {@code count}.
   */
  void addTo(float[] out, float[] in, int count, float[] scratch) {
    if (weights.length > 1) {
      Kernels.best().convolve(in, first, weights, out, count);
      return;
    }
    // The JIT vectorises a loop only when all its arrays share one index.
    System.arraycopy(in, first, scratch, 0, count);
    float weight = weights[0];
    for (int i = 0; i < count; i++) {
      out[i] += scratch[i] * weight;
    }
  }
}
