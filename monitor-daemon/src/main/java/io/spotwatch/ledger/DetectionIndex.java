package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Periods;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jspecify.annotations.Nullable;

/**
 * Answers reports' questions about a great many detections from the indexes, since reading and
 * parsing a row costs twenty times as much.
 */
public final class DetectionIndex {
  /** As the partial index has it, word for word. */
  private static final String HAS_ALTERNATIVES = "instr(json, '\"alternatives\":[\"') > 0";

  private static final String IN_PERIOD =
      "channel = ? AND start_ms >= ? AND start_ms < ? AND superseded = 0";

  /**
   * What the index holds of a detection.
   *
   * @param seq its row
   */
  public record Entry(
      long seq,
      long startMillis,
      String templateId,
      @Nullable String advertiser,
      boolean complete,
      boolean hasAlternatives) {}

  /** What a verdict cites of a detection. */
  public record Citation(String id, double airtimeSeconds) {}

  private final Database database;

  private final RowReader reader;

  DetectionIndex(Database database, RowReader reader) {
    this.reader = reader;
    this.database = database;
  }

  /**
   * A channel's detections of some ads or advertisers, and all that have alternatives, oldest
   * first.
   *
   * @param templateIds null for every ad
   */
  public List<Entry> find(
      String channel,
      Periods.Period period,
      @Nullable Set<String> templateIds,
      Set<String> advertisers) {
    long from = Math.max(1, period.from().toEpochMilli());
    long to = period.to().toEpochMilli();
    return database.read(
        handle -> {
          Set<Long> ambiguous =
              handle
                  .select(
                      "SELECT seq FROM detections INDEXED BY detections_with_alternatives WHERE "
                          + IN_PERIOD
                          + " AND "
                          + HAS_ALTERNATIVES,
                      channel,
                      from,
                      to)
                  .mapTo(long.class)
                  .set();
          Map<String, String> names = new HashMap<>();
          return handle
              .select(
                  """
              SELECT seq, start_ms, template_id, advertiser, complete FROM detections INDEXED BY detections_by_channel
              WHERE %s AND (? OR template_id IN %2$s OR advertiser IN %2$s OR (? AND seq IN %2$s)) ORDER BY start_ms, seq
              """
                      .formatted(IN_PERIOD, Database.JSON_LIST),
                  channel,
                  from,
                  to,
                  templateIds == null,
                  Json.write(Objects.requireNonNullElse(templateIds, Set.of())),
                  Json.write(advertisers),
                  !ambiguous.isEmpty(),
                  Json.write(ambiguous))
              .map(
                  (row, context) -> {
                    long seq = row.getLong(1);
                    String advertiser = row.getString(4);
                    return new Entry(
                        seq,
                        row.getLong(2),
                        names.computeIfAbsent(row.getString(3), name -> name),
                        advertiser == null ? null : names.computeIfAbsent(advertiser, name -> name),
                        row.getBoolean(5),
                        ambiguous.contains(seq));
                  })
              .list();
        });
  }

  public Map<Long, Detection> detections(Collection<Long> rows) {
    return byRow(rows, reader.columns(), (row, context) -> reader.read(row));
  }

  public Map<Long, Citation> citations(Collection<Long> rows) {
    return byRow(
        rows,
        "id, json ->> 'airtimeSeconds'",
        (row, context) -> new Citation(row.getString(2), row.getDouble(3)));
  }

  private <T> Map<Long, T> byRow(Collection<Long> rows, String columns, RowMapper<T> mapper) {
    if (rows.isEmpty()) {
      return Map.of();
    }
    Map<Long, T> found =
        database.read(
            handle ->
                handle
                    .select(
                        "SELECT seq, "
                            + columns
                            + " FROM detections WHERE seq IN "
                            + Database.JSON_LIST,
                        Json.write(rows))
                    .map((row, context) -> Map.entry(row.getLong(1), mapper.map(row, context)))
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    if (!found.keySet().containsAll(rows)) {
      throw new UncheckedIOException(
          new IOException(
              "a detection was replaced by a fuller one while the report was being made; make it again"));
    }
    return found;
  }
}
