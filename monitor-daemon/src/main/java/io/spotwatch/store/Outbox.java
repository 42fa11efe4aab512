package io.spotwatch.store;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The events that are stored and not yet delivered, in order. */
public final class Outbox {
  /** What an entry holds, which decides its topic. */
  public enum Kind {
    DETECTION,
    SIGNAL,
    COVERAGE
  }

  /** An event waiting to be delivered, with the file of its evidence if it has any. */
  public record Entry(long seq, Kind kind, String channel, String json, @Nullable Path evidence) {}

  private final Database database;
  private final Path evidenceFolder;
  private final Semaphore news = new Semaphore(0);

  Outbox(Database database, Path evidenceFolder) {
    this.database = database;
    this.evidenceFolder = evidenceFolder;
  }

  /** How many detections and signals are waiting. */
  public long depth() {
    return database.read(
        handle ->
            handle
                .select("SELECT count(*) FROM outbox WHERE kind <> 'COVERAGE'")
                .mapTo(long.class)
                .one());
  }

  /** How many of the entries were refused and are waiting for another try. */
  public long refused() {
    return database.read(
        handle ->
            handle
                .select("SELECT count(*) FROM outbox WHERE retry_ms > 0")
                .mapTo(long.class)
                .one());
  }

  /** The number of the newest entry; 0 if there is none. */
  public long newest() {
    return database.read(
        handle ->
            handle.select("SELECT coalesce(max(seq), 0) FROM outbox").mapTo(long.class).one());
  }

  /** Whether every detection up to an entry has been delivered. */
  public boolean isDeliveredThrough(long seq) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT 1 FROM outbox WHERE seq <= ? AND detection_id IS NOT NULL AND retry_ms = 0 LIMIT 1",
                    seq)
                .mapTo(int.class)
                .findOne()
                .isEmpty());
  }

  boolean add(
      Handle transaction, Kind kind, String channel, @Nullable String detectionId, String json) {
    return transaction.execute(
            "INSERT INTO outbox (kind, channel, detection_id, json) VALUES (?, ?, ?, ?)",
            kind.name(),
            channel,
            detectionId,
            json)
        == 1;
  }

  void wake() {
    news.release();
  }

  void awaitNews(Duration limit) throws InterruptedException {
    if (news.tryAcquire(limit.toMillis(), TimeUnit.MILLISECONDS)) {
      news.drainPermits();
    }
  }

  List<Entry> due(int limit) {
    return database.read(
        handle ->
            handle
                .select(
                    """
                    SELECT o.seq, o.kind, o.channel, o.json, d.evidence_file
                    FROM outbox o LEFT JOIN detections d ON d.id = o.detection_id
                    WHERE o.retry_ms <= ? ORDER BY o.seq LIMIT ?
                    """,
                    System.currentTimeMillis(),
                    limit)
                .map(
                    (row, context) ->
                        new Entry(
                            row.getLong(1),
                            Kind.valueOf(row.getString(2)),
                            row.getString(3),
                            row.getString(4),
                            row.getString(5) == null
                                ? null
                                : evidenceFolder.resolve(row.getString(5))))
                .list());
  }

  /** Removes what was delivered and postpones what was refused. */
  void settle(List<Entry> delivered, List<Entry> refused, Duration retryAfter) throws IOException {
    database.write(
        handle -> {
          delivered.forEach(entry -> handle.execute("DELETE FROM outbox WHERE seq = ?", entry.seq));
          long retryMillis = System.currentTimeMillis() + retryAfter.toMillis();
          refused.forEach(
              entry ->
                  handle.execute(
                      "UPDATE outbox SET retry_ms = ? WHERE seq = ?", retryMillis, entry.seq));
          return true;
        });
  }
}
