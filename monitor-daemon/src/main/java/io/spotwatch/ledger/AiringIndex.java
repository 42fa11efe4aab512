package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.DetectionSummary;
import io.spotwatch.base.event.HeardParts;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.KnownAiring;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds, within a transaction, the stored airing that a detection repeats. */
final class AiringIndex {
  private static final Logger LOG = LoggerFactory.getLogger(AiringIndex.class);

  private static final String COLUMNS = "id, template_id, start_ms, end_ms, complete, json";

  private final Handle handle;

  AiringIndex(Handle handle) {
    this.handle = handle;
  }

  Optional<KnownAiring> repeatedBy(Detection detection, DetectionSummary found) {
    Optional<String> byId = countedId(found.id());
    if (byId.isPresent()) {
      return countedBy(byId.get());
    }
    // Another part of the airing may lie anywhere that the template would have reached.
    long from = found.originMillis() - DetectionSummary.MAX_SKEW_MILLIS;
    long to =
        Math.max(
                found.endMillis(),
                found.originMillis() + Math.round(1100 * detection.templateSeconds()))
            + DetectionSummary.MAX_SKEW_MILLIS;
    return KnownAiring.repeatedBy(
        found,
        load(
                "channel = ? AND start_ms BETWEEN ? AND ? AND end_ms > ? AND id NOT IN (SELECT id FROM duplicates)",
                detection.channel(),
                from - DetectionSummary.LONGEST_AIRING_MILLIS,
                to,
                from)
            .stream()
            .filter(airing -> !airing.isCorrectedBy(detection))
            .toList());
  }

  /**
   * The id of the detection that counts for this one, which may be itself; empty if it is unknown.
   */
  Optional<String> countedId(String id) {
    return handle
        .select("SELECT counted_id FROM duplicates WHERE id = ?", id)
        .mapTo(String.class)
        .findOne()
        .or(
            () ->
                handle
                    .select("SELECT id FROM detections WHERE id = ?", id)
                    .mapTo(String.class)
                    .findOne());
  }

  Optional<KnownAiring> countedBy(String id) {
    return load("id = ?", id).stream().findFirst();
  }

  /** A rejected detection is too, so that no replay brings its airing back. */
  boolean isSuperseded(String id) {
    return handle
        .select("SELECT superseded <> 0 FROM detections WHERE id = ?", id)
        .mapTo(boolean.class)
        .one();
  }

  private List<KnownAiring> load(String condition, Object... arguments) {
    return summaries("SELECT " + COLUMNS + " FROM detections WHERE " + condition, arguments)
        .stream()
        .map(
            counted ->
                new KnownAiring(
                    counted,
                    summaries(
                        "SELECT " + COLUMNS + " FROM duplicates WHERE counted_id = ?",
                        counted.id())))
        .toList();
  }

  private List<DetectionSummary> summaries(String sql, Object... arguments) {
    return handle.select(sql, arguments).map((row, context) -> summary(row)).list();
  }

  /** A damaged row must not keep its neighbours out, so its other columns stand in for it. */
  private static DetectionSummary summary(ResultSet row) throws SQLException {
    String id = row.getString(1);
    long startMillis = row.getLong(3);
    long endMillis = row.getLong(4);
    DetectionSummary byColumns =
        new DetectionSummary(
            id,
            "unknown",
            row.getString(2),
            List.of(),
            startMillis,
            endMillis,
            startMillis,
            new HeardParts(List.of(new HeardParts.Part(0, (endMillis - startMillis) / 1000.0))),
            row.getBoolean(5));
    try {
      return DetectionSummary.of(Json.read(row.getString(6), Detection.class)).orElse(byColumns);
    } catch (IllegalArgumentException damaged) {
      LOG.error("The stored detection {} is damaged; restore the database from a backup", id);
      return byColumns;
    }
  }
}
