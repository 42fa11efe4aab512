package io.spotwatch.support;

import io.spotwatch.base.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

/** The system's clock, which a test can move ahead in place of waiting. */
public final class SkippingClock implements Clock {
  private final AtomicLong skippedNanos = new AtomicLong();

  public void skip(Duration duration) {
    skippedNanos.addAndGet(duration.toNanos());
  }

  @Override
  public Instant now() {
    return SYSTEM.now().plusNanos(skippedNanos.get());
  }

  @Override
  public long steadyNanos() {
    return SYSTEM.steadyNanos() + skippedNanos.get();
  }

  @Override
  public void sleep(Duration duration) throws InterruptedException {
    SYSTEM.sleep(duration);
  }
}
