package io.spotwatch.ledger;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jspecify.annotations.Nullable;

/**
 * The orders kept in the console: each revision's file, and the last one's lines as they were
 * understood.
 */
public final class OrderSheets {
  /**
   * One revision of an order.
   *
   * @param dateOrder "dmy" or "mdy", if it was stated
   * @param columns mappings like "Air Time=time", if it has any
   */
  public record Upload(
      String id,
      String name,
      Instant uploadedAt,
      String zone,
      @Nullable String dateOrder,
      @Nullable List<String> columns,
      int revision) {
    public Upload readAs(String inZone, @Nullable List<String> mappings) {
      return new Upload(id, name, uploadedAt, inZone, dateOrder, mappings, revision);
    }
  }

  /** A line, with what it is looked up by. */
  public record Line(
      String channel, LocalDate firstDay, LocalDate lastDay, String purchaseJson, String json) {}

  /** {@code seq} is the order's place among all, which revisions leave as it is. */
  public record Kept(long seq, Upload upload, @Nullable String summaryJson) {}

  /** A line of some order. */
  public record Claim(long orderSeq, int position, String purchaseJson, String json) {}

  private final Database database;

  OrderSheets(Database database) {
    this.database = database;
  }

  /**
   * Adds an order, or its next revision.
   *
   * @throws ConflictException if it was revised or removed meanwhile
   */
  public void keep(Upload upload, byte[] content, String summaryJson, List<Line> lines)
      throws IOException {
    String json = Json.write(upload);
    database.write(
        Lock.AIRINGS,
        handle -> {
          int latest =
              handle
                  .select(
                      "SELECT coalesce(max(revision), 0) FROM order_files WHERE order_id = ?",
                      upload.id)
                  .mapTo(int.class)
                  .one();
          if (latest != upload.revision - 1) {
            throw new ConflictException(
                "The order has just been revised or removed; look at it again");
          }
          handle.execute(
              "INSERT INTO order_files VALUES (?, ?, ?, ?)",
              upload.id,
              upload.revision,
              json,
              content);
          handle.execute(
              "INSERT INTO order_sheets (id, json, seq) VALUES (?, ?, (SELECT coalesce(max(seq), 0) + 1 FROM order_sheets)) ON CONFLICT (id) DO UPDATE SET json = excluded.json",
              upload.id,
              json);
          return setLines(handle, upload.id, summaryJson, lines);
        });
  }

  /** Gives a sheet that an earlier version kept its lines, and ties its overrides to them. */
  public void migrate(String id, String summaryJson, List<Line> lines, List<Correction> overrides)
      throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          overrides.forEach(
              tied ->
                  handle.execute(
                      "UPDATE corrections SET json = ? WHERE id = ?", Json.write(tied), tied.id()));
          return setLines(handle, id, summaryJson, lines);
        });
  }

  /** Newest first. */
  public List<Kept> all() {
    return kept("ORDER BY seq DESC");
  }

  public Optional<Kept> find(String id) {
    return kept("WHERE id = ?", id).stream().findFirst();
  }

  /** The oldest order of which some revision is exactly this file. */
  public Optional<Kept> withContent(byte[] content) {
    return kept(
            "WHERE id IN (SELECT order_id FROM order_files WHERE content = ?) ORDER BY seq",
            (Object) content)
        .stream()
        .findFirst();
  }

  /** Newest first. */
  public List<Upload> revisions(String id) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT json FROM order_files WHERE order_id = ? ORDER BY revision DESC", id)
                .map((row, context) -> database.parse(row.getString(1), Upload.class, "an order"))
                .list());
  }

  public byte[] content(Upload upload) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT content FROM order_files WHERE order_id = ? AND revision = ?",
                    upload.id,
                    upload.revision)
                .mapTo(byte[].class)
                .one());
  }

  /** In the sheet's order. */
  public <T> List<T> lines(String id, Function<String, T> parser) {
    return database.read(
        handle ->
            handle
                .select("SELECT json FROM order_lines WHERE order_id = ? ORDER BY position", id)
                .map((row, context) -> parser.apply(row.getString(1)))
                .list());
  }

  /** The channels that any order names, as it names them. */
  public List<String> channels() {
    return database.distinct("order_lines", "channel");
  }

  /**
   * The lines of all other orders on some channels that reach into some days, the oldest order's
   * first.
   */
  public List<Claim> claims(
      String exceptId, List<String> channels, LocalDate firstDay, LocalDate lastDay) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT seq, position, purchase, l.json FROM order_lines l INDEXED BY order_lines_by_channel JOIN order_sheets ON id = order_id WHERE channel IN "
                        + Database.JSON_LIST
                        + " AND last_day >= ? AND first_day <= ? AND order_id <> ? ORDER BY seq, position",
                    Json.write(channels),
                    firstDay.toEpochDay(),
                    lastDay.toEpochDay(),
                    exceptId)
                .map(
                    (row, context) ->
                        new Claim(
                            row.getLong(1), row.getInt(2), row.getString(3), row.getString(4)))
                .list());
  }

  public void remove(String id) throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          handle.execute("DELETE FROM order_lines WHERE order_id = ?", id);
          handle.execute("DELETE FROM order_files WHERE order_id = ?", id);
          handle.execute("UPDATE corrections SET in_force = FALSE WHERE order_id = ?", id);
          return handle.execute("DELETE FROM order_sheets WHERE id = ?", id);
        });
  }

  private static int setLines(Handle transaction, String id, String summaryJson, List<Line> lines) {
    transaction.execute("DELETE FROM order_lines WHERE order_id = ?", id);
    PreparedBatch batch =
        transaction.prepareBatch("INSERT INTO order_lines VALUES (?, ?, ?, ?, ?, ?, ?)");
    for (Line line : lines) {
      batch.add(
          id,
          batch.size(),
          line.channel,
          line.firstDay.toEpochDay(),
          line.lastDay.toEpochDay(),
          line.purchaseJson,
          line.json);
    }
    batch.execute();
    return transaction.execute("UPDATE order_sheets SET summary = ? WHERE id = ?", summaryJson, id);
  }

  private List<Kept> kept(String condition, Object... arguments) {
    return database.read(
        handle ->
            handle
                .select("SELECT seq, json, summary FROM order_sheets " + condition, arguments)
                .map(
                    (row, context) ->
                        new Kept(
                            row.getLong(1),
                            database.parse(row.getString(2), Upload.class, "an order"),
                            row.getString(3)))
                .list());
  }
}
