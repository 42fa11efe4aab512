package io.spotwatch.ingest.http;

import io.spotwatch.base.time.Clock;
import java.io.InterruptedIOException;
import java.time.Duration;

/** Waiting inside a read. */
final class Waits {
  private Waits() {}

  static void sleep(Clock clock, Duration duration) throws InterruptedIOException {
    try {
      clock.sleep(duration);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the stream was stopped");
    }
  }
}
