package io.spotwatch.source;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import java.util.OptionalInt;

/** Finds where audio that repeats the end of a feed catches up with it. */
final class Seam {
  private static final int PROBE_SAMPLES = Samples.RATE / 4;

  /** The very last samples before a break may be a damaged frame. */
  private static final int PROBE_BACK_SAMPLES = Samples.RATE / 2;

  private Seam() {}

  /**
   * Where among the first {@code count} of {@code held} the audio in the ring ends, nearest to the
   * estimate and within {@code reach} of it.
   */
  static OptionalInt find(SampleRing ring, short[] held, int count, long estimate, int reach) {
    short[] probe = new short[PROBE_SAMPLES];
    int back = PROBE_BACK_SAMPLES;
    long energy = 0;
    // A pause in the programme would match anywhere, so look further back for some sound.
    while (energy < 400L * PROBE_SAMPLES) {
      back += PROBE_SAMPLES;
      if (back > 4 * Samples.RATE || !ring.read(ring.position() - back, probe, PROBE_SAMPLES)) {
        return OptionalInt.empty();
      }
      energy = 0;
      for (short sample : probe) {
        energy += sample * (long) sample;
      }
    }
    int best = -1;
    double leastCost = 0.2;
    long last = Math.min(count - PROBE_SAMPLES, estimate - back + reach);
    for (long at = Math.max(0, estimate - back - reach); at <= last; at++) {
      // Among equal fits, as in music made of loops, the one nearest the estimate wins.
      double distance = 0.05 * Math.abs(at + back - estimate) / reach;
      double cost =
          distance + difference(probe, held, (int) at, (leastCost - distance) * energy) / energy;
      if (cost < leastCost) {
        leastCost = cost;
        best = (int) at + back;
      }
    }
    return best < 0 ? OptionalInt.empty() : OptionalInt.of(best);
  }

  /** The summed squared difference, abandoned as soon as it passes {@code limit}. */
  private static double difference(short[] probe, short[] held, int at, double limit) {
    long sum = 0;
    for (int i = 0; i < probe.length && sum <= limit; i++) {
      long step = (long) probe[i] - held[at + i];
      sum += step * step;
    }
    return (double) sum;
  }
}
