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
  private final int factor;
  private final int reach;
  private final Fir[] filters;
  private final float[][] lanes;
  private final float[][] scratch;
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
    int length = (maxInput + 2 * reach) / factor + 2 * Fir.TAPS_PER_PASS;
    lanes = new float[factor][length];
    scratch = new float[Fir.SCRATCH_ROWS][length];
    held = reach;
  }

  /** Returns how many samples were written to {@code out}, which may be {@code in} itself. */
  public int process(float[] in, int count, float[] out) {
    if (factor == 3 && count % 3 == 0) {
      dealThree(in, count / 3, scratch[0], scratch[1], scratch[2]);
      takeDealt(count);
    } else {
      for (int i = 0; i < Math.min(factor, count); i++) {
        float[] lane = lanes[(held + i) % factor];
        for (int from = i, to = (held + i) / factor; from < count; from += factor) {
          lane[to++] = in[from];
        }
      }
    }
    return filter(count, out);
  }

  /** Like {@link #process(float[], int, float[])}, for 16-bit samples from {@code first} on. */
  public int process(short[] in, int first, int count, float[] out) {
    if (factor == 2 && count % 2 == 0) {
      dealTwo(in, first, count / 2, scratch[0], scratch[1]);
      takeDealt(count);
    } else {
      for (int i = 0; i < count; i++) {
        lanes[(held + i) % factor][(held + i) / factor] = in[first + i];
      }
    }
    return filter(count, out);
  }

  private int filter(int dealt, float[] out) {
    held += dealt;
    int produced = held > 2 * reach ? (held - 2 * reach - 1) / factor + 1 : 0;
    held -= produced * factor;
    Arrays.fill(out, 0, produced, 0);
    for (int lane = 0; lane < factor; lane++) {
      filters[lane].addTo(out, lanes[lane], produced, scratch);
      System.arraycopy(lanes[lane], produced, lanes[lane], 0, held / factor + 1);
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

  private void takeDealt(int count) {
    for (int row = 0; row < factor; row++) {
      System.arraycopy(
          scratch[row], 0, lanes[(held + row) % factor], (held + row) / factor, count / factor);
    }
  }
}
