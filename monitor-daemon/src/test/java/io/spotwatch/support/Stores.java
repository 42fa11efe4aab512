package io.spotwatch.support;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.DetectionFilter;
import io.spotwatch.ledger.DetectionLog;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.jdbi.v3.core.Jdbi;

/** Data folders for tests. */
public final class Stores {
  private Stores() {}

  /** Every kind of event goes to the outbox. */
  public static Store open(Path folder, Clock clock) {
    return Store.open(
        folder,
        EnumSet.allOf(Outbox.Kind.class),
        new StorageAlarm(new SimpleMeterRegistry(), clock),
        clock);
  }

  public static Store open(Path folder) {
    return open(folder, Clock.SYSTEM);
  }

  /** Changes the database behind the product's back. */
  public static void execute(Path folder, String sql) {
    jdbi(folder).useHandle(handle -> handle.execute(sql));
  }

  public static Jdbi jdbi(Path folder) {
    return Jdbi.create("jdbc:sqlite:" + folder.resolve("spotwatch.db"));
  }

  /** The detections that count on a channel, oldest first. */
  public static List<Detection> counted(DetectionLog log, String channel) {
    List<Detection> found = new ArrayList<>();
    log.oldestFirst(DetectionFilter.on(channel, null, null)).forEach(found::add);
    return found;
  }

  /** When a channel was heard, whatever the library. */
  public static Periods heard(CoverageLog log, String channel) {
    return Periods.of(
        log.heard(channel, Instant.EPOCH, Instant.parse("2999-01-01T00:00:00Z")).stream()
            .map(span -> new Periods.Period(span.from(), span.to())));
  }
}
