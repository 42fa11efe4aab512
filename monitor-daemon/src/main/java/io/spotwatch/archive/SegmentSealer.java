package io.spotwatch.archive;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.monitor.evidence.ClipEncoder;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;

/** Compresses each complete segment, and keeps the archive within its limits as it goes. */
public final class SegmentSealer implements Worker {
  private static final Duration SURVEY_PERIOD = Duration.ofSeconds(5);

  private final Archive archive;
  private final OpenSegments open;
  private final ClipEncoder encoder;
  private final ArchiveRetention retention;
  private final ArchiveAlarm alarm;
  private final Throttle surveys;

  public SegmentSealer(
      Archive archive,
      OpenSegments open,
      ClipEncoder encoder,
      ArchiveRetention retention,
      ArchiveAlarm alarm,
      Clock clock) {
    this.archive = archive;
    this.open = open;
    this.encoder = encoder;
    this.retention = retention;
    this.alarm = alarm;
    surveys = new Throttle(clock, SURVEY_PERIOD);
  }

  @Override
  public Duration step() {
    if (surveys.tryAcquire()) {
      retention.apply();
    }
    Path file = open.nextToSeal(archive);
    if (file == null) {
      return Duration.ofSeconds(1);
    }
    try {
      Segment.at(file).orElseThrow().seal(encoder);
    } catch (NoSuchFileException expired) {
      // Retention came first.
    } catch (IOException | InputException failure) {
      alarm.raise(file + " stays uncompressed: " + InputException.describe(failure));
    } finally {
      open.sealed();
    }
    retention.applyAfterChangeIn(Objects.requireNonNull(file.getParent()));
    return AGAIN;
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(ClipEncoder.TIME_LIMIT.plusMinutes(3));
  }

  @Override
  public Wakeup wakeup() {
    return open.wakeup();
  }
}
