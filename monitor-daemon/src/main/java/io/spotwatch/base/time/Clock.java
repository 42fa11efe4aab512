package io.spotwatch.base.time;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** The time, injected so that a test can move it without waiting. Safe for any thread. */
public interface Clock {
  Clock SYSTEM =
      new Clock() {
        @Override
        public Instant now() {
          return Instant.ofEpochMilli(System.currentTimeMillis());
        }

        @Override
        public long steadyNanos() {
          return System.nanoTime();
        }

        @Override
        public void sleep(Duration duration) throws InterruptedException {
          TimeUnit.NANOSECONDS.sleep(duration.toNanos());
        }
      };

  /** The time of day. An administrator or NTP may set it back or forward. */
  Instant now();

  /** Nanoseconds since some fixed moment. This only moves forward, so it measures durations. */
  long steadyNanos();

  void sleep(Duration duration) throws InterruptedException;

  /** {@link #now} in microseconds since the epoch. */
  default long wallMicros() {
    Instant now = now();
    return now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
  }

  default long steadyMicros() {
    return steadyNanos() / 1000;
  }

  default Deadline deadlineIn(Duration duration) {
    return new Deadline(this, steadyNanos() + duration.toNanos());
  }
}
