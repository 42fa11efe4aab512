package io.spotwatch.audio;

import java.math.BigInteger;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Polyphase resampling by any ratio, without shifting the audio in time. */
final class Interpolator {
  /** A ratio that needs more phases is rounded down to these, by under 0.2 % of a sample. */
  private static final int MAX_PHASES = 640;

  private static final Map<Design, float[]> TABLES = new ConcurrentHashMap<>();
  private static final int MAX_TABLES = 32;

  private record Design(LowPass filter, int phases, int taps) {}

  private final int inputStep;
  private final int outputStep;
  private final int phases;
  private final int taps;
  private final float[] table;
  private final float[] window;
  private int held;
  private int remainder;

  /** Yields {@code outputRate} samples for every {@code inputRate}. */
  Interpolator(int inputRate, int outputRate, LowPass filter, int maxInput) {
    int common = BigInteger.valueOf(inputRate).gcd(BigInteger.valueOf(outputRate)).intValue();
    inputStep = inputRate / common;
    outputStep = outputRate / common;
    phases = Math.min(outputStep, MAX_PHASES);
    taps = (2 * filter.reach() + 3) / 4 * 4;
    if (TABLES.size() > MAX_TABLES) {
      TABLES.clear();
    }
    table = TABLES.computeIfAbsent(new Design(filter, phases, taps), Interpolator::tabulate);
    window = new float[maxInput + taps];
    held = taps / 2 - 1;
  }

  /** Returns how many samples were written to {@code out}, which may be {@code in} itself. */
  int process(float[] in, int count, float[] out) {
    System.arraycopy(in, 0, window, held, count);
    held += count;
    int produced = 0;
    int at = 0;
    while (at + taps <= held) {
      int phase = phases == outputStep ? remainder : (int) ((long) remainder * phases / outputStep);
      out[produced++] = convolve(at, phase * taps);
      for (remainder += inputStep; remainder >= outputStep; remainder -= outputStep) {
        at++;
      }
    }
    held -= at;
    System.arraycopy(window, at, window, 0, held);
    return produced;
  }

  private float convolve(int at, int row) {
    float sum = 0;
    for (int tap = 0; tap < taps; tap += 4) {
      int x = at + tap;
      int h = row + tap;
      sum +=
          (window[x] * table[h] + window[x + 1] * table[h + 1])
              + (window[x + 2] * table[h + 2] + window[x + 3] * table[h + 3]);
    }
    return sum;
  }

  private static float[] tabulate(Design design) {
    float[] table = new float[design.phases * design.taps];
    int centre = design.taps / 2 - 1;
    for (int phase = 0; phase < design.phases; phase++) {
      for (int tap = 0; tap < design.taps; tap++) {
        table[phase * design.taps + tap] =
            design.filter.at(tap - centre - phase / (double) design.phases);
      }
    }
    return table;
  }
}
