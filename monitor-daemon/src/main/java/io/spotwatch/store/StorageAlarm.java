package io.spotwatch.store;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Raised while events cannot be stored, and for a minute after evidence was given up. */
public final class StorageAlarm {
  private static final Logger LOG = LoggerFactory.getLogger(StorageAlarm.class);
  private static final long LINGER_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final Counter shed;
  private volatile @Nullable String storeFault;
  private volatile @Nullable String evidenceFault;
  private volatile long shedAtNanos;

  public StorageAlarm(MeterRegistry meters) {
    shed =
        Counter.builder("spotwatch.evidence.shed")
            .description("Detections stored without evidence")
            .register(meters);
    Gauge.builder("spotwatch.storage.alarm", this, alarm -> alarm.fault().isPresent() ? 1 : 0)
        .description("1 while the data folder is full or cannot be written")
        .register(meters);
  }

  public Optional<String> fault() {
    return storeFault()
        .or(
            () ->
                Optional.ofNullable(evidenceFault)
                    .filter(unused -> System.nanoTime() - shedAtNanos < LINGER_NANOS));
  }

  public Optional<String> storeFault() {
    return Optional.ofNullable(storeFault);
  }

  public void evidenceShed(String cause) {
    LOG.error(
        "STORAGE ALARM: a detection goes without evidence: {}. Free some space in the data folder, or make it writable.",
        cause);
    shedAtNanos = System.nanoTime();
    evidenceFault = cause;
    shed.increment();
  }

  public void storeFailed(String cause) {
    if (storeFault == null) {
      LOG.error(
          "STORAGE ALARM: events cannot be stored and are held in memory: {}. Free some space in the data folder, or make it writable.",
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
