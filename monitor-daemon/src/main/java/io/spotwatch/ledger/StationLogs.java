package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.Digests;
import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * The stations' logs kept in the console: each one's file, and its spots as they were understood.
 */
public final class StationLogs {
  /** One of them, less its file and its spots. */
  public record Kept(OrderSheets.Upload upload, String summaryJson) {}

  private final Database database;

  StationLogs(Database database) {
    this.database = database;
  }

  public void keep(OrderSheets.Upload upload, byte[] content, String summaryJson, String spotsJson)
      throws IOException {
    database.write(
        Lock.AIRINGS,
        handle ->
            handle.execute(
                "INSERT INTO station_logs (id, json, summary, sha256, spots, content) VALUES (?, ?, ?, ?, ?, ?)",
                upload.id(),
                Json.write(upload),
                summaryJson,
                Digests.of(content),
                spotsJson,
                content));
  }

  /** Newest first. */
  public List<Kept> all() {
    return kept("ORDER BY seq DESC");
  }

  public Optional<Kept> find(String id) {
    return kept("WHERE id = ?", id).stream().findFirst();
  }

  /** The oldest that is exactly this file. */
  public Optional<Kept> withContent(byte[] content) {
    return kept("WHERE sha256 = ? ORDER BY seq", Digests.of(content)).stream().findFirst();
  }

  public String spots(String id) {
    return database
        .read(
            handle ->
                handle
                    .select("SELECT spots FROM station_logs WHERE id = ?", id)
                    .mapTo(String.class)
                    .findOne())
        .orElseThrow(() -> new ConflictException("The log has just been removed"));
  }

  public void remove(String id) throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          handle.execute("UPDATE corrections SET in_force = FALSE WHERE order_id = ?", id);
          return handle.execute("DELETE FROM station_logs WHERE id = ?", id);
        });
  }

  private List<Kept> kept(String condition, Object... arguments) {
    return database.read(
        handle ->
            handle
                .select("SELECT json, summary FROM station_logs " + condition, arguments)
                .map(
                    (row, context) ->
                        new Kept(
                            database.parse(row.getString(1), OrderSheets.Upload.class, "a log"),
                            row.getString(2)))
                .list());
  }
}
