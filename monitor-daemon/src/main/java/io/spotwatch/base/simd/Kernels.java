package io.spotwatch.base.simd;

import java.util.Arrays;

/**
 * The inner loops of filters and of the spectrum, in plain Java. {@code VectorKernels} does the
 * same arithmetic in the same order, so hosts of either kind agree to the bit, and a replay finds
 * the same airings.
 *
 * <p>A <i>table</i> is rows of {@code width} floats, end to end. Its columns are separate signals,
 * and its width is a multiple of {@link #lanes}.
 */
public class Kernels {
  public static final Kernels PLAIN = new Kernels();
  public static final int TAPS_PER_PASS = 4;

  private static final ThreadLocal<float[][]> SCRATCH =
      ThreadLocal.withInitial(() -> new float[1][0]);

  /** The fastest that this JVM can run. */
  public static Kernels best() {
    return VectorSupport.BEST;
  }

  Kernels() {}

  /** How many floats one instruction takes: 16 at most. */
  public int lanes() {
    return 1;
  }

  /**
   * Adds the sum of {@code taps[k] * in[first + i + k]} to each {@code out[i]}. The number of taps
   * is a multiple of {@link #TAPS_PER_PASS}.
   *
   * <p>The JIT vectorises a loop only when all its arrays share one index. So each pass works on
   * four shifted copies of the input, and between passes it is the sum that moves.
   */
  public void convolve(float[] in, int first, float[] taps, float[] out, int count) {
    int lastPass = taps.length - TAPS_PER_PASS;
    float[][] rows = scratch(count + lastPass);
    for (int row = 0; row < TAPS_PER_PASS; row++) {
      System.arraycopy(in, first + row, rows[row], 0, count + lastPass);
    }
    float[] sum = rows[TAPS_PER_PASS];
    Arrays.fill(sum, 0, count + lastPass, 0);
    for (int tap = lastPass; tap >= 0; tap -= TAPS_PER_PASS) {
      pass(rows, taps, tap, sum, count + tap);
      if (tap > 0) {
        System.arraycopy(sum, TAPS_PER_PASS, sum, 0, count + tap - TAPS_PER_PASS);
      }
    }
    for (int i = 0; i < count; i++) {
      out[i] += sum[i];
    }
  }

  /** Makes each row of a table from the floats at its start in {@code in}, times its weight. */
  public void window(float[] in, int[] starts, float[] weights, float[] table, int width) {
    for (int row = 0; row < starts.length; row++) {
      for (int column = 0; column < width; column++) {
        table[row * width + column] = in[starts[row] + column] * weights[row];
      }
    }
  }

  /**
   * One radix-4 pass of an FFT, in place. Each of {@code blocks} has four quarters of {@code
   * quarter} floats, and three complex twiddle factors for the last three.
   */
  public void butterflies(float[] re, float[] im, int blocks, int quarter, float[] twiddles) {
    for (int block = 0; block < blocks; block++) {
      int w = 6 * block;
      for (int a = 4 * block * quarter, end = a + quarter; a < end; a++) {
        int b = a + quarter;
        int c = b + quarter;
        int d = c + quarter;
        float bRe = re[b] * twiddles[w] - im[b] * twiddles[w + 1];
        float bIm = re[b] * twiddles[w + 1] + im[b] * twiddles[w];
        float cRe = re[c] * twiddles[w + 2] - im[c] * twiddles[w + 3];
        float cIm = re[c] * twiddles[w + 3] + im[c] * twiddles[w + 2];
        float dRe = re[d] * twiddles[w + 4] - im[d] * twiddles[w + 5];
        float dIm = re[d] * twiddles[w + 5] + im[d] * twiddles[w + 4];
        float evenSumRe = re[a] + cRe;
        float evenSumIm = im[a] + cIm;
        float evenGapRe = re[a] - cRe;
        float evenGapIm = im[a] - cIm;
        float oddSumRe = bRe + dRe;
        float oddSumIm = bIm + dIm;
        float oddGapRe = bRe - dRe;
        float oddGapIm = bIm - dIm;
        re[a] = evenSumRe + oddSumRe;
        im[a] = evenSumIm + oddSumIm;
        re[b] = evenGapRe + oddGapIm;
        im[b] = evenGapIm - oddGapRe;
        re[c] = evenSumRe - oddSumRe;
        im[c] = evenSumIm - oddSumIm;
        re[d] = evenGapRe - oddGapIm;
        im[d] = evenGapIm + oddGapRe;
      }
    }
  }

  /**
   * Four times the power of each bin but the first, of real signals whose even samples were
   * transformed as real parts and whose odd ones as imaginary parts.
   *
   * @param rows where the transform has left each frequency
   * @param twiddles a complex factor for each of the lower half of the bins
   */
  public void powers(
      float[] re, float[] im, int[] rows, float[] twiddles, float[] powers, int width) {
    for (int bin = 1; bin <= rows.length / 2; bin++) {
      int mirror = rows.length - bin;
      for (int column = 0; column < width; column++) {
        int a = rows[bin] * width + column;
        int b = rows[mirror] * width + column;
        float evenRe = re[a] + re[b];
        float evenIm = im[a] - im[b];
        float oddRe = im[a] + im[b];
        float oddIm = re[b] - re[a];
        float turnedRe = oddRe * twiddles[2 * bin] - oddIm * twiddles[2 * bin + 1];
        float turnedIm = oddRe * twiddles[2 * bin + 1] + oddIm * twiddles[2 * bin];
        float sumRe = evenRe + turnedRe;
        float sumIm = evenIm + turnedIm;
        float gapRe = evenRe - turnedRe;
        float gapIm = evenIm - turnedIm;
        powers[bin * width + column] = sumRe * sumRe + sumIm * sumIm;
        powers[mirror * width + column] = gapRe * gapRe + gapIm * gapIm;
      }
    }
  }

  /** Makes each row of {@code sums} from {@code base} and a weighted run of a table's rows. */
  public void weigh(
      float[] table, int[] firstRows, float[][] weights, float base, float[] sums, int width) {
    for (int row = 0; row < weights.length; row++) {
      float[] run = weights[row];
      for (int column = 0; column < width; column++) {
        float sum = base;
        for (int i = 0, at = firstRows[row] * width + column; i < run.length; i++, at += width) {
          sum += table[at] * run[i];
        }
        sums[row * width + column] = sum;
      }
    }
  }

  private static float[][] scratch(int length) {
    if (SCRATCH.get()[0].length <= length) {
      SCRATCH.set(new float[TAPS_PER_PASS + 1][length + 1]);
    }
    return SCRATCH.get();
  }

  private static void pass(float[][] rows, float[] taps, int tap, float[] sum, int count) {
    float[] a = rows[0];
    float[] b = rows[1];
    float[] c = rows[2];
    float[] d = rows[3];
    float wa = taps[tap];
    float wb = taps[tap + 1];
    float wc = taps[tap + 2];
    float wd = taps[tap + 3];
    for (int i = 0; i < count; i++) {
      sum[i] += a[i] * wa + b[i] * wb + c[i] * wc + d[i] * wd;
    }
  }
}
