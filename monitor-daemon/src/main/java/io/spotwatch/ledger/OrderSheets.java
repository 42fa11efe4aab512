package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The order sheets uploaded to the console, kept as they came so that they can be judged again. */
public final class OrderSheets {
  private final Database database;

  OrderSheets(Database database) {
    this.database = database;
  }

  /**
   * One sheet, with how it is to be read.
   *
   * @param dateOrder "dmy" or "mdy", if it was stated
   * @param columns mappings like "Air Time=time", if it has any
   * @param edition of the rules that it was kept under, and is still read by; null for the first
   */
  public record Upload(
      String id,
      String name,
      Instant uploadedAt,
      String zone,
      @Nullable String dateOrder,
      @Nullable List<String> columns,
      @Nullable Integer edition) {
    /** Of the rules by which new sheets are read. */
    public static final int EDITION = 2;

    public Upload readAs(String inZone, @Nullable List<String> mappings) {
      return new Upload(id, name, uploadedAt, inZone, dateOrder, mappings, edition);
    }
  }

  public void add(Upload upload, byte[] content) throws IOException {
    database.write(
        handle ->
            handle.execute(
                "INSERT INTO order_sheets VALUES (?, ?, ?)",
                upload.id,
                Json.write(upload),
                content));
  }

  /** Newest first. */
  public List<Upload> list() {
    return database.read(
        handle ->
            handle
                .select("SELECT json FROM order_sheets ORDER BY rowid DESC")
                .map((row, context) -> Json.read(row.getString(1), Upload.class))
                .list());
  }

  public byte[] content(Upload upload) {
    return database.read(
        handle ->
            handle
                .select("SELECT content FROM order_sheets WHERE id = ?", upload.id)
                .mapTo(byte[].class)
                .one());
  }

  public void remove(Upload upload) throws IOException {
    database.write(handle -> handle.execute("DELETE FROM order_sheets WHERE id = ?", upload.id));
  }
}
