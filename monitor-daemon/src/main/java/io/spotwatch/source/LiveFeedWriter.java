package io.spotwatch.source;

import io.spotwatch.audio.SampleSink;
import io.spotwatch.audio.Samples;
import io.spotwatch.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Writes the audio of successive connections to one feed, on the right timeline and with nothing
 * twice. Used by the source's thread.
 *
 * <p>A server sends a burst of past audio on connect. That is held until it ends, since only its
 * end is known to be now, and whatever of it was already heard is dropped.
 */
final class LiveFeedWriter implements SampleSink {
  private static final int MAX_BURST_SAMPLES = 90 * Samples.RATE;
  private static final int BLOCK_SAMPLES = Samples.RATE / 10;
  private static final short[] ZEROS = new short[BLOCK_SAMPLES];
  private static final int HOLE_SAMPLES = Samples.RATE;
  private static final int PROBE_SAMPLES = Samples.RATE / 4;

  /** The very last samples before a drop may be a damaged frame. */
  private static final int PROBE_BACK_SAMPLES = Samples.RATE / 2;

  /** The end of a playlist can be a segment older than the live edge. */
  private static final int SEAM_REACH_SAMPLES = 15 * Samples.RATE;

  private static final long SETTLED_MICROS = 400_000;
  private static final long LONGEST_HOLD_MICROS = 5_000_000;
  private static final long PAUSE_MICROS = 5_000_000;
  private static final long REST_MICROS = 30_000_000;

  private final AudioInput input;
  private final Feed feed;
  private final Clock clock;
  private final ArrivalClock arrivals;
  private final short[] block = new short[BLOCK_SAMPLES];
  private short @Nullable [] burst;
  private int burstSamples;
  private long burstStartMicros;
  private long firstAudioMicros;
  private long earlierAtMicros;
  private long lastAudioMicros;
  private long toDrop;
  private long zeroSamples;

  LiveFeedWriter(AudioInput input, Clock clock, Duration jitter) {
    this.input = input;
    this.clock = clock;
    feed = input.open(Feed.Origin.live());
    arrivals = new ArrivalClock(feed, clock, jitter);
    lastAudioMicros = clock.steadyMicros();
  }

  void connected() {
    burst = new short[Samples.RATE];
    zeroSamples = 0;
    burstSamples = 0;
    burstStartMicros = Long.MAX_VALUE;
  }

  @Override
  public void accept(short[] samples, int count) {
    lastAudioMicros = clock.steadyMicros();
    if (burst == null) {
      noteFilling(samples, count);
      write(samples, 0, count);
      if (toDrop == 0) {
        arrivals.observe();
      }
      return;
    }
    if (burstSamples + count > burst.length) {
      burst = Arrays.copyOf(burst, 2 * (burstSamples + count));
    }
    System.arraycopy(samples, 0, burst, burstSamples, count);
    burstSamples += count;
    // While the burst lasts, each block shows that it began earlier than was thought.
    long startMicros = clock.wallMicros() - Samples.toMicros(burstSamples);
    if (startMicros < burstStartMicros - 50_000) {
      earlierAtMicros = lastAudioMicros;
    }
    burstStartMicros = Math.min(burstStartMicros, startMicros);
    if (burstSamples == count) {
      firstAudioMicros = lastAudioMicros;
    }
    if (lastAudioMicros - earlierAtMicros > SETTLED_MICROS
        || lastAudioMicros - firstAudioMicros > LONGEST_HOLD_MICROS
        || burstSamples > MAX_BURST_SAMPLES) {
      releaseBurst();
    }
  }

  void disconnected(String reason) {
    releaseBurst();
    input.down(reason);
    input.count(AudioInput.Fault.RECONNECT);
  }

  /** Lets airings under way be concluded once the source has been away for a while. */
  void idle() {
    long away = clock.steadyMicros() - lastAudioMicros;
    if (away > PAUSE_MICROS) {
      feed.setFlow(away > REST_MICROS ? Feed.Flow.RESTING : Feed.Flow.PAUSED);
    }
  }

  void end() {
    releaseBurst();
    feed.setFlow(Feed.Flow.ENDED);
  }

  /**
   * A decoder fills a hole in a stream, such as a missing segment, with exact zeros, which real
   * audio hardly has for a second on end. They keep the time, but they were not heard.
   */
  private void noteFilling(short[] samples, int count) {
    if (Arrays.equals(
        samples, 0, Math.min(count, ZEROS.length), ZEROS, 0, Math.min(count, ZEROS.length))) {
      zeroSamples += count;
      return;
    }
    if (zeroSamples >= HOLE_SAMPLES && zeroSamples < MAX_BURST_SAMPLES) {
      feed.markAsFiller(zeroSamples);
    }
    zeroSamples = 0;
  }

  private void releaseBurst() {
    short[] held = burst;
    burst = null;
    if (held == null || burstSamples == 0) {
      return;
    }
    OptionalLong heardUntil = feed.timeline().microsAt(feed.ring().position());
    long repeated = Samples.ofMicros(heardUntil.orElse(burstStartMicros) - burstStartMicros);
    int seam = heardUntil.isPresent() ? findSeam(held, repeated) : -1;
    // More than a burst cannot be a repeat; the system clock was set back.
    toDrop = seam >= 0 ? seam : repeated > MAX_BURST_SAMPLES ? 0 : Math.max(0, repeated);
    boolean anchored = seam < 0 && toDrop == 0;
    if (anchored) {
      feed.gap(burstStartMicros);
    }
    long first = feed.ring().position();
    write(held, 0, burstSamples);
    arrivals.restart(anchored ? OptionalLong.of(first) : OptionalLong.empty());
  }

  private void write(short[] samples, int from, int count) {
    int dropped = (int) Math.min(toDrop, count);
    toDrop -= dropped;
    for (int at = from + dropped; at < from + count; at += BLOCK_SAMPLES) {
      int taken = Math.min(BLOCK_SAMPLES, from + count - at);
      System.arraycopy(samples, at, block, 0, taken);
      feed.accept(block, taken);
    }
  }

  /** Where in the burst the audio already heard ends, nearest to the estimate; -1 if nowhere. */
  private int findSeam(short[] held, long estimate) {
    short[] probe = new short[PROBE_SAMPLES];
    int back = PROBE_BACK_SAMPLES;
    long energy = 0;
    // A pause in the programme would match anywhere, so look further back for some sound.
    while (energy < 400L * PROBE_SAMPLES) {
      back += PROBE_SAMPLES;
      if (back > 4 * Samples.RATE
          || !feed.ring().read(feed.ring().position() - back, probe, PROBE_SAMPLES)) {
        return -1;
      }
      energy = 0;
      for (short sample : probe) {
        energy += sample * (long) sample;
      }
    }
    int best = -1;
    double leastCost = 0.2;
    long last = Math.min(burstSamples - PROBE_SAMPLES, estimate - back + SEAM_REACH_SAMPLES);
    for (long at = Math.max(0, estimate - back - SEAM_REACH_SAMPLES); at <= last; at++) {
      // Among equal fits, as in music made of loops, the one nearest the estimate wins.
      double distance = 0.05 * Math.abs(at + back - estimate) / SEAM_REACH_SAMPLES;
      double cost =
          distance + difference(probe, held, (int) at, (leastCost - distance) * energy) / energy;
      if (cost < leastCost) {
        leastCost = cost;
        best = (int) at + back;
      }
    }
    return best;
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
