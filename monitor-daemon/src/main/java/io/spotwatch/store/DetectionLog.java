package io.spotwatch.store;

import io.spotwatch.event.Detection;
import io.spotwatch.event.DetectionSummary;
import io.spotwatch.io.InputException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads stored detections, a page at a time, so that no reader holds the database for long. */
public final class DetectionLog {
  private static final int BATCH = 1000;

  /**
   * Some detections.
   *
   * @param next the cursor for those after them; null at the end
   */
  public record Page(List<Detection> items, @Nullable String next) {}

  /**
   * One detection, and what has become of it.
   *
   * @param evidence null if it never had any, or retention has removed it
   */
  public record Stored(Detection detection, @Nullable Path evidence, boolean superseded) {}

  private record Row(long startMillis, long seq, String json) {}

  private final Database database;

  DetectionLog(Database database) {
    this.database = database;
  }

  /** A duplicate from another receiver is found too, as superseded and with no evidence. */
  public Optional<Stored> find(String id) {
    return findCounted(id).or(() -> findDuplicate(id));
  }

  private Optional<Stored> findDuplicate(String id) {
    return database.read(
        handle ->
            handle
                .select("SELECT json FROM duplicates WHERE id = ?", id)
                .map(
                    (row, context) ->
                        new Stored(
                            database.parse(
                                row.getString(1), Detection.class, "the detection " + id),
                            null,
                            true))
                .findOne());
  }

  private Optional<Stored> findCounted(String id) {
    return database.read(
        handle ->
            handle
                .select("SELECT json, evidence_file, superseded FROM detections WHERE id = ?", id)
                .map(
                    (row, context) ->
                        new Stored(
                            database.parse(
                                row.getString(1), Detection.class, "the detection " + id),
                            row.getString(2) == null
                                ? null
                                : DataFolder.evidenceIn(database.folder())
                                    .resolve(row.getString(2)),
                            row.getBoolean(3)))
                .findOne());
  }

  /**
   * The newest detections after a cursor, or from the very newest if it is null.
   *
   * @throws InputException if the cursor is not one of ours
   */
  public Page newestFirst(DetectionFilter filter, @Nullable String cursor, int limit) {
    return page(filter, cursor, limit, false);
  }

  /** Every match, oldest first, in flat memory. */
  public Iterable<Detection> oldestFirst(DetectionFilter filter) {
    return () ->
        new Iterator<>() {
          private Page page = page(filter, null, BATCH, true);
          private int at;

          @Override
          public boolean hasNext() {
            if (at == page.items.size() && page.next != null) {
              page = page(filter, page.next, BATCH, true);
              at = 0;
            }
            return at < page.items.size();
          }

          @Override
          public Detection next() {
            if (!hasNext()) {
              throw new NoSuchElementException();
            }
            return page.items.get(at++);
          }
        };
  }

  /** The detections of a channel that reach into a period, oldest first. */
  public List<Detection> overlapping(String channel, Instant from, Instant to) {
    List<Detection> found = new ArrayList<>();
    oldestFirst(
            DetectionFilter.on(channel, from.minusMillis(AiringIndex.LONGEST_AIRING_MILLIS), to))
        .forEach(found::add);
    found.removeIf(detection -> detection.end() == null || !detection.end().isAfter(from));
    return found;
  }

  /**
   * Whether one of a detection's duplicates could as well be the same ad again, which only the
   * other host heard. Times cannot tell for an ad that is not much longer than the hosts' clocks
   * may differ.
   */
  public boolean mayHideRepeat(Detection detection) {
    if (detection.airtimeSeconds() * 1000 >= 2 * DetectionSummary.MAX_SKEW_MILLIS) {
      return false;
    }
    return database.read(
        handle ->
            handle.select("PRAGMA user_version").mapTo(int.class).one() > 1
                && new AiringIndex(handle)
                    .countedBy(detection.id())
                    .filter(
                        airing ->
                            airing.duplicates().stream()
                                .anyMatch(airing.counted()::mayBeNeighbourOf))
                    .isPresent());
  }

  public List<String> channels() {
    return database.distinct("detections", "channel");
  }

  public List<String> advertisers() {
    return database.distinct("detections", "advertiser");
  }

  private Page page(DetectionFilter filter, @Nullable String cursor, int limit, boolean ascending) {
    Map<String, @Nullable Object> conditions = new LinkedHashMap<>();
    conditions.put("channel = ?", filter.channel());
    conditions.put("advertiser = ?", filter.advertiser());
    conditions.put("template_id = ?", filter.templateId());
    conditions.put("complete = ?", filter.complete());
    long from = filter.from() == null ? Long.MIN_VALUE : filter.from().toEpochMilli();
    long to = filter.to() == null ? Long.MAX_VALUE : filter.to().toEpochMilli() - 1;
    if (cursor != null) {
      MatchResult place =
          Pattern.compile("^(-?\\d{1,18})_(\\d{1,18})$")
              .matcher(cursor)
              .results()
              .findFirst()
              .orElseThrow(
                  () ->
                      new InputException(
                          "the cursor is not one that this API gave; pass a page's \"next\" unchanged"));
      long startMillis = Long.parseLong(place.group(1));
      // The cursor narrows the range itself, so that the index is entered at the right place.
      from = ascending ? Math.max(from, startMillis) : from;
      to = ascending ? to : Math.min(to, startMillis);
      conditions.put(
          "(start_ms <> " + startMillis + " OR seq " + (ascending ? ">" : "<") + " ?)",
          Long.parseLong(place.group(2)));
    }
    conditions.put("start_ms >= ?", from);
    conditions.put("start_ms <= ?", to);
    conditions.values().removeIf(Objects::isNull);
    String index =
        filter.templateId() != null
            ? "template"
            : filter.channel() != null
                ? "channel"
                : filter.advertiser() != null ? "advertiser" : "time";
    String sql =
        "SELECT start_ms, seq, json FROM detections INDEXED BY detections_by_%s WHERE superseded = 0 AND %s ORDER BY start_ms %3$s, seq %3$s LIMIT %4$s"
            .formatted(
                index,
                String.join(" AND ", conditions.keySet()),
                ascending ? "ASC" : "DESC",
                limit + 1);
    List<Row> rows =
        database.read(
            handle ->
                handle
                    .select(sql, conditions.values().toArray())
                    .map(
                        (row, context) -> new Row(row.getLong(1), row.getLong(2), row.getString(3)))
                    .list());
    return new Page(
        rows.stream()
            .limit(limit)
            .map(
                row ->
                    database.parse(
                        row.json, Detection.class, "row " + row.seq + " of the detections"))
            .toList(),
        rows.size() > limit
            ? rows.get(limit - 1).startMillis + "_" + rows.get(limit - 1).seq
            : null);
  }
}
