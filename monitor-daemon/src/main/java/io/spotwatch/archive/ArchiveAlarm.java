package io.spotwatch.archive;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts each time that audio cannot be archived, and logs it once a minute. */
public final class ArchiveAlarm {
  private static final Logger LOG = LoggerFactory.getLogger(ArchiveAlarm.class);

  private final Counter failures;
  private final Throttle complaints;

  public ArchiveAlarm(MeterRegistry meters, Clock clock) {
    failures =
        Counter.builder("spotwatch.archive.failures")
            .description("Times that audio could not be archived")
            .register(meters);
    complaints = new Throttle(clock, Duration.ofMinutes(1));
  }

  void raise(String cause) {
    failures.increment();
    if (complaints.tryAcquire()) {
      LOG.error(
          "Audio is not being archived: {}. Check the disk, or lower archive.maxSize.", cause);
    }
  }
}
