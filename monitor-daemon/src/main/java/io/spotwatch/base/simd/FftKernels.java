package io.spotwatch.base.simd;

/**
 * The steps of an FFT of every column of a {@linkplain Kernels table} at once. Only vectors make
 * that pay.
 */
public interface FftKernels {
  /** Makes each row of a table from the floats at its start in {@code in}, times its weight. */
  void window(float[] in, int[] starts, float[] weights, float[] table, int width);

  /**
   * One radix-4 pass of an FFT, in place. Each of {@code blocks} has four quarters of {@code
   * quarter} floats, and three complex twiddle factors for the last three.
   */
  void butterflies(float[] re, float[] im, int blocks, int quarter, float[] twiddles);

  /**
   * Four times the power of each bin but the first, of real signals whose even samples were
   * transformed as real parts and whose odd ones as imaginary parts.
   *
   * @param rows where the transform has left each frequency
   * @param twiddles a complex factor for each of the lower half of the bins
   */
  void powers(float[] re, float[] im, int[] rows, float[] twiddles, float[] powers, int width);
}
