package io.spotwatch.audit.log;

import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.reconcile.StoredJson;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.ledger.CorrectionLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import io.spotwatch.ledger.StationLogs;
import java.io.IOException;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;

/**
 * The logs kept in the console, as they were understood, so that no later way of reading changes
 * what was billed.
 */
public record LogBook(StationLogs logs, CorrectionLog corrections) {
  /** About what a spot takes in memory for each character of its JSON. */
  private static final int BYTES_PER_CHARACTER = 3;

  /** All of a log but its spots. {@code firstDay} and {@code lastDay} are those of its spots. */
  public record Summary(
      List<String> channels,
      String firstDay,
      String lastDay,
      int spots,
      List<Records.Purchase> purchases) {}

  public void keep(OrderSheets.Upload upload, byte[] content, StationLog log, Records records)
      throws IOException {
    List<LocalDate> days =
        log.spots().stream().map(spot -> spot.time().toLocalDate()).distinct().toList();
    String json = StoredJson.write(log);
    Allowance.reserve(json.length());
    logs.keep(
        upload,
        content,
        StoredJson.write(
            new Summary(
                log.spots().stream().map(Spot::channel).distinct().sorted().toList(),
                Collections.min(days).toString(),
                Collections.max(days).toString(),
                log.spots().size(),
                log.purchases(records.knownNames()))),
        json);
  }

  public static Summary summary(StationLogs.Kept kept) {
    return StoredJson.read(kept.summaryJson(), Summary.class);
  }

  /** Whether every spot is certainly of an advertiser of a scope. */
  public static boolean isWithin(StationLogs.Kept kept, Records records, Scope scope) {
    return records.areWithin(summary(kept).purchases(), scope);
  }

  public Audit.Entry read(StationLogs.Kept kept) {
    String json = logs.spots(kept.upload().id());
    Allowance.reserve((long) BYTES_PER_CHARACTER * json.length());
    return new Audit.Entry(
        StoredJson.read(json, StationLog.class),
        kept.upload().id(),
        corrections.overrides(kept.upload().id()));
  }

  /** A file, with the overrides of any kept log that it is, byte for byte. */
  public Audit.Entry withOverrides(StationLog log, byte[] content) {
    String id = logs.withContent(content).map(kept -> kept.upload().id()).orElse(null);
    return new Audit.Entry(log, id, id == null ? List.of() : corrections.overrides(id));
  }
}
