package io.spotwatch.ledger;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.ledger.settle.Observation;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jspecify.annotations.Nullable;

/**
 * Reads the airings as they count, a page at a time, so that no reader holds the database for long.
 */
public final class AiringLog {
  private static final int BATCH = 1000;

  /** An airing, by the detection that stands for it. */
  public record Counted(@JsonUnwrapped Detection detection, String airingId, int revision) {}

  /**
   * Some airings.
   *
   * @param next the cursor for those after them; null at the end
   */
  public record Page(List<Counted> items, @Nullable String next) {}

  /**
   * One detection, and what has become of it.
   *
   * @param evidence null if the site keeps no clip of it
   * @param isExpired whether retention has removed its clip
   * @param countedId of the detection that stands for its airing
   * @param original as it was stored, whatever has been said of it or of its ad since
   * @param version what it was matched against, or is reassigned to
   */
  public record Stored(
      Counted airing,
      @Nullable StoredObject evidence,
      boolean isExpired,
      String countedId,
      boolean rejected,
      Detection original,
      Optional<Ads.Version> version) {
    public Detection detection() {
      return airing.detection;
    }

    public boolean superseded() {
      return !countedId.equals(original.id());
    }
  }

  /**
   * A detection with its place in its break.
   *
   * @param position from 1; null where it is not known, and for music
   */
  public record Placed(
      Detection detection, @Nullable Integer position, @Nullable Integer breakSize) {}

  /** What totals need of a detection. */
  public record Airtime(
      String templateId,
      @Nullable String advertiser,
      Instant start,
      boolean complete,
      double seconds,
      @Nullable String detail) {}

  /** Takes the results of a long query, a batch at a time. */
  @FunctionalInterface
  public interface Batches<T> {
    /** Returns whether it wants more. */
    boolean take(List<T> batch) throws IOException;
  }

  private final Database database;
  private final Scope scope;

  /** Every spelling that is stored. */
  private final Supplier<List<String>> advertisers;

  AiringLog(Database database, Scope scope) {
    this(database, scope, () -> database.distinct("airings", "advertiser"));
  }

  private AiringLog(Database database, Scope scope, Supplier<List<String>> advertisers) {
    this.database = database;
    this.scope = scope;
    this.advertisers = advertisers;
  }

  /** For one report, whose many queries need not each find the advertisers again. */
  public AiringLog withPresentAdvertisers() {
    List<String> present = advertisers.get();
    return new AiringLog(database, scope, () -> present);
  }

  /** All ads, whatever the scope. */
  public Ads ads() {
    return database.read(database::settlement).ads();
  }

  public Scope scope() {
    return scope;
  }

  /** One that another detection has replaced is found too, as it was stored. */
  public Optional<Stored> find(String id) {
    Ads ads = ads();
    return database
        .read(
            handle ->
                handle
                    .select(
                        """
                        SELECT a.id, revision, a.json, detection_id, rejected, d.json, evidence_file, stored_ms, evidence_bytes
                        FROM detections d JOIN airings a ON a.seq = airing_seq WHERE d.id = ? ORDER BY d.seq = detection_seq DESC
                        """,
                        id)
                    .map((row, context) -> stored(row, ads))
                    .findFirst())
        .flatMap(found -> found);
  }

  private Optional<Stored> stored(ResultSet row, Ads ads) throws SQLException {
    Detection counting =
        database.parse(row.getString(3), Detection.class, "the airing " + row.getString(1));
    Detection original =
        database.parse(
            row.getString(6), Detection.class, "a detection of the airing " + row.getString(1));
    Detection shown = counting.id().equals(original.id()) ? counting : original;
    if (!scope.includes(counting.advertiser()) || !scope.includes(shown.advertiser())) {
      return Optional.empty();
    }
    return Optional.of(
        new Stored(
            new Counted(shown(shown), row.getString(1), row.getInt(2)),
            database.clip(row.getString(7)),
            row.getString(7) == null && row.getLong(9) > 0,
            row.getString(4),
            row.getBoolean(5),
            original,
            "reassigned".equals(shown.reviewed())
                ? ads.matchedBy(shown, Instant.MAX)
                : ads.matchedBy(original, Instant.ofEpochMilli(row.getLong(8)))));
  }

  /** Those of some detections whose stills are kept. */
  public Set<String> withStills(List<String> ids) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT id FROM detections WHERE id IN "
                        + Database.JSON_LIST
                        + " AND evidence_file IS NOT NULL AND json LIKE '%\"stills\":%'",
                    Json.write(ids))
                .mapTo(String.class)
                .set());
  }

  /** The row of the airing that a detection is of, as {@link VerdictFacts} gives it. */
  public Optional<Long> rowOf(String detectionId) {
    return database.read(
        handle ->
            handle
                .select("SELECT airing_seq FROM detections WHERE id = ?", detectionId)
                .mapTo(long.class)
                .findFirst());
  }

  /**
   * The newest after a cursor, or from the very newest if it is null.
   *
   * @throws InputException if the cursor is not one of ours
   */
  public Page newestFirst(AiringFilter filter, @Nullable String cursor, int limit) {
    return page(query(filter, false), cursor, limit);
  }

  /** The same, of those that no person has looked at and that may be wrong, the likeliest first. */
  public Page inDoubt(AiringFilter filter, @Nullable String cursor, int limit) {
    return page(query(filter, false).inDoubt(), cursor, limit);
  }

  public long count(AiringFilter filter) {
    return query(filter, true).count();
  }

  /** Every match, oldest first, in flat memory. */
  public Iterable<Detection> oldestFirst(AiringFilter filter) {
    return () ->
        new Iterator<>() {
          private final AiringQuery query = query(filter, true);
          private Page page = page(query, null, BATCH);
          private int at;

          @Override
          public boolean hasNext() {
            if (at == page.items.size() && page.next != null) {
              page = page(query, page.next, BATCH);
              at = 0;
            }
            return at < page.items.size();
          }

          @Override
          public Detection next() {
            if (!hasNext()) {
              throw new NoSuchElementException();
            }
            return page.items.get(at++).detection;
          }
        };
  }

  /** The detections of a channel that reach into a period, oldest first. */
  public List<Detection> overlapping(String channel, Instant from, Instant to) {
    List<Detection> found = new ArrayList<>();
    oldestFirst(AiringFilter.on(channel, from.minusMillis(Observation.LONGEST_AIRING_MILLIS), to))
        .forEach(found::add);
    found.removeIf(detection -> detection.end() == null || !detection.end().isAfter(from));
    return found;
  }

  /**
   * Every match that has a time, oldest first. A break is made of every ad in it, whether or not
   * the filter wants them all.
   */
  public void inBreaks(AiringFilter filter, Duration breakGap, Batches<Placed> batches)
      throws IOException {
    inBatches(
        filter,
        "json, music",
        (row, context) -> new BreakFinder.Wanted(read(row), row.getBoolean("music")),
        batch -> batches.take(new BreakFinder(database, breakGap).place(batch)));
  }

  /**
   * The same matches as {@link #inBreaks}, at a fraction of the cost, each with one of its ad's
   * details if that is named.
   */
  public void airtimes(AiringFilter filter, @Nullable String detail, Batches<Airtime> batches)
      throws IOException {
    Map<String, Optional<String>> values = new HashMap<>();
    inBatches(
        filter,
        "template_id, advertiser, complete, airtime_seconds"
            + (detail == null ? "" : ", json_extract(json, '$.metadata')"),
        (row, context) ->
            new Airtime(
                row.getString(3),
                row.getString(4),
                Instant.ofEpochMilli(row.getLong(1)),
                row.getBoolean(5),
                row.getDouble(6),
                detail == null
                    ? null
                    : values
                        .computeIfAbsent(
                            row.getString(7),
                            json ->
                                Optional.ofNullable(
                                    Json.read(json, JsonNode.class).path(detail).textValue()))
                        .orElse(null)),
        batch -> batches.take(batch.stream().map(AiringQuery.Row::value).toList()));
  }

  /** They know no scope, so a log that has one has none. */
  public VerdictFacts verdictFacts() {
    if (scope.isLimited()) {
      throw new IllegalStateException("they would reach beyond the scope");
    }
    return new VerdictFacts(database);
  }

  /** Within a scope there are none; the library's history has the ids of its ads. */
  public List<String> templateIds() {
    return scope.isLimited() ? List.of() : database.distinct("airings", "template_id");
  }

  public List<String> channels() {
    return database.distinct("airings", "channel");
  }

  public List<String> advertisers() {
    return advertisers.get().stream().filter(scope::includes).toList();
  }

  private <T> void inBatches(
      AiringFilter filter, String columns, RowMapper<T> mapper, Batches<AiringQuery.Row<T>> batches)
      throws IOException {
    AiringQuery query = query(filter, true).timed();
    String cursor = null;
    do {
      List<AiringQuery.Row<T>> batch = query.rows(cursor, BATCH, columns, mapper);
      cursor = batches.take(batch) && batch.size() == BATCH ? batch.get(BATCH - 1).cursor() : null;
    } while (cursor != null);
  }

  private AiringQuery query(AiringFilter filter, boolean ascending) {
    return new AiringQuery(database, scope, advertisers, filter, ascending);
  }

  private Page page(AiringQuery query, @Nullable String cursor, int limit) {
    List<AiringQuery.Row<Counted>> found =
        query.rows(
            cursor,
            limit + 1,
            "id, revision, json",
            (row, context) -> new Counted(read(row), row.getString(3), row.getInt(4)));
    return new Page(
        found.stream().limit(limit).map(AiringQuery.Row::value).toList(),
        found.size() > limit ? found.get(limit - 1).cursor() : null);
  }

  private Detection read(ResultSet row) throws SQLException {
    return shown(
        database.parse(
            row.getString("json"), Detection.class, "row " + row.getLong(2) + " of the airings"));
  }

  private Detection shown(Detection found) {
    return scope.isLimited()
        ? found.forClient(
            scope.shown(found.metadata()),
            id -> ads().ofTemplate(id).filter(ad -> scope.includes(ad.advertiser())).isPresent())
        : found;
  }
}
