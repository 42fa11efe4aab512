package io.spotwatch.ledger;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The events that are stored and not yet published, in order. The disk bounds it: a detection is
 * never dropped, and of signals only the newest are kept.
 */
public final class Outbox {
  static final int MAX_SIGNALS = 100_000;

  /** How long an entry that the broker would not take is set aside. */
  static final Duration RETRY_REFUSED = Duration.ofMinutes(1);

  /** What an entry holds, which decides its topic. */
  public enum Kind {
    DETECTION,

    /**
     * A detection that is outside its ad's flight, or of a rejected airing. Only the writer of the
     * airings needs it.
     */
    WITHHELD,
    SIGNAL,
    COVERAGE,
    CANDIDATE,
    CORRECTION
  }

  /** An event waiting to be published, with its clip if it has any. */
  public record Entry(
      long seq, Kind kind, String channel, String json, @Nullable StoredObject evidence) {
    Entry withJson(String other) {
      return new Entry(seq, kind, channel, other, evidence);
    }
  }

  /**
   * The unpublished entries, which hold back the commit of offsets.
   *
   * @param newestSeq the number of the newest entry; 0 if there is none
   * @param oldestSeqs of each channel's unpublished detections; under "", of the times heard
   */
  public record Backlog(long newestSeq, Map<String, Long> oldestSeqs) {
    /** Whether all that these channels had stored up to an entry has been published. */
    public boolean isPublishedThrough(long seq, Set<String> channels) {
      return Stream.concat(Stream.of(""), channels.stream())
          .allMatch(channel -> oldestSeqs.getOrDefault(channel, Long.MAX_VALUE) > seq);
    }
  }

  private final Database database;
  private final Clock clock;
  private final Wakeup wakeup = new Wakeup();

  Outbox(Database database, Clock clock) {
    this.database = database;
    this.clock = clock;
  }

  /** How many detections and signals are waiting. */
  public long depth() {
    return number("SELECT count(*) FROM outbox WHERE kind <> 'COVERAGE'");
  }

  /** How long the oldest unpublished detection has been stored; zero if there is none. */
  public Duration oldestAge() {
    long storedMillis =
        number(
            "SELECT stored_ms FROM outbox CROSS JOIN detections WHERE detections.seq = detection_seq ORDER BY outbox.seq LIMIT 1");
    return Duration.ofMillis(
        storedMillis == 0 ? 0 : Math.max(0, clock.now().toEpochMilli() - storedMillis));
  }

  public Backlog backlog() {
    long newestSeq = number("SELECT coalesce(max(seq), 0) FROM outbox");
    return new Backlog(
        newestSeq,
        database.read(
            handle ->
                handle
                    .select(
                        """
                        SELECT channel, min(seq) FROM outbox
                        WHERE kind = 'DETECTION' OR (kind = 'COVERAGE' AND retry_ms = 0) GROUP BY channel
                        """)
                    .map((row, context) -> Map.entry(row.getString(1), row.getLong(2)))
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))));
  }

  boolean add(
      Handle transaction, Kind kind, String channel, @Nullable Long detectionRow, String json) {
    return transaction.execute(
            "INSERT INTO outbox (kind, channel, detection_seq, json) VALUES (?, ?, ?, ?)",
            kind.name(),
            channel,
            detectionRow,
            json)
        == 1;
  }

  /** Signalled when something is added. */
  Wakeup wakeup() {
    return wakeup;
  }

  /** How many detections and signals were set aside, or are of a kind whose topic is refused. */
  long refused(Set<Kind> refusedKinds) {
    return number(
        "SELECT count(*) FROM outbox WHERE kind <> 'COVERAGE' AND (retry_ms > 0 OR kind IN "
            + sqlList(refusedKinds)
            + ")");
  }

  /** The oldest entries that are not set aside, and not of the {@code held} kinds. */
  List<Entry> due(int limit, Set<Kind> held) {
    long nowMillis = clock.now().toEpochMilli();

    // A time further ahead than any retry means that the clock has been set back.
    String sql =
        """
        SELECT o.seq, o.kind, o.channel, o.json, d.evidence_file
        FROM outbox o LEFT JOIN detections d ON d.seq = o.detection_seq
        WHERE o.retry_ms NOT BETWEEN ? AND ? AND o.kind NOT IN %s ORDER BY o.seq LIMIT ?
        """
            .formatted(sqlList(held));
    return database.read(
        handle ->
            handle
                .select(sql, nowMillis + 1, nowMillis + RETRY_REFUSED.toMillis(), limit)
                .map(
                    (row, context) ->
                        new Entry(
                            row.getLong(1),
                            Kind.valueOf(row.getString(2)),
                            row.getString(3),
                            row.getString(4),
                            database.clip(row.getString(5))))
                .list());
  }

  /** When the detections before an entry that are still unpublished aired, by channel. */
  Map<String, Periods> unpublishedAiringsBefore(long seq) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT d.channel, origin_ms, end_ms FROM outbox o CROSS JOIN detections d WHERE d.seq = detection_seq AND o.seq < ?",
                    seq)
                .map(
                    (row, context) ->
                        Map.entry(
                            row.getString(1),
                            Periods.between(
                                Instant.ofEpochMilli(row.getLong(2)),
                                Instant.ofEpochMilli(row.getLong(3)))))
                .collect(
                    Collectors.toMap(
                        Map.Entry::getKey,
                        Map.Entry::getValue,
                        (a, b) -> Periods.union(Stream.of(a, b)))));
  }

  /** Deletes the finished entries, and defers the others with their JSON as given. */
  void settle(List<Entry> done, List<Entry> setAside) throws IOException {
    long retryMillis = clock.now().plus(RETRY_REFUSED).toEpochMilli();
    database.write(
        Lock.on("outbox"),
        handle -> {
          handle.execute(
              "DELETE FROM outbox WHERE seq IN " + Database.NUMBER_LIST,
              Json.write(done.stream().map(Entry::seq).toList()));
          setAside.forEach(
              entry ->
                  handle.execute(
                      "UPDATE outbox SET retry_ms = ?, json = ? WHERE seq = ?",
                      retryMillis,
                      entry.json,
                      entry.seq));
          return true;
        });
  }

  /** Drops the oldest signals beyond the limit, and returns how many. */
  int trimSignals() throws IOException {
    long newestDropped =
        number(
            "SELECT seq FROM outbox WHERE kind = 'SIGNAL' ORDER BY seq DESC LIMIT 1 OFFSET "
                + MAX_SIGNALS);
    return newestDropped == 0
        ? 0
        : database.write(
            Lock.on("outbox"),
            handle ->
                handle.execute(
                    "DELETE FROM outbox WHERE kind = 'SIGNAL' AND seq <= ?", newestDropped));
  }

  /** The one number that a query gives; 0 if it gives none. */
  private long number(String sql) {
    return database.read(handle -> handle.select(sql).mapTo(long.class).findOne().orElse(0L));
  }

  private static String sqlList(Set<Kind> kinds) {
    return kinds.stream()
        .map(kind -> ", '" + kind + "'")
        .collect(Collectors.joining("", "(''", ")"));
  }
}
