package io.spotwatch.ledger;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Raised while events cannot be stored, and for a minute after evidence was given up. */
public final class StorageAlarm {
  private static final Logger LOG = LoggerFactory.getLogger(StorageAlarm.class);
  private static final Duration LINGER = Duration.ofMinutes(1);

  private final Counter shed;
  private volatile @Nullable String storeFault;
  private volatile @Nullable String evidenceFault;
  private volatile Deadline evidenceFaultEnds;
  private volatile Supplier<Optional<String>> waiting = Optional::empty;
  private final Clock clock;

  public StorageAlarm(MeterRegistry meters, Clock clock) {
    this.clock = clock;
    evidenceFaultEnds = clock.deadlineIn(Duration.ZERO);
    shed =
        Counter.builder("spotwatch.evidence.shed")
            .description("Detections stored without evidence")
            .register(meters);
    Gauge.builder("spotwatch.storage.alarm", this, alarm -> alarm.fault().isPresent() ? 1 : 0)
        .description("1 while the data folder, the database or the bucket cannot be written")
        .register(meters);
  }

  public Optional<String> fault() {
    return storeFault()
        .or(waiting)
        .or(
            () ->
                Optional.ofNullable(evidenceFault)
                    .filter(unused -> !evidenceFaultEnds.hasPassed()));
  }

  /** Is also raised while events wait on local disk, for the reason that this gives. */
  public void watch(Supplier<Optional<String>> reason) {
    waiting = reason;
  }

  public Optional<String> storeFault() {
    return Optional.ofNullable(storeFault);
  }

  public void evidenceShed(String cause) {
    LOG.error(
        "STORAGE ALARM: a detection goes without evidence: {}. Check that the data folder has room and can be written.",
        cause);
    evidenceFaultEnds = clock.deadlineIn(LINGER);
    evidenceFault = cause;
    shed.increment();
  }

  /** Counts a collected detection whose clip is not on the topic. The disk is not at fault. */
  public void evidenceGone(String detectionId, String cause) {
    LOG.warn("The detection {} was collected without its evidence: {}", detectionId, cause);
    shed.increment();
  }

  public void storeFailed(String cause) {
    if (storeFault == null) {
      LOG.error(
          "STORAGE ALARM: events cannot be stored and are held in memory: {}. Check that the data folder has room and can be written.",
          cause);
    }
    storeFault = cause;
  }

  public void storeWorks() {
    if (storeFault != null) {
      LOG.warn("Events are being stored again");
      storeFault = null;
    }
  }
}
