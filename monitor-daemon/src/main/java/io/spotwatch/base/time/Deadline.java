package io.spotwatch.base.time;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** A moment on the steady clock. */
public record Deadline(Clock clock, long steadyNanos) {
  private static final Duration POLL = Duration.ofMillis(5);

  public boolean hasPassed() {
    return clock.steadyNanos() - steadyNanos >= 0;
  }

  /** Zero once it has passed. */
  public Duration remaining() {
    return Duration.ofNanos(Math.max(0, steadyNanos - clock.steadyNanos()));
  }

  public Deadline plus(Duration duration) {
    return new Deadline(clock, steadyNanos + duration.toNanos());
  }

  /** Waits for a condition, and returns false if the deadline comes first. */
  public boolean await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      if (hasPassed()) {
        return false;
      }
      clock.sleep(POLL);
    }
    return true;
  }
}
