package io.spotwatch.base.time;

import java.time.Duration;

/** Lets something happen at most once in a period, the first time at once. */
public final class Throttle {
  private final Clock clock;
  private final Duration period;
  private Deadline next;

  public Throttle(Clock clock, Duration period) {
    this.clock = clock;
    this.period = period;
    next = clock.deadlineIn(Duration.ZERO);
  }

  /** Whether it may happen now. A yes begins the next period. */
  public synchronized boolean tryAcquire() {
    if (!next.hasPassed()) {
      return false;
    }
    next = clock.deadlineIn(period);
    return true;
  }
}
