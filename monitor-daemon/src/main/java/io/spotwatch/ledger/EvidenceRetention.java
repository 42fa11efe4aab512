package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;

/**
 * Removes old evidence, oldest first, and never any that is still to be published. Detections stay.
 *
 * @param maxAge counted from when the evidence was stored
 * @param maxBytes of all evidence together
 */
public record EvidenceRetention(Duration maxAge, long maxBytes) {
  public static final EvidenceRetention DEFAULT =
      new EvidenceRetention(Duration.ofDays(90), Long.MAX_VALUE);

  private static final int BATCH = 500;

  private record Kept(long seq, String file, long bytes, long storedMillis, String json) {}

  /** Applies the limits as of {@code now}, and returns how many clips went. */
  int apply(Database database, Instant now) throws IOException {

    long cutOffMillis = now.minus(maxAge).toEpochMilli();
    long excessBytes = maxBytes == Long.MAX_VALUE ? 0 : totalBytes(database) - maxBytes;
    int removed = 0;
    while (true) {
      List<Kept> gone = new ArrayList<>();
      for (Kept clip : oldestPublished(database)) {
        if (clip.storedMillis >= cutOffMillis && excessBytes <= 0) {
          break;
        }
        excessBytes -= clip.bytes;
        gone.add(clip);
      }
      if (gone.isEmpty()) {
        sweep(database, LocalDate.ofInstant(now, ZoneOffset.UTC).minusDays(1));
        return removed;
      }
      // The files go first: that works on a full disk, and leaves none without its row.
      database.objects.delete(
          gone.stream()
              .flatMap(clip -> EvidenceFolder.keysOf(clip.file, clip.json).stream())
              .toList());
      removed +=
          database.write(
              Lock.AIRINGS,
              handle ->
                  handle.execute(
                      "UPDATE detections SET evidence_file = NULL WHERE seq IN "
                          + Database.NUMBER_LIST,
                      Json.write(gone.stream().map(Kept::seq).toList())));
    }
  }

  private static long totalBytes(Database database) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT coalesce(sum(evidence_bytes), 0) FROM detections WHERE evidence_file IS NOT NULL")
                .mapTo(long.class)
                .one());
  }

  private static List<Kept> oldestPublished(Database database) {
    return database.read(
        handle ->
            handle
                .select(
                    """
                    SELECT seq, evidence_file, evidence_bytes, stored_ms, json FROM detections
                    WHERE evidence_file IS NOT NULL AND NOT EXISTS (SELECT 1 FROM outbox WHERE detection_seq = detections.seq)
                    ORDER BY stored_ms LIMIT ?
                    """,
                    BATCH)
                .map(
                    (row, context) ->
                        new Kept(
                            row.getLong(1),
                            row.getString(2),
                            row.getLong(3),
                            row.getLong(4),
                            row.getString(5)))
                .list());
  }

  /** Removes the day folders older than any clip still kept, with what a crash left in them. */
  private static void sweep(Database database, LocalDate latest) throws IOException {
    LocalDate firstKept =
        database
            .read(
                handle ->
                    handle
                        .select(
                            "SELECT stored_ms FROM detections WHERE evidence_file IS NOT NULL ORDER BY stored_ms LIMIT 1")
                        .mapTo(long.class)
                        .findOne())
            .map(
                millis ->
                    LocalDate.ofInstant(Instant.ofEpochMilli(millis), ZoneOffset.UTC).minusDays(1))
            .filter(latest::isAfter)
            .orElse(latest);
    for (String day : database.objects.folders(EvidenceFolder.NAME)) {
      if (day.matches("\\d{4}-\\d\\d-\\d\\d") && day.compareTo(firstKept.toString()) < 0) {
        database.objects.deleteAll(EvidenceFolder.NAME + "/" + day);
      }
    }
  }
}
