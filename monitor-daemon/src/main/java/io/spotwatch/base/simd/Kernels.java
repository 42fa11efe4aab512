package io.spotwatch.base.simd;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The inner loops of filters, in plain Java. {@code VectorKernels} does the same arithmetic in the
 * same order, so hosts of either kind agree to the bit.
 *
 * <p>A <i>table</i> is rows of {@code width} floats, end to end. Its columns are separate signals,
 * and its width is a multiple of {@link #lanes}.
 */
public class Kernels {
  public static final Kernels PLAIN = new Kernels();
  public static final int TAPS_PER_PASS = 4;
  public static final int RUN_BYTES = 32;

  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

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

  /**
   * For each group of {@code perSum} starts, adds up the runs of bytes that begin at them, into the
   * next run of {@code sums}. No sum may pass 255.
   */
  public void sumRuns(byte[] bytes, short[] starts, int perSum, byte[] sums) {
    for (int first = 0, at = 0; first < starts.length; first += perSum, at += RUN_BYTES) {
      for (int part = 0; part < RUN_BYTES; part += Long.BYTES) {
        long sum = 0;
        for (int i = first; i < first + perSum; i++) {
          sum += (long) EIGHT_BYTES.get(bytes, starts[i] + part);
        }
        EIGHT_BYTES.set(sums, at + part, sum);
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
