package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.engine.Postgres;
import io.spotwatch.ledger.engine.Sqlite;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/**
 * A site's tables at one moment, as a SQLite file in a folder of its own. This is how they move
 * between the two databases.
 */
public final class Snapshot implements AutoCloseable {
  public static final String FILE_NAME = Database.FILE_NAME;

  /** All that is neither about running daemons nor about one bucket. */
  static final List<String> TABLES =
      List.of(
          "detections",
          "airings",
          "unsettled",
          "outbox",
          "corrections",
          "coverage",
          "template_periods",
          "backfilled",
          "channel_states",
          "time_zones",
          "collected",
          "searched_files",
          "order_sheets",
          "order_files",
          "order_lines",
          "station_logs",
          "candidates",
          "tokens",
          "stations",
          "alerts",
          "column_mappings");

  private static final int BATCH = 1000;

  /** Takes a clip, and tells whether it was there. */
  @FunctionalInterface
  public interface ClipTaker {
    boolean take(StoredObject clip) throws IOException;
  }

  private final Database copy;

  private Snapshot(Path folder) {
    copy = Database.forWriting(StoreSettings.in(folder));
  }

  /** Takes one beside any daemons, in an empty folder. */
  public static Snapshot of(StoreReader store, Path folder) throws IOException {
    if (store.database.engine instanceof Postgres server) {
      new Snapshot(folder).close();
      try (Handle from = server.open();
          Handle to = Jdbi.open(Sqlite.connections(folder.resolve(FILE_NAME), true))) {
        from.execute("SET default_transaction_isolation = 'repeatable read'");
        from.useTransaction(
            moment ->
                to.useTransaction(
                    transaction -> TABLES.forEach(table -> copy(table, moment, transaction))));
      } catch (JdbiException failure) {
        throw new IOException(InputException.rootMessage(failure), failure);
      }
    } else {
      store.database.read(
          handle ->
              handle.execute(
                  "VACUUM INTO ?", folder.resolve(FILE_NAME).toAbsolutePath().toString()));
    }
    Snapshot snapshot = new Snapshot(folder);
    snapshot.copy.write(
        Lock.AIRINGS,
        handle ->
            Stream.of("site", "archive_segments", "library_files")
                .mapToInt(table -> handle.execute("DELETE FROM " + table))
                .sum());
    return snapshot;
  }

  /**
   * Passes on the clips that it refers to, and returns those that are missing. One that retention
   * has taken meanwhile is struck out.
   */
  public List<String> takeClips(StoreReader store, ClipTaker taker) throws IOException {
    Map<Long, StoredObject> absent = new LinkedHashMap<>();
    for (long after = 0; after >= 0; ) {
      long from = after;
      List<Map.Entry<Long, List<String>>> rows =
          copy.read(
              handle ->
                  handle
                      .select(
                          "SELECT seq, evidence_file, json FROM detections WHERE seq > ? AND evidence_file IS NOT NULL ORDER BY seq LIMIT ?",
                          from,
                          BATCH)
                      .map(
                          (row, context) ->
                              Map.entry(
                                  row.getLong(1),
                                  EvidenceFolder.keysOf(row.getString(2), row.getString(3))))
                      .list());
      for (Map.Entry<Long, List<String>> row : rows) {
        for (String key : row.getValue()) {
          if (!taker.take(store.objects().get(key))) {
            absent.putIfAbsent(row.getKey(), store.objects().get(key));
          }
        }
      }
      after = rows.isEmpty() ? -1 : rows.get(rows.size() - 1).getKey();
    }
    List<Long> expired =
        store.database.read(
            handle ->
                handle
                    .select(
                        "SELECT seq FROM detections WHERE evidence_file IS NULL AND seq IN "
                            + Database.NUMBER_LIST,
                        Json.write(absent.keySet()))
                    .mapTo(long.class)
                    .list());
    copy.write(
        Lock.AIRINGS,
        handle ->
            handle.execute(
                "UPDATE detections SET evidence_file = NULL WHERE seq IN " + Database.NUMBER_LIST,
                Json.write(expired)));
    expired.forEach(absent::remove);
    return absent.values().stream().map(StoredObject::toString).toList();
  }

  /** Its file is whole only after this. */
  @Override
  public void close() {
    copy.close();
  }

  /** Copies a table between databases, which have the same columns. */
  static void copy(String table, Handle from, Handle to) {
    try (PreparedStatement reading =
            from.getConnection().prepareStatement("SELECT * FROM " + table);
        PreparedStatement describing =
            to.getConnection().prepareStatement("SELECT * FROM " + table + " WHERE 1 = 0");
        ResultSet none = describing.executeQuery()) {
      ResultSetMetaData columns = none.getMetaData();
      List<String> names = new ArrayList<>();
      BitSet flags = new BitSet();
      for (int at = 1; at <= columns.getColumnCount(); at++) {
        names.add(columns.getColumnName(at));
        flags.set(at - 1, columns.getColumnType(at) == Types.BIT);
      }
      // A row of these tables may be megabytes.
      int batch = names.contains("content") && !table.equals("searched_files") ? 1 : BATCH;
      reading.setFetchSize(batch);
      try (ResultSet rows = reading.executeQuery();
          PreparedStatement writing =
              to.getConnection()
                  .prepareStatement(
                      "INSERT INTO %s (%s) VALUES (%s)"
                          .formatted(
                              table,
                              String.join(", ", names),
                              String.join(", ", Collections.nCopies(names.size(), "?"))))) {
        for (long count = 1; rows.next(); count++) {
          for (int at = 0; at < names.size(); at++) {
            Object value =
                flags.get(at)
                    ? (Object) rows.getBoolean(names.get(at))
                    : rows.getObject(names.get(at));
            writing.setObject(
                at + 1, value instanceof String text ? text.replace("\0", "") : value);
          }
          writing.addBatch();
          if (count % batch == 0) {
            writing.executeBatch();
          }
        }
        writing.executeBatch();
      }
    } catch (SQLException failure) {
      throw new UncheckedIOException(
          new IOException(
              "the table " + table + " cannot be copied: " + InputException.rootMessage(failure),
              failure));
    }
  }
}
