package io.spotwatch.source;

import io.spotwatch.audio.SampleSink;
import io.spotwatch.audio.Samples;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Throttle;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the audio of successive connections to one feed, on the right timeline and with nothing
 * twice. Used by the source's thread.
 *
 * <p>A server sends a burst of past audio on connect. That is held until it ends, since only its
 * end is known to be now, and whatever of it was already heard is dropped.
 */
final class LiveFeedWriter implements SampleSink {
  private static final Logger LOG = LoggerFactory.getLogger(LiveFeedWriter.class);
  private static final int MAX_BURST_SAMPLES = 90 * Samples.RATE;
  private static final int BLOCK_SAMPLES = Samples.RATE / 10;

  /** The end of a playlist can be a segment older than the live edge. */
  private static final int SEAM_REACH_SAMPLES = 15 * Samples.RATE;

  private static final long NOTABLE_JUMP_MICROS = 1_000_000;
  private static final long SETTLED_MICROS = 400_000;
  private static final long LONGEST_HOLD_MICROS = 5_000_000;
  private static final long PAUSE_MICROS = 5_000_000;
  private static final long REST_MICROS = 30_000_000;

  private final AudioInput input;
  private final Feed feed;
  private final Clock clock;
  private final ArrivalClock arrivals;
  private final short[] block = new short[BLOCK_SAMPLES];
  private final Throttle jumpNotices;

  /** The lengths of the silences in the burst that stand in for lost audio, by their starts. */
  private final NavigableMap<Integer, Integer> burstHoles = new TreeMap<>();

  private short @Nullable [] burst;
  private int burstSamples;
  private long burstStartMicros;
  private long firstAudioMicros;
  private long earlierAtMicros;
  private long lastAudioMicros;
  private long toDrop;

  LiveFeedWriter(AudioInput input, Clock clock) {
    this.input = input;
    this.clock = clock;
    feed = input.open(Feed.Origin.live());
    arrivals = new ArrivalClock(feed, clock);
    jumpNotices = new Throttle(clock, Duration.ofMinutes(1));
    lastAudioMicros = clock.steadyMicros();
  }

  /** {@code jitter} is how long the source may be late without having lost anything. */
  void connected(Duration jitter) {
    burst = new short[Samples.RATE];
    burstHoles.clear();
    arrivals.useWindow(jitter);
    burstSamples = 0;
    burstStartMicros = Long.MAX_VALUE;
  }

  @Override
  public void accept(short[] samples, int count) {
    lastAudioMicros = clock.steadyMicros();
    if (burst == null) {
      write(samples, 0, count);
      if (toDrop == 0) {
        arrivals.observe();
      }
      return;
    }
    hold(samples, count);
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

  void inOneBatch(Runnable writing) {
    feed.inOneBatch(writing);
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
   * Notes that the source's timestamps have jumped. That is lost audio only as far as time has
   * passed with nothing arriving: an encoder that restarts jumps too.
   */
  void jumped(long micros) {
    if (burst != null && micros > 0 && Samples.ofMicros(micros) <= SEAM_REACH_SAMPLES) {
      // A burst comes all at once, so its timestamps are all that there is to go by.
      int count = (int) Samples.ofMicros(micros);
      burstHoles.put(burstSamples, count);
      hold(new short[count], count);
      return;
    }
    long lost = burst != null || toDrop > 0 ? 0 : arrivals.admitGap(micros);
    if (Math.abs(micros - lost) > NOTABLE_JUMP_MICROS) {
      input.count(AudioInput.Fault.TIMESTAMP_JUMP);
      if (jumpNotices.tryAcquire()) {
        LOG.warn(
            "The stream's timestamps jumped by {} s while {} s passed. It is timed by its arrival.",
            Math.round(micros / 1e6),
            Math.round(lost / 1e6));
      }
    }
  }

  private void hold(short[] samples, int count) {
    short[] held = Objects.requireNonNull(burst);
    if (burstSamples + count > held.length) {
      held = Arrays.copyOf(held, 2 * (burstSamples + count));
      burst = held;
    }
    System.arraycopy(samples, 0, held, burstSamples, count);
    burstSamples += count;
  }

  private void releaseBurst() {
    short[] held = burst;
    burst = null;
    if (held == null || burstSamples == 0) {
      return;
    }
    OptionalLong heardUntil = feed.timeline().microsAt(feed.ring().position());
    long repeated = Samples.ofMicros(heardUntil.orElse(burstStartMicros) - burstStartMicros);
    int seam =
        heardUntil.isPresent()
            ? Seam.find(feed.ring(), held, burstSamples, repeated, SEAM_REACH_SAMPLES).orElse(-1)
            : -1;
    // More than a burst cannot be a repeat; the system clock was set back.
    toDrop = seam >= 0 ? seam : repeated > MAX_BURST_SAMPLES ? 0 : Math.max(0, repeated);
    boolean anchored = seam < 0 && toDrop == 0;
    if (anchored) {
      feed.gap(burstStartMicros);
    }
    long first = feed.ring().position();
    int at = 0;
    for (Map.Entry<Integer, Integer> hole : burstHoles.entrySet()) {
      write(held, at, hole.getKey() - at);
      long lost = Math.max(0, hole.getValue() - toDrop);
      toDrop -= hole.getValue() - lost;
      feed.gap(
          feed.timeline().microsAt(feed.ring().position()).orElseThrow() + Samples.toMicros(lost));
      at = hole.getKey() + hole.getValue();
    }
    write(held, at, burstSamples - at);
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
}
