package io.spotwatch.ledger.shared;

import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.engine.Engine;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The archive's sealed segments that are in a bucket. A row comes before its object and goes after
 * it, so no object is ever forgotten.
 */
public record SegmentIndex(Engine engine, ObjectStore objects, String host) {
  private static final Lock LOCK = Lock.on("archive");
  private static final int BATCH = 500;

  /** One segment, and the host that heard it. */
  public record Entry(StoredObject object, String host, long bytes, Instant storedAt) {}

  /** Empty unless the objects are in a bucket. */
  public static Optional<SegmentIndex> of(Engine engine, ObjectStore objects, String host) {
    return Optional.of(new SegmentIndex(engine, objects, host)).filter(any -> objects.isRemote());
  }

  /** Doing it twice does no harm. */
  public void upload(String key, String channel, long startMicros, Path file, Instant storedAt)
      throws IOException {
    long bytes = Files.size(file);
    String insert =
        "INSERT INTO archive_segments VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (object_key) DO ";
    engine.write(
        LOCK,
        handle ->
            handle.execute(
                insert + "NOTHING", key, channel, host, startMicros, 0, storedAt.toEpochMilli()));
    objects.put(key, file);
    engine.write(
        LOCK,
        handle ->
            handle.execute(
                insert + "UPDATE SET bytes = excluded.bytes",
                key,
                channel,
                host,
                startMicros,
                bytes,
                storedAt.toEpochMilli()));
  }

  public List<String> channels() {
    return engine.distinct("archive_segments", "channel");
  }

  /** A channel's that start between two moments, in order. */
  public List<Entry> find(String channel, long fromMicros, long toMicros) {
    return entries(
        "WHERE channel = ? AND start_us BETWEEN ? AND ? AND bytes > 0 ORDER BY start_us",
        channel,
        fromMicros,
        toMicros);
  }

  /** Removes the oldest until the limits hold, and returns how many bytes are left. */
  public long expire(Instant storedBefore, long maxBytes) throws IOException {
    long keptBytes =
        engine.read(
            handle ->
                handle
                    .select("SELECT coalesce(sum(bytes), 0) FROM archive_segments")
                    .mapTo(long.class)
                    .one());
    while (true) {
      List<String> gone = new ArrayList<>();
      for (Entry entry : entries("ORDER BY stored_ms LIMIT ?", BATCH)) {
        if (keptBytes > maxBytes || entry.storedAt.isBefore(storedBefore)) {
          gone.add(entry.object.key());
          keptBytes -= entry.bytes;
        }
      }
      if (gone.isEmpty()) {
        return keptBytes;
      }
      objects.delete(gone);
      engine.write(
          LOCK,
          handle ->
              handle.execute(
                  "DELETE FROM archive_segments WHERE object_key IN (SELECT value FROM json_each(?))",
                  Json.write(gone)));
    }
  }

  private List<Entry> entries(String condition, Object... arguments) {
    return engine.read(
        handle ->
            handle
                .select(
                    "SELECT object_key, host, bytes, stored_ms FROM archive_segments " + condition,
                    arguments)
                .map(
                    (row, context) ->
                        new Entry(
                            objects.get(row.getString(1)),
                            row.getString(2),
                            row.getLong(3),
                            Instant.ofEpochMilli(row.getLong(4))))
                .list());
  }
}
