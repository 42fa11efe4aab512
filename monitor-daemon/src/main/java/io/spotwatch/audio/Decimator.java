package io.spotwatch.audio;

import java.util.Arrays;

/**
 * Low-pass filters and keeps every n-th sample, without shifting the audio in time: output {@code
 * i} lines up with input {@code i * factor}.
 *
 * <p>The input is dealt into one lane per phase, and each lane has its share of the taps. If the
 * filter's edge is centred on the output's Nyquist frequency, one lane has a single tap.
 */
public final class Decimator {
  /** The usual factors are dealt into these first. */
  private static final int SCRATCH_ROWS = 3;

  /** Working space, for all decimators of a thread: the scratch rows, and then the lanes. */
  private static final ThreadLocal<float[][]> ROWS = ThreadLocal.withInitial(() -> new float[1][0]);

  private final int factor;
  private final int reach;
  private final Fir[] filters;

  private final int length;

  /** The input that the next output still needs, in each lane. */
  private final float[][] tails;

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
    filters = new Fir[factor];
    for (int lane = 0; lane < factor; lane++) {
      float[] taps = new float[2 * reach / factor + 1];
      for (int tap = 0; tap < taps.length; tap++) {
        taps[tap] = filter.at(tap * factor + lane - reach);
      }
      filters[lane] = new Fir(taps);
    }
    length = (maxInput + 2 * reach) / factor + 2 * Fir.TAPS_PER_PASS;
    tails = new float[factor][2 * reach / factor + 2];
    held = reach;
  }

  /** Returns how many samples were written to {@code out}, which may be {@code in} itself. */
  public int process(float[] in, int count, float[] out) {
    float[][] rows = rows();
    if (factor == 3 && count % 3 == 0) {
      dealThree(in, count / 3, rows[0], rows[1], rows[2]);
      takeDealt(rows, count);
    } else {
      for (int i = 0; i < Math.min(factor, count); i++) {
        float[] lane = lane(rows, held + i);
        for (int from = i, to = (held + i) / factor; from < count; from += factor) {
          lane[to++] = in[from];
        }
      }
    }
    return filter(rows, count, out);
  }

  /** Like {@link #process(float[], int, float[])}, for 16-bit samples from {@code first} on. */
  public int process(short[] in, int first, int count, float[] out) {
    float[][] rows = rows();
    if (factor == 2 && count % 2 == 0) {
      dealTwo(in, first, count / 2, rows[0], rows[1]);
      takeDealt(rows, count);
    } else {
      for (int i = 0; i < count; i++) {
        lane(rows, held + i)[(held + i) / factor] = in[first + i];
      }
    }
    return filter(rows, count, out);
  }

  /** The thread's rows, with this decimator's tails at the start of its lanes. */
  private float[][] rows() {
    float[][] rows = ROWS.get();
    if (rows.length < SCRATCH_ROWS + factor || rows[0].length < length) {
      rows =
          new float[Math.max(rows.length, SCRATCH_ROWS + factor)][Math.max(rows[0].length, length)];
      ROWS.set(rows);
    }
    for (int lane = 0; lane < factor; lane++) {
      System.arraycopy(tails[lane], 0, lane(rows, lane), 0, tails[lane].length);
    }
    return rows;
  }

  private float[] lane(float[][] rows, int sample) {
    return rows[SCRATCH_ROWS + sample % factor];
  }

  private int filter(float[][] rows, int dealt, float[] out) {
    held += dealt;
    int produced = held > 2 * reach ? (held - 2 * reach - 1) / factor + 1 : 0;
    held -= produced * factor;
    Arrays.fill(out, 0, produced, 0);
    for (int lane = 0; lane < factor; lane++) {
      filters[lane].addTo(out, lane(rows, lane), produced, rows[0]);
      System.arraycopy(lane(rows, lane), produced, tails[lane], 0, held / factor + 1);
    }
    return produced;
  }

  /** A constant stride lets the JIT drop the bounds checks, so the usual ones are spelled out. */
  private static void dealThree(float[] in, int count, float[] a, float[] b, float[] c) {
    for (int i = 0; i < count; i++) {
      a[i] = in[3 * i];
      b[i] = in[3 * i + 1];
      c[i] = in[3 * i + 2];
    }
  }

  private static void dealTwo(short[] in, int first, int count, float[] a, float[] b) {
    for (int i = 0; i < count; i++) {
      a[i] = in[first + 2 * i];
      b[i] = in[first + 2 * i + 1];
    }
  }

  private void takeDealt(float[][] rows, int count) {
    for (int row = 0; row < factor; row++) {
      System.arraycopy(rows[row], 0, lane(rows, held + row), (held + row) / factor, count / factor);
    }
  }
}
