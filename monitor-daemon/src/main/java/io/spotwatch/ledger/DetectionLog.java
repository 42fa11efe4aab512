package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.DetectionSummary;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;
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
  public record Stored(
      Detection detection, @Nullable Path evidence, boolean superseded, boolean rejected) {}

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
      double seconds) {}

  /** Takes the results of a long query, a batch at a time. */
  @FunctionalInterface
  public interface Batches<T> {
    /** Returns whether it wants more. */
    boolean take(List<T> batch) throws IOException;
  }

  private final Database database;
  private final Scope scope;
  private final RowReader rows;

  DetectionLog(Database database, Scope scope) {
    this.database = database;
    this.scope = scope;
    rows = new RowReader(database, scope);
  }

  /** A duplicate from another receiver is found too, as superseded and with no evidence. */
  public Optional<Stored> find(String id) {
    return findCounted(id)
        .or(() -> scope.isLimited() ? Optional.empty() : findDuplicate(id))
        .filter(stored -> scope.includes(stored.detection.advertiser()));
  }

  /**
   * A detection as it was stored, whatever has been said of it or of its ad since. Within a scope
   * there is none.
   */
  public Optional<Detection> original(String id) {
    return find(id)
        .filter(any -> !scope.isLimited())
        .map(
            stored ->
                database
                    .read(
                        handle ->
                            handle
                                .select("SELECT json FROM detections WHERE id = ?", id)
                                .mapTo(String.class)
                                .findOne())
                    .map(json -> database.parse(json, Detection.class, "the detection " + id))
                    .orElse(stored.detection));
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
                            true,
                            false))
                .findOne());
  }

  private Optional<Stored> findCounted(String id) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT id, evidence_file, superseded, "
                        + rows.columns()
                        + " FROM detections WHERE id = ?",
                    id)
                .map(
                    (row, context) ->
                        new Stored(
                            rows.read(row),
                            row.getString(2) == null
                                ? null
                                : DataFolder.evidenceIn(database.folder())
                                    .resolve(row.getString(2)),
                            (row.getInt(3) & 1) != 0,
                            (row.getInt(3) & CorrectionLog.REJECTED) != 0))
                .findOne());
  }

  /**
   * The newest detections after a cursor, or from the very newest if it is null.
   *
   * @throws InputException if the cursor is not one of ours
   */
  public Page newestFirst(DetectionFilter filter, @Nullable String cursor, int limit) {
    return page(query(filter, false), cursor, limit);
  }

  /** The same, of those that no person has looked at and that are incomplete, ambiguous or weak. */
  public Page inDoubt(DetectionFilter filter, @Nullable String cursor, int limit) {
    return page(new DetectionQuery(database, scope, filter, false, true), cursor, limit);
  }

  /** Every match, oldest first, in flat memory. */
  public Iterable<Detection> oldestFirst(DetectionFilter filter) {
    return () ->
        new Iterator<>() {
          private final DetectionQuery query = query(filter, true);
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
            return page.items.get(at++);
          }
        };
  }

  /** The detections of a channel that reach into a period, oldest first. */
  public List<Detection> overlapping(String channel, Instant from, Instant to) {
    List<Detection> found = new ArrayList<>();
    oldestFirst(
            DetectionFilter.on(
                channel, from.minusMillis(DetectionSummary.LONGEST_AIRING_MILLIS), to))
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
            new AiringIndex(handle)
                .countedBy(detection.id())
                .filter(
                    airing ->
                        airing.duplicates().stream().anyMatch(airing.counted()::mayBeNeighbourOf))
                .isPresent());
  }

  /**
   * Every match that has a time, oldest first. A break is made of every ad in it, whether or not
   * the filter wants them all.
   */
  public void inBreaks(
      DetectionFilter filter, Set<String> music, Duration breakGap, Batches<Placed> batches)
      throws IOException {
    inBatches(
        filter,
        rows.columns(),
        (row, context) -> rows.read(row),
        batch ->
            batches.take(
                database.read(
                    handle -> {
                      try (BreakFinder breaks = new BreakFinder(handle, music, breakGap)) {
                        List<Placed> placed = new ArrayList<>();
                        for (DetectionQuery.Row<Detection> row : batch) {
                          placed.add(
                              music.contains(row.value().templateId())
                                  ? new Placed(row.value(), null, null)
                                  : breaks.place(row.seq(), row.value()));
                        }
                        return placed;
                      } catch (SQLException failure) {
                        throw new UnableToExecuteStatementException(failure, null);
                      }
                    })));
  }

  /** The same matches as {@link #inBreaks}, at a fraction of the cost. */
  public void airtimes(DetectionFilter filter, Batches<Airtime> batches) throws IOException {
    inBatches(
        filter,
        "template_id, advertiser, complete, json ->> 'airtimeSeconds'",
        (row, context) ->
            new Airtime(
                row.getString(3),
                row.getString(4),
                Instant.ofEpochMilli(row.getLong(1)),
                row.getBoolean(5),
                row.getDouble(6)),
        batch -> batches.take(batch.stream().map(DetectionQuery.Row::value).toList()));
  }

  /** It knows no scope, so a log that has one has no index. */
  public DetectionIndex index() {
    if (scope.isLimited()) {
      throw new IllegalStateException("the index would reach beyond the scope");
    }
    return new DetectionIndex(database, rows);
  }

  /** Within a scope there are none; the library's history has the ids of its ads. */
  public List<String> templateIds() {
    return scope.isLimited() ? List.of() : database.distinct("detections", "template_id");
  }

  public List<String> channels() {
    return database.distinct("detections", "channel");
  }

  public List<String> advertisers() {
    return database.distinct("detections", "advertiser").stream().filter(scope::includes).toList();
  }

  private <T> void inBatches(
      DetectionFilter filter,
      String columns,
      RowMapper<T> mapper,
      Batches<DetectionQuery.Row<T>> batches)
      throws IOException {
    // A recording with no known start is stored at time 0.
    DetectionFilter timed =
        new DetectionFilter(
            filter.channel(),
            filter.advertiser(),
            filter.templateId(),
            Collections.max(
                List.of(
                    Objects.requireNonNullElse(filter.from(), Instant.EPOCH),
                    Instant.ofEpochMilli(1))),
            filter.to(),
            filter.complete());
    DetectionQuery query = query(timed, true);
    String cursor = null;
    do {
      List<DetectionQuery.Row<T>> batch = query.rows(cursor, BATCH, columns, mapper);
      cursor = batches.take(batch) && batch.size() == BATCH ? batch.get(BATCH - 1).cursor() : null;
    } while (cursor != null);
  }

  private DetectionQuery query(DetectionFilter filter, boolean ascending) {
    return new DetectionQuery(database, scope, filter, ascending, false);
  }

  private Page page(DetectionQuery query, @Nullable String cursor, int limit) {
    List<DetectionQuery.Row<Detection>> found =
        query.rows(cursor, limit + 1, rows.columns(), (row, context) -> rows.read(row));
    return new Page(
        found.stream().limit(limit).map(DetectionQuery.Row::value).toList(),
        found.size() > limit ? found.get(limit - 1).cursor() : null);
  }
}
