package io.spotwatch.source;

import io.spotwatch.time.Clock;
import io.spotwatch.time.Throttle;
import java.time.Duration;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a live feed's timeline true to the system clock.
 *
 * <p>Audio can arrive late but never early, so the least lateness over a window is the timeline's
 * error. A small error is the source's clock drifting; a large one is audio lost unnoticed, as when
 * a sound card overruns.
 */
final class ArrivalClock {
  private static final Logger LOG = LoggerFactory.getLogger(ArrivalClock.class);
  private static final long FAR_AHEAD_MICROS = 1_000_000;
  private static final long NEGLIGIBLE_MICROS = 20_000;
  private static final long LOSS_MICROS = 200_000;

  /** A source can seem early only by drifting: 0.5 % is more than any real clock does. */
  private static final long MAX_DRIFT_DIVISOR = 200;

  private final Feed feed;
  private final Clock clock;
  private final Throttle warnings;
  private long windowMicros;
  private long earlierLeastLateness;

  /** The latest gap that only timestamps vouch for: where it ends, and how much of it stands. */
  private long gapPosition;

  private long gapMicros;

  private long wallAheadMicros;
  private long windowEndMicros;
  private long leastLateness;
  private long lastOnTime;
  private OptionalLong guessedFrom = OptionalLong.empty();

  ArrivalClock(Feed feed, Clock clock) {
    this.feed = feed;
    this.clock = clock;
    warnings = new Throttle(clock, Duration.ofMinutes(10));
  }

  /** The window must be longer than the source's usual delays. Call it before {@link #restart}. */
  void useWindow(Duration window) {
    windowMicros = window.toMillis() * 1000;
  }

  /**
   * Forgets what it has seen.
   *
   * @param guessedFrom where the timeline was anchored by a guess, which the first window may
   *     revise
   */
  void restart(OptionalLong guessedFrom) {
    this.guessedFrom = guessedFrom;
    gapMicros = 0;
    earlierLeastLateness = 0;
    wallAheadMicros = clock.wallMicros() - clock.steadyMicros();
    lastOnTime = feed.ring().position();
    beginWindow();
  }

  /**
   * Records a gap that the source's timestamps claim, as far as the audio is late by that much, and
   * returns how far that is.
   */
  long admitGap(long claimedMicros) {
    long expected = feed.timeline().microsAt(feed.ring().position()).orElseThrow();
    long lateness = clock.wallMicros() - expected;
    // A claim that is longer than the wait is another clock's, and says nothing of what was lost.
    if (claimedMicros <= 0 || claimedMicros > lateness + LOSS_MICROS) {
      return 0;
    }
    feed.gap(expected + claimedMicros);
    gapPosition = feed.ring().position();
    gapMicros = claimedMicros;
    lastOnTime = gapPosition;
    beginWindow();
    return claimedMicros;
  }

  /** Notes that everything written to the feed has just arrived. */
  void observe() {
    long position = feed.ring().position();
    long wall = clock.wallMicros();
    long steady = clock.steadyMicros();
    long step = wall - steady - wallAheadMicros;
    if (Math.abs(step) > LOSS_MICROS) {
      wallAheadMicros += step;
      shift(position, step);
      guessedFrom = OptionalLong.empty();
      lastOnTime = position;
    }
    long lateness = wall - feed.timeline().microsAt(position).orElseThrow();
    if (lateness < -LOSS_MICROS && gapMicros > 0) {
      // The audio had merely been held up: it now seems early, so less was lost than was claimed.
      long excess = Math.min(gapMicros, -lateness);
      shift(gapPosition, -excess);
      gapMicros -= excess;
      lateness += excess;
    }
    leastLateness = Math.min(leastLateness, lateness);
    if (lateness < LOSS_MICROS) {
      lastOnTime = position;
    }
    if (steady >= windowEndMicros) {
      if (leastLateness >= LOSS_MICROS) {
        feed.slip(lastOnTime, leastLateness);
        lastOnTime = position;
      } else if (guessedFrom.isPresent()
          && leastLateness < -LOSS_MICROS
          && leastLateness > -windowMicros) {
        // The burst on connecting had not ended when it seemed to, so it began earlier still.
        shift(guessedFrom.getAsLong(), leastLateness);
      } else if (leastLateness < -FAR_AHEAD_MICROS) {
        catchUp(position);
      } else if (Math.abs(leastLateness) > NEGLIGIBLE_MICROS) {
        shift(position, Math.max(leastLateness, -windowMicros / MAX_DRIFT_DIVISOR));
        lastOnTime = position;
      }
      guessedFrom = OptionalLong.empty();
      earlierLeastLateness = leastLateness;
      gapMicros = 0;
      beginWindow();
    }
  }

  /**
   * Sets the timeline back once the source has stopped gaining, since nothing airs in the future.
   */
  private void catchUp(long position) {
    boolean isSteady = Math.abs(leastLateness - earlierLeastLateness) < FAR_AHEAD_MICROS;
    if (warnings.tryAcquire() || isSteady) {
      LOG.warn(
          "The source has sent {} s more audio than time has passed, so airings {}",
          Math.round(-leastLateness / 1e6),
          isSteady
              ? "were dated that much late. Later ones are timed by their arrival."
              : "are being dated late");
    }
    if (isSteady) {
      shift(position, leastLateness);
      lastOnTime = position;
    }
  }

  private void shift(long position, long micros) {
    feed.timeline().mark(position, feed.timeline().microsAt(position).orElseThrow() + micros);
  }

  private void beginWindow() {
    windowEndMicros = clock.steadyMicros() + windowMicros;
    leastLateness = Long.MAX_VALUE;
  }
}
