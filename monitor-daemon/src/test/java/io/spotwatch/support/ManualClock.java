package io.spotwatch.support;

import io.spotwatch.base.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only when a test moves it, or when someone sleeps on it. */
public class ManualClock implements Clock {
  private final Instant start;
  private final AtomicLong nanos = new AtomicLong();

  public ManualClock(Instant start) {
    this.start = start;
  }

  public void advance(Duration duration) {
    nanos.addAndGet(duration.toNanos());
  }

  @Override
  public Instant now() {
    return start.plusNanos(nanos.get());
  }

  @Override
  public long steadyNanos() {
    return nanos.get();
  }

  @Override
  public void sleep(Duration duration) {
    advance(duration);
  }
}
