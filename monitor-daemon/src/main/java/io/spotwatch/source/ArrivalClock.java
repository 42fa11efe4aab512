package io.spotwatch.source;

import io.spotwatch.time.Clock;
import java.time.Duration;
import java.util.OptionalLong;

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

  /** A source can seem early only by drifting: 0.5 % is more than any real clock does. */
  private static final long MAX_DRIFT_DIVISOR = 200;

  private final Feed feed;
  private final Clock clock;
  private final long windowMicros;
  private long wallAheadMicros;
  private long windowEndMicros;
  private long leastLateness;
  private long lastOnTime;
  private OptionalLong guessedFrom = OptionalLong.empty();

  /** The window must be longer than the source's usual delays. */
  ArrivalClock(Feed feed, Clock clock, Duration window) {
    this.feed = feed;
    this.clock = clock;
    windowMicros = window.toMillis() * 1000;
    restart(OptionalLong.empty());
  }

  /**
   * Forgets what it has seen.
   *
   * @param guessedFrom where the timeline was anchored by a guess, which the first window may
   *     revise
   */
  void restart(OptionalLong guessedFrom) {
    this.guessedFrom = guessedFrom;
    wallAheadMicros = clock.wallMicros() - clock.steadyMicros();
    lastOnTime = feed.ring().position();
    beginWindow();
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
      } else if (Math.abs(leastLateness) > NEGLIGIBLE_MICROS) {
        shift(position, Math.max(leastLateness, -windowMicros / MAX_DRIFT_DIVISOR));
        lastOnTime = position;
      }
      guessedFrom = OptionalLong.empty();
      beginWindow();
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
