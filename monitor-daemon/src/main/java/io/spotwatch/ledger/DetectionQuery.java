package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jspecify.annotations.Nullable;

/** The SQL for one page of detections, which enters an index at the right place. */
final class DetectionQuery {
  /** As the partial index has it, word for word. */
  private static final String IN_DOUBT =
      "correction_id IS NULL AND (NOT complete OR iif(json_valid(json), json ->> 'confidence' < 0.7, 0))";

  private static final Pattern CURSOR = Pattern.compile("^(-?\\d{1,18})_(\\d{1,18})$");

  /** A result, and its place in the order. */
  record Row<T>(long startMillis, long seq, T value) {
    String cursor() {
      return startMillis + "_" + seq;
    }
  }

  private final Database database;
  private final DetectionFilter filter;
  private final boolean ascending;
  private final String index;
  private final Map<String, @Nullable Object> conditions = new LinkedHashMap<>();

  DetectionQuery(
      Database database,
      Scope scope,
      DetectionFilter filter,
      boolean ascending,
      boolean onlyInDoubt) {
    this.database = database;
    this.filter = filter;
    this.ascending = ascending;
    conditions.put("channel = ?", filter.channel());
    conditions.put("complete = ?", filter.complete());
    conditions.put(IN_DOUBT + " AND superseded = ?", onlyInDoubt ? 0 : null);
    if (filter.templateId() != null) {
      among("template_id", templateIds(filter.templateId()));
    }
    String advertiser = filter.advertiser();
    if (advertiser != null || scope.isLimited()) {
      // SQLite ignores the case of ASCII letters alone.
      among(
          "advertiser",
          database.distinct("detections", "advertiser").stream()
              .filter(
                  name ->
                      scope.includes(name)
                          && (advertiser == null || advertiser.equalsIgnoreCase(name)))
              .toList());
    }
    index =
        onlyInDoubt
            ? "in_doubt"
            : filter.templateId() != null
                ? "by_template"
                : filter.channel() != null
                    ? "by_channel"
                    : advertiser != null || scope.isLimited() ? "by_advertiser" : "by_time";
  }

  /**
   * The rows after a cursor, or from the first if it is null.
   *
   * @param columns they follow start_ms and seq
   */
  <T> List<Row<T>> rows(@Nullable String cursor, int limit, String columns, RowMapper<T> mapper) {
    Map<String, @Nullable Object> all = new LinkedHashMap<>(conditions);
    long from = filter.from() == null ? Long.MIN_VALUE : filter.from().toEpochMilli();
    long to = filter.to() == null ? Long.MAX_VALUE : filter.to().toEpochMilli() - 1;
    if (cursor != null) {
      MatchResult place =
          CURSOR
              .matcher(cursor)
              .results()
              .findFirst()
              .orElseThrow(
                  () ->
                      new InputException(
                          "the cursor is not one that this API gave; pass a page's \"next\" unchanged"));
      long startMillis = Long.parseLong(place.group(1));
      from = ascending ? Math.max(from, startMillis) : from;
      to = ascending ? to : Math.min(to, startMillis);
      all.put(
          "(start_ms <> " + startMillis + " OR seq " + (ascending ? ">" : "<") + " ?)",
          Long.parseLong(place.group(2)));
    }
    all.put("start_ms >= ?", from);
    all.put("start_ms <= ?", to);
    all.values().removeIf(Objects::isNull);
    String sql =
        "SELECT start_ms, seq, %s FROM detections INDEXED BY detections_%s WHERE superseded = 0 AND %s ORDER BY start_ms %4$s, seq %4$s LIMIT %5$s"
            .formatted(
                columns,
                index,
                String.join(" AND ", all.keySet()),
                ascending ? "ASC" : "DESC",
                limit);
    return database.read(
        handle ->
            handle
                .select(sql, all.values().toArray())
                .map(
                    (row, context) ->
                        new Row<>(row.getLong(1), row.getLong(2), mapper.map(row, context)))
                .list());
  }

  /** With one value, the index gives the rows in order and nothing is sorted. */
  private void among(String column, List<String> values) {
    if (values.size() == 1) {
      conditions.put(column + " = ?", values.get(0));
    } else {
      conditions.put(column + " IN " + Database.JSON_LIST, Json.write(values));
    }
  }

  /** The id as it is written, or if no ad has that, in any case. */
  private List<String> templateIds(String written) {
    boolean exists =
        database.read(
            handle ->
                handle
                    .select(
                        "SELECT EXISTS (SELECT 1 FROM detections WHERE template_id = ?) OR EXISTS (SELECT 1 FROM template_periods WHERE template_id = ?)",
                        written,
                        written)
                    .mapTo(boolean.class)
                    .one());
    return exists
        ? List.of(written)
        : database.distinct("detections", "template_id").stream()
            .filter(written::equalsIgnoreCase)
            .toList();
  }
}
