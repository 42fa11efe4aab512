package io.spotwatch.ledger;

import java.io.IOException;
import java.util.Map;
import java.util.OptionalLong;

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
      database.write(
          handle ->
              nextOffsets.entrySet().stream()
                  .mapToInt(
                      next ->
                          handle.execute(
                              "REPLACE INTO collected VALUES (?, ?)",
                              next.getKey(),
                              next.getValue()))
                  .sum());
    }
  }
}
