package io.spotwatch.ledger;

import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/** How far each recording has been searched, so that work is neither repeated nor skipped. */
public final class SearchedFiles {
  /**
   * One recording.
   *
   * @param until every airing that began in it before this is stored
   * @param isWhole whether {@code until} is its end
   * @param search a digest of the ads and options that it was searched with
   * @param content a digest of samples of its bytes
   */
  public record Entry(
      Path path,
      long bytes,
      Instant modified,
      Instant start,
      Instant until,
      boolean isWhole,
      String search,
      String content) {
    /** The same file after it was copied or touched. */
    public Entry at(Path newPath, Instant newModified) {
      return new Entry(newPath, bytes, newModified, start, until, isWhole, search, content);
    }
  }

  private final Database database;

  SearchedFiles(Database database) {
    this.database = database;
  }

  /** A channel's recordings, in order. */
  public List<Entry> of(String channel) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT folder, name, bytes, start_ms, until_ms, whole, search, modified_ms, content FROM searched_files WHERE channel = ? ORDER BY start_ms",
                    channel)
                .map(
                    (row, context) ->
                        new Entry(
                            Path.of(row.getString(1), row.getString(2)),
                            row.getLong(3),
                            Instant.ofEpochMilli(row.getLong(8)),
                            Instant.ofEpochMilli(row.getLong(4)),
                            Instant.ofEpochMilli(row.getLong(5)),
                            row.getBoolean(6),
                            row.getString(7),
                            row.getString(9)))
                .list());
  }

  public void save(String channel, Entry entry) throws IOException {
    Path path = entry.path.toAbsolutePath();
    database.write(
        Lock.on("recordings"),
        handle ->
            handle.execute(
                """
 INSERT INTO searched_files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (channel, start_ms, name) DO UPDATE
 SET folder = excluded.folder, bytes = excluded.bytes, modified_ms = excluded.modified_ms, until_ms = excluded.until_ms,
   whole = excluded.whole, search = excluded.search, content = excluded.content
 """,
                channel,
                entry.start.toEpochMilli(),
                String.valueOf(path.getFileName()),
                String.valueOf(path.getParent()),
                entry.bytes,
                entry.modified.toEpochMilli(),
                entry.until.toEpochMilli(),
                entry.isWhole,
                entry.search,
                entry.content));
  }
}
