package io.spotwatch.ingest.live;

import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.Feed;
import java.time.Duration;

/**
 * Keeps a live feed's timeline true to the system clock.
 *
 * <p>Audio can arrive late but never early, so the least lateness over a window is the timeline's
 * error. A small error is the source's clock drifting; a large one is audio lost unnoticed, as when
 * a sound card overruns.
 */
final class ArrivalClock {
  private static final long NEGLIGIBLE_MICROS = 20_000;
  private static final long LOSS_MICROS = 200_000;

  private final Feed feed;
  private final Clock clock;
  private final long windowMicros;
  private long wallAheadMicros;
  private long windowEndMicros;
  private long leastLateness;
  private long lastOnTime;

  /** How much was taken for lost, of which some may yet come. */
  private long writtenOffMicros;

  /** The window must be longer than the source's usual delays. */
  ArrivalClock(Feed feed, Duration window, Clock clock) {
    this.feed = feed;
    this.clock = clock;
    windowMicros = window.toMillis() * 1000;
    wallAheadMicros = clock.wallMicros() - clock.steadyMicros();
  }

  /** Forgets what it has seen, because the timeline has been set. */
  void restart() {
    lastOnTime = feed.ring().position();
    writtenOffMicros = 0;
    beginWindow();
  }

  /** How long ago the feed's end aired. The feed must have audio. */
  long latenessMicros() {
    return clock.wallMicros() - feed.timeline().microsAt(feed.ring().position()).orElseThrow();
  }

  /** Moves the timeline with the system clock, if that has been set. */
  void followSystemClock() {
    long step = clock.wallMicros() - clock.steadyMicros() - wallAheadMicros;
    if (Math.abs(step) > LOSS_MICROS) {
      wallAheadMicros += step;
      shift(step);
    }
  }

  /**
   * Records a gap that the source's timestamps claim, as far as the audio is late by that much, and
   * returns how far that is.
   */
  long admitGap(long claimedMicros) {
    // A claim that is longer than the wait is another clock's, and says nothing of what was lost.
    if (claimedMicros <= 0 || claimedMicros > latenessMicros() + LOSS_MICROS) {
      return 0;
    }
    feed.gap(feed.timeline().microsAt(feed.ring().position()).orElseThrow() + claimedMicros);
    writtenOffMicros += claimedMicros;
    lastOnTime = feed.ring().position();
    beginWindow();
    return claimedMicros;
  }

  /**
   * Sets the timeline back for audio that is early, unless the source's delays cannot explain it.
   */
  boolean takeBack(long earlyMicros) {
    boolean isExplained = earlyMicros <= windowMicros + writtenOffMicros;
    if (isExplained) {
      shift(-earlyMicros);
    }
    return isExplained;
  }

  /** Notes that everything written to the feed has just arrived. */
  void observe() {
    long lateness = latenessMicros();
    leastLateness = Math.min(leastLateness, lateness);
    if (lateness < LOSS_MICROS) {
      lastOnTime = feed.ring().position();
    }
    if (clock.steadyMicros() >= windowEndMicros) {
      if (leastLateness >= LOSS_MICROS) {
        feed.slip(lastOnTime, leastLateness);
        writtenOffMicros += leastLateness;
        lastOnTime = feed.ring().position();
      } else if (Math.abs(leastLateness) > NEGLIGIBLE_MICROS) {
        shift(leastLateness);
      }
      beginWindow();
    }
  }

  private void shift(long micros) {
    long position = feed.ring().position();
    feed.timeline().microsAt(position).ifPresent(at -> feed.timeline().mark(position, at + micros));
    lastOnTime = position;
  }

  private void beginWindow() {
    windowEndMicros = clock.steadyMicros() + windowMicros;
    leastLateness = Long.MAX_VALUE;
  }
}
