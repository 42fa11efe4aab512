package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.ledger.shared.SiteValues;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.slf4j.LoggerFactory;

/** When each template was in the library, and with which details. */
final class LibraryLog {
  private record Open(String json, boolean inFlightOnly) {}

  private static final int REMEMBERED = 100;

  /** Older than any ad, so that nothing counts as searched for. */
  private static final Instant BEFORE_ALL = Instant.ofEpochMilli(1);

  /**
   * By when this daemon loaded a library, when the history has it. Another daemon may have been
   * first.
   */
  private final NavigableMap<Instant, Instant> moments = new ConcurrentSkipListMap<>();

  Instant inHistory(Instant loadedAt) {
    return moments.getOrDefault(loadedAt, loadedAt);
  }

  /**
   * Like {@link #use}, where several daemons record one library. One that lags must not turn the
   * history back.
   *
   * @param version of the shared files that it was loaded from
   */
  boolean useShared(
      Handle transaction,
      Map<String, TemplatePeriod.Details> templates,
      Instant loadedAt,
      long version) {
    Instant latest =
        Instant.ofEpochMilli(
            transaction
                .select(
                    "SELECT coalesce(max(coalesce(unloaded_ms, loaded_ms)), 1) FROM template_periods")
                .mapTo(long.class)
                .one());
    Instant next = Collections.max(List.of(loadedAt, latest.plusMillis(1)));
    boolean isStale = version < SiteValues.RECORDED_VERSION.number(transaction);
    boolean hasChanged = !isStale && use(transaction, templates, next);
    if (!isStale) {
      SiteValues.RECORDED_VERSION.set(transaction, version);
    }
    moments.put(
        loadedAt,
        hasChanged
            ? next
            : !isStale || open(transaction).equals(asOpen(templates)) ? latest : BEFORE_ALL);
    if (moments.size() > REMEMBERED) {
      moments.pollFirstEntry();
    }
    return hasChanged;
  }

  private static Map<String, Open> asOpen(Map<String, TemplatePeriod.Details> templates) {
    return templates.entrySet().stream()
        .collect(
            Collectors.toMap(
                Map.Entry::getKey, template -> new Open(Json.write(template.getValue()), false)));
  }

  private static Map<String, Open> open(Handle handle) {
    return handle
        .select(
            "SELECT template_id, json, in_flight_only FROM template_periods WHERE unloaded_ms IS NULL")
        .map(
            (row, context) ->
                Map.entry(row.getString(1), new Open(row.getString(2), row.getBoolean(3))))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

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
    Map<String, Open> open = open(transaction);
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
            "INSERT INTO template_periods VALUES (?, ?, NULL, ?, ?, FALSE)",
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
