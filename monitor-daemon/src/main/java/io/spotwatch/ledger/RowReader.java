package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Makes of a row the detection as it counts now: with a person's correction, its ad's present
 * details, and nothing from outside the reader's scope. It remembers those details, so it is for
 * one report or request.
 */
final class RowReader {
  private final Database database;
  private final Scope scope;
  private final Map<String, List<Lineage>> lineages = new ConcurrentHashMap<>();

  RowReader(Database database, Scope scope) {
    this.database = database;
    this.scope = scope;
  }

  /** What a query must select for {@link #read}. */
  String columns() {
    return "coalesce(corrected, json) AS counting, advertiser, stored_ms, seq AS row_seq";
  }

  Detection read(ResultSet row) throws SQLException {
    Detection found =
        database.parse(
            row.getString("counting"),
            Detection.class,
            "row " + row.getLong("row_seq") + " of the detections");
    Map<String, String> metadata =
        Lineage.presentMetadata(lineages(found.templateId()), found, row.getLong("stored_ms"));
    // Filters and scopes go by the column, so what is shown must too.
    metadata.remove("advertiser");
    Optional.ofNullable(row.getString("advertiser"))
        .ifPresent(name -> metadata.put("advertiser", name));
    Detection present = metadata.equals(found.metadata()) ? found : found.withMetadata(metadata);
    return scope.isLimited() ? present.forClient(scope.shown(metadata), this::isInScope) : present;
  }

  private boolean isInScope(String templateId) {
    List<Lineage> ads = lineages(templateId);
    return !ads.isEmpty() && scope.includes(ads.get(ads.size() - 1).advertiser());
  }

  private List<Lineage> lineages(String templateId) {
    return lineages.computeIfAbsent(
        templateId, id -> database.read(handle -> Lineage.of(handle, id)));
  }
}
