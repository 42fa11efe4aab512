package io.spotwatch.ledger;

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
      database.write(handle -> save(handle, nextOffsets));
    }
  }

  static int save(Handle transaction, Map<String, Long> nextOffsets) {
    return nextOffsets.entrySet().stream()
        .mapToInt(
            next ->
                transaction.execute(
                    "REPLACE INTO collected VALUES (?, ?)", next.getKey(), next.getValue()))
        .sum();
  }
}
