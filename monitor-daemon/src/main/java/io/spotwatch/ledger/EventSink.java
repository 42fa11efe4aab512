package io.spotwatch.ledger;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.ledger.ad.TemplatePeriod;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Takes what the monitor finds. A method that returns has made its argument durable. */
public interface EventSink {
  /**
   * Takes a detection and, if it has evidence, the file of the clip and its pictures, which the
   * sink moves away. After a failure it may be called again with the same arguments.
   *
   * @return false if the airing was already known
   */
  boolean detection(Detection detection, @Nullable Path clip) throws IOException;

  default void signal(Signal signal) throws IOException {}

  default void heard(List<CoverageInterval> times) throws IOException {}

  /** Records that from {@code loadedAt} on the library is exactly these templates, by id. */
  default void library(Map<String, TemplatePeriod.Details> templates, Instant loadedAt)
      throws IOException {}

  /** Counts the signals or coverage records that were given up. A detection never is. */
  static Counter droppedEvents(MeterRegistry meters, String kind) {
    return Counter.builder("spotwatch.events.dropped")
        .description("Signals and coverage records given up because they could not be passed on")
        .tag("kind", kind)
        .register(meters);
  }
}
