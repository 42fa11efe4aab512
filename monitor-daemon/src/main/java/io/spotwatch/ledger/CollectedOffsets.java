package io.spotwatch.ledger;

import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.util.Map;
import java.util.OptionalLong;
import org.jdbi.v3.core.Handle;

/** How far a collector has read each partition. Kept here, so that a new store starts afresh. */
public final class CollectedOffsets {
  private final Database database;

  CollectedOffsets(Database database) {
    this.database = database;
  }

  public OptionalLong next(String partition) {
    return database
        .read(
            handle ->
                handle
                    .select("SELECT next_offset FROM collected WHERE partition = ?", partition)
                    .mapTo(long.class)
                    .findOne())
        .stream()
        .mapToLong(offset -> offset)
        .findFirst();
  }

  public void save(Map<String, Long> nextOffsets) throws IOException {
    if (!nextOffsets.isEmpty()) {
      database.write(Lock.on("offsets"), handle -> save(handle, nextOffsets));
    }
  }

  static int save(Handle transaction, Map<String, Long> nextOffsets) {
    return nextOffsets.entrySet().stream()
        .mapToInt(
            next ->
                transaction.execute(
                    "INSERT INTO collected VALUES (?, ?) ON CONFLICT (partition) DO UPDATE SET next_offset = excluded.next_offset",
                    next.getKey(),
                    next.getValue()))
        .sum();
  }
}
