package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.TemplatePeriod;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.slf4j.LoggerFactory;

/** When each template was in the library, and with which details. */
final class LibraryLog {
  private record Open(String json, boolean inFlightOnly) {}

  private LibraryLog() {}

  /** Oldest first. A damaged period is passed over. */
  static List<TemplatePeriod> history(Handle handle) {
    List<TemplatePeriod> periods = new ArrayList<>();
    handle
        .select(
            "SELECT template_id, loaded_ms, unloaded_ms, json, in_flight_only FROM template_periods ORDER BY loaded_ms")
        .map(
            (row, context) -> {
              String id = row.getString(1);
              Instant loadedAt = Instant.ofEpochMilli(row.getLong(2));
              Instant unloadedAt =
                  row.getObject(3) == null ? null : Instant.ofEpochMilli(row.getLong(3));
              boolean inFlightOnly = row.getBoolean(5);
              return parse(id, row.getString(4))
                  .map(
                      details ->
                          new TemplatePeriod(id, loadedAt, unloadedAt, details, inFlightOnly));
            })
        .forEach(period -> period.ifPresent(periods::add));
    return periods;
  }

  /**
   * Records that from {@code loadedAt} on the library is exactly these templates, and tells whether
   * that is a change.
   */
  static boolean use(
      Handle transaction, Map<String, TemplatePeriod.Details> templates, Instant loadedAt) {
    Map<String, Open> open =
        transaction
            .select(
                "SELECT template_id, json, in_flight_only FROM template_periods WHERE unloaded_ms IS NULL")
            .map(
                (row, context) ->
                    Map.entry(row.getString(1), new Open(row.getString(2), row.getBoolean(3))))
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    Set<String> ids = new HashSet<>(open.keySet());
    ids.addAll(templates.keySet());
    boolean hasChanged = false;
    for (String id : ids) {
      Open before = open.get(id);
      TemplatePeriod.Details details = templates.get(id);
      if (details != null && new Open(Json.write(details), false).equals(before)) {
        continue;
      }
      hasChanged = true;
      transaction.execute(
          "UPDATE template_periods SET unloaded_ms = ? WHERE template_id = ? AND unloaded_ms IS NULL",
          loadedAt.toEpochMilli(),
          id);
      if (details != null) {
        boolean findsTheSame =
            before != null
                && !before.inFlightOnly
                && parse(id, before.json)
                    .filter(old -> old.anonymous().equals(details.anonymous()))
                    .isPresent();
        transaction.execute(
            "INSERT INTO template_periods VALUES (?, ?, NULL, ?, ?, 0)",
            id,
            loadedAt.toEpochMilli(),
            !findsTheSame,
            Json.write(details));
      }
    }
    return hasChanged;
  }

  private static Optional<TemplatePeriod.Details> parse(String id, String json) {
    try {
      return Optional.of(Json.read(json, TemplatePeriod.Details.class));
    } catch (IllegalArgumentException damaged) {
      LoggerFactory.getLogger(LibraryLog.class)
          .error("The history of {} is damaged; restore the database from a backup", id);
      return Optional.empty();
    }
  }
}
