package io.spotwatch.ledger;

import io.spotwatch.base.io.Folders;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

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

  private record Kept(long seq, String file, long bytes, long storedMillis) {}

  /** Applies the limits as of {@code now}, and returns how many clips went. */
  int apply(Database database, Instant now) throws IOException {
    Path folder = DataFolder.evidenceIn(database.folder());
    long cutOffMillis = now.minus(maxAge).toEpochMilli();
    long excessBytes = maxBytes == Long.MAX_VALUE ? 0 : totalBytes(database) - maxBytes;
    int removed = 0;
    while (true) {
      List<Kept> gone = new ArrayList<>();
      for (Kept clip : oldestPublished(database)) {
        if (clip.storedMillis >= cutOffMillis && excessBytes <= 0) {
          break;
        }
        // The file goes first: that works on a full disk, and a row without its file does no harm.
        Files.deleteIfExists(folder.resolve(clip.file));
        excessBytes -= clip.bytes;
        gone.add(clip);
      }
      if (gone.isEmpty()) {
        sweep(database, folder, LocalDate.ofInstant(now, ZoneOffset.UTC).minusDays(1));
        return removed;
      }
      removed +=
          database.write(
              handle ->
                  gone.stream()
                      .mapToInt(
                          clip ->
                              handle.execute(
                                  "UPDATE detections SET evidence_file = NULL WHERE seq = ?",
                                  clip.seq))
                      .sum());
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
                    SELECT seq, evidence_file, evidence_bytes, stored_ms FROM detections
                    WHERE evidence_file IS NOT NULL AND NOT EXISTS (SELECT 1 FROM outbox WHERE detection_seq = detections.seq)
                    ORDER BY stored_ms LIMIT ?
                    """,
                    BATCH)
                .map(
                    (row, context) ->
                        new Kept(row.getLong(1), row.getString(2), row.getLong(3), row.getLong(4)))
                .list());
  }

  /** Removes the day folders older than any clip still kept, with what a crash left in them. */
  private static void sweep(Database database, Path folder, LocalDate latest) throws IOException {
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
    for (File day : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      if (day.getName().matches("\\d{4}-\\d\\d-\\d\\d")
          && day.getName().compareTo(firstKept.toString()) < 0) {
        Folders.deleteTree(day.toPath());
      }
    }
  }
}
