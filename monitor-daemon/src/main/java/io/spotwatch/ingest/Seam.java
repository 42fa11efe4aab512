package io.spotwatch.ingest;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import java.util.Arrays;
import java.util.OptionalInt;

/** Finds where audio that repeats the end of a feed catches up with it. */
public final class Seam {
  private static final int PROBE_SAMPLES = Samples.RATE / 4;

  /** The very last samples before a break may be a damaged frame. */
  private static final int PROBE_BACK_SAMPLES = Samples.RATE / 2;

  /** The first samples of a file may be a decoder's warming up. */
  private static final int PROBE_AHEAD_SAMPLES = Samples.RATE / 10;

  /** Less is as likely to be a bar of music, and to the matcher is only a stutter. */
  private static final int SHORTEST_REPLAY_SAMPLES = 3 * Samples.RATE;

  private static final int FARTHEST_PROBE_SAMPLES = 4 * Samples.RATE;
  private static final long LEAST_ENERGY = 400L * PROBE_SAMPLES;

  /** The difference, as a share of the energy, below which two stretches are the same audio. */
  private static final double SAME = 0.2;

  /** Most places are ruled out by every so many of the probe's samples. */
  private static final int GLANCE_STRIDE = 16;

  private Seam() {}

  /**
   * Where among the first {@code count} of {@code held} the audio in the ring ends, nearest to the
   * estimate and within {@code reach} of it.
   */
  public static OptionalInt find(
      SampleRing ring, short[] held, int count, long estimate, int reach) {
    return find(ring, held, count, estimate, reach, 0);
  }

  /** The same, where the last {@code untrusted} samples of the ring may already be a repeat. */
  public static OptionalInt find(
      SampleRing ring, short[] held, int count, long estimate, int reach, int untrusted) {
    short[] end =
        new short
            [(int) Math.min(FARTHEST_PROBE_SAMPLES + untrusted, ring.position() - ring.oldest())];
    return ring.read(ring.position() - end.length, end, end.length)
        ? endOf(end, end.length - untrusted, held, count, estimate - untrusted, reach).stream()
            .map(at -> at + untrusted)
            .findAny()
        : OptionalInt.empty();
  }

  /**
   * Where the audio in the ring would end beyond the first {@code count} of {@code held}, if those
   * end with something that is further back in the ring.
   */
  public static OptionalInt findBeyond(SampleRing ring, short[] held, int count) {
    short[] past = new short[(int) (ring.position() - ring.oldest())];
    return past.length > 0 && ring.read(ring.oldest(), past, past.length)
        ? endOf(held, count, past, past.length, past.length, past.length).stream()
            .map(at -> count + past.length - at)
            .findAny()
        : OptionalInt.empty();
  }

  /** Where the end of some samples lies among others. */
  private static OptionalInt endOf(
      short[] some, int someEnd, short[] among, int amongEnd, long estimate, int reach) {
    short[] probe = {};
    int back = PROBE_BACK_SAMPLES;
    long energy = 0;
    // A pause in the programme would match anywhere, so look further back for some sound.
    while (energy < LEAST_ENERGY) {
      back += PROBE_SAMPLES;
      if (back > Math.min(someEnd, FARTHEST_PROBE_SAMPLES)) {
        return OptionalInt.empty();
      }
      probe = Arrays.copyOfRange(some, someEnd - back, someEnd - back + PROBE_SAMPLES);
      energy = energy(probe);
    }
    int best = -1;
    double leastCost = SAME;
    long last = Math.min(amongEnd - PROBE_SAMPLES, estimate - back + reach);
    for (long at = Math.max(0, estimate - back - reach); at <= last; at++) {
      double glanceLimit = 2 * SAME * energy / GLANCE_STRIDE;
      if (difference(probe, among, (int) at, GLANCE_STRIDE, glanceLimit) > glanceLimit) {
        continue;
      }
      // Among equal fits, as in music made of loops, the one nearest the estimate wins.
      double distance = 0.05 * Math.abs(at + back - estimate) / reach;
      double cost =
          distance
              + difference(probe, among, (int) at, 1, (leastCost - distance) * energy) / energy;
      if (cost < leastCost) {
        leastCost = cost;
        best = (int) at + back;
      }
    }
    return best < 0 ? OptionalInt.empty() : OptionalInt.of(best);
  }

  /**
   * Whether all of the first {@code count} of {@code held} replay the end of the ring, and do not
   * merely end as it does, like an ad that airs twice in a row, or go on with a loop.
   */
  public static boolean isReplay(SampleRing ring, short[] held, int count) {
    long began = ring.position() - count;
    short[] probe = new short[PROBE_SAMPLES];
    int before = PROBE_BACK_SAMPLES + PROBE_SAMPLES;
    if (count < SHORTEST_REPLAY_SAMPLES
        || !ring.read(began - before, probe, PROBE_SAMPLES)
        || isSame(probe, held, count - before)
        || isLoop(held, count)) {
      return false;
    }
    for (int at = PROBE_AHEAD_SAMPLES; at <= count - before; at += PROBE_SAMPLES) {
      if (!ring.read(began + at, probe, PROBE_SAMPLES) || !isSame(probe, held, at)) {
        return false;
      }
    }
    return true;
  }

  /** Whether what follows the first {@code period} samples is the same once more. */
  private static boolean isLoop(short[] held, int period) {
    int at = period + PROBE_AHEAD_SAMPLES;
    return at + PROBE_SAMPLES <= held.length
        && isSame(Arrays.copyOfRange(held, at, at + PROBE_SAMPLES), held, PROBE_AHEAD_SAMPLES);
  }

  private static boolean isSame(short[] probe, short[] held, int at) {
    double limit = SAME * energy(probe) + LEAST_ENERGY;
    return difference(probe, held, at, 1, limit) <= limit;
  }

  private static long energy(short[] samples) {
    long energy = 0;
    for (short sample : samples) {
      energy += sample * (long) sample;
    }
    return energy;
  }

  /** The summed squared difference, abandoned as soon as it passes {@code limit}. */
  private static double difference(short[] probe, short[] held, int at, int stride, double limit) {
    long sum = 0;
    for (int i = 0; i < probe.length && sum <= limit; i += stride) {
      long step = (long) probe[i] - held[at + i];
      sum += step * step;
    }
    return (double) sum;
  }
}
