package io.spotwatch.ingest.live;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import java.time.Duration;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one feed that all of a live channel's connections write to. Used by the source's thread. */
final class LiveFeed {
  private static final Logger LOG = LoggerFactory.getLogger(LiveFeed.class);
  private static final int BLOCK_SAMPLES = Samples.RATE / 10;
  private static final long NOTABLE_JUMP_MICROS = 1_000_000;
  private static final long PAUSE_MICROS = 5_000_000;
  private static final long REST_MICROS = 30_000_000;

  private final AudioInput input;
  private final Feed feed;
  private final Clock clock;
  private final short[] block = new short[BLOCK_SAMPLES];
  private final Throttle jumpNotices;
  private long writtenAtMicros;
  private long toDrop;

  LiveFeed(AudioInput input, Clock clock) {
    this.input = input;
    this.clock = clock;
    feed = input.open(Feed.Origin.live());
    jumpNotices = new Throttle(clock, Duration.ofMinutes(1));
    writtenAtMicros = clock.steadyMicros();
  }

  AudioInput input() {
    return input;
  }

  Feed feed() {
    return feed;
  }

  long position() {
    return feed.ring().position();
  }

  /** When the next sample aired if nothing is missing; empty before the first. */
  OptionalLong endMicros() {
    return feed.timeline().microsAt(position());
  }

  /** Leaves out so much of what is written next, because the feed has it already. */
  void drop(long samples) {
    toDrop = samples;
  }

  boolean isDropping() {
    return toDrop > 0;
  }

  void write(short[] samples, int from, int count) {
    int dropped = (int) Math.min(toDrop, count);
    toDrop -= dropped;
    for (int at = from + dropped; at < from + count; at += BLOCK_SAMPLES) {
      int taken = Math.min(BLOCK_SAMPLES, from + count - at);
      System.arraycopy(samples, at, block, 0, taken);
      feed.accept(block, taken);
      writtenAtMicros = clock.steadyMicros();
    }
  }

  /** Records that so much audio is missing here. */
  void lose(long samples) {
    long dropped = Math.min(toDrop, samples);
    toDrop -= dropped;
    feed.gap(endMicros().orElseThrow() + Samples.toMicros(samples - dropped));
  }

  /** Tells of a jump in the timestamps, of which only {@code lostMicros} was believed. */
  void noteJump(long micros, long lostMicros) {
    if (Math.abs(micros - lostMicros) > NOTABLE_JUMP_MICROS) {
      input.count(AudioInput.Fault.TIMESTAMP_JUMP);
      if (jumpNotices.tryAcquire()) {
        LOG.warn(
            "The stream's timestamps jumped by {} s while {} s passed, which moves no airing",
            Math.round(micros / 1e6),
            Math.round(lostMicros / 1e6));
      }
    }
  }

  /**
   * Lets airings under way be concluded once the source has been away for a while, and for longer
   * than its server {@code keeps} what was missed.
   */
  void idle(Duration keeps) {
    long away = clock.steadyMicros() - writtenAtMicros;
    if (away > PAUSE_MICROS) {
      boolean isOver = away > Math.max(REST_MICROS, keeps.toNanos() / 1000);
      feed.setFlow(isOver ? Feed.Flow.RESTING : Feed.Flow.PAUSED);
    }
  }
}
