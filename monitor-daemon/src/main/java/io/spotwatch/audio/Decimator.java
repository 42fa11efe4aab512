package io.spotwatch.audio;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Low-pass filters and keeps every n-th sample, without shifting the audio in time: output {@code
 * i} lines up with input {@code i * factor}.
 *
 * <p>The JIT vectorises a loop only when all its arrays share one index. So the input is dealt into
 * one lane per phase, and each tap works on a shifted copy of its lane.
 */
public final class Decimator {
  private static final int TAPS_PER_PASS = 4;

  private final int factor;
  private final int reach;
  private final int[] offsets;
  private final float[] weights;
  private final float[][] lanes;
  private final float[][] shifted;
  private int held;

  /**
   * Creates a decimator for blocks of up to {@code maxInput} samples.
   *
   * @param passEdge where the passband ends, as a fraction of the input rate
   * @param stopEdge where the stopband begins, likewise
   * @param rejectionDb how far down the stopband is
   */
  public Decimator(int factor, double passEdge, double stopEdge, double rejectionDb, int maxInput) {
    LowPass filter = new LowPass(passEdge, stopEdge, rejectionDb);
    this.factor = factor;
    reach = filter.reach();
    // Every other tap of a half-band filter is zero, and the sum is symmetric about the centre.
    int[] used =
        IntStream.rangeClosed(0, reach).filter(tap -> Math.abs(filter.at(tap)) > 1e-7).toArray();
    int padded = (used.length + TAPS_PER_PASS - 1) / TAPS_PER_PASS * TAPS_PER_PASS;
    offsets = Arrays.copyOf(used, padded);
    weights = new float[padded];
    for (int tap = 0; tap < used.length; tap++) {
      weights[tap] = filter.at(used[tap]) / (used[tap] == 0 ? 2 : 1);
    }
    lanes = new float[factor][(maxInput + 2 * reach) / factor + 3];
    shifted = new float[2 * TAPS_PER_PASS][maxInput / factor + 1];
    held = reach;
  }

  /** Returns how many samples were written to {@code out}, which may be {@code in} itself. */
  public int process(float[] in, int count, float[] out) {
    for (int first = 0; first < Math.min(factor, count); first++) {
      float[] lane = lanes[(held + first) % factor];
      deal(in, first, (count - first + factor - 1) / factor, lane, (held + first) / factor);
    }
    return filter(count, out);
  }

  /** Like {@link #process(float[], int, float[])}, for 16-bit samples from {@code from} on. */
  public int process(short[] in, int from, int count, float[] out) {
    for (int first = 0; first < Math.min(factor, count); first++) {
      float[] lane = lanes[(held + first) % factor];
      deal(in, from + first, (count - first + factor - 1) / factor, lane, (held + first) / factor);
    }
    return filter(count, out);
  }

  private int filter(int dealt, float[] out) {
    held += dealt;
    int produced = held > 2 * reach ? (held - 2 * reach - 1) / factor + 1 : 0;
    Arrays.fill(out, 0, produced, 0);
    for (int tap = 0; tap < offsets.length; tap += TAPS_PER_PASS) {
      for (int row = 0; row < TAPS_PER_PASS; row++) {
        shift(reach - offsets[tap + row], shifted[2 * row], produced);
        shift(reach + offsets[tap + row], shifted[2 * row + 1], produced);
      }
      accumulate(
          out,
          produced,
          shifted[0],
          shifted[1],
          weights[tap],
          shifted[2],
          shifted[3],
          weights[tap + 1]);
      accumulate(
          out,
          produced,
          shifted[4],
          shifted[5],
          weights[tap + 2],
          shifted[6],
          shifted[7],
          weights[tap + 3]);
    }
    held -= produced * factor;
    for (float[] lane : lanes) {
      System.arraycopy(lane, produced, lane, 0, held / factor + 1);
    }
    return produced;
  }

  /** A constant stride lets the JIT drop the bounds checks, so the usual ones are spelled out. */
  private void deal(float[] in, int first, int count, float[] lane, int at) {
    if (factor == 3) {
      for (int i = 0; i < count; i++) {
        lane[at + i] = in[first + i * 3];
      }
      return;
    }
    for (int i = 0; i < count; i++) {
      lane[at + i] = in[first + i * factor];
    }
  }

  private void deal(short[] in, int first, int count, float[] lane, int at) {
    if (factor == 2) {
      for (int i = 0; i < count; i++) {
        lane[at + i] = in[first + i * 2];
      }
      return;
    }
    for (int i = 0; i < count; i++) {
      lane[at + i] = in[first + i * factor];
    }
  }

  private void shift(int position, float[] row, int count) {
    System.arraycopy(lanes[position % factor], position / factor, row, 0, count);
  }

  private static void accumulate(
      float[] sum,
      int count,
      float[] a,
      float[] b,
      float first,
      float[] c,
      float[] d,
      float second) {
    for (int i = 0; i < count; i++) {
      sum[i] += (a[i] + b[i]) * first + (c[i] + d[i]) * second;
    }
  }
}
