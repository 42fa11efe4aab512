package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The small tables of a data folder: tokens, stations, alerts and column mappings. Safe for any
 * thread and process.
 */
public final class Shelves implements AutoCloseable {
  /** One of them. */
  public enum Table {
    TOKENS,
    STATIONS,
    ALERTS,
    COLUMN_MAPPINGS
  }

  private final Path dataDir;
  private final boolean ownsDatabase;
  private @Nullable Database database;

  Shelves(Database database) {
    this.database = database;
    dataDir = database.folder();
    ownsDatabase = false;
  }

  /**
   * Beside a daemon or without one. A folder that has no database gets one with the first change.
   */
  public Shelves(Path dataDir) {
    this.dataDir = dataDir;
    ownsDatabase = true;
  }

  /** By name, oldest first. */
  public <T> Map<String, T> read(Table table, Class<T> type) {
    return isUnused() ? Map.of() : database().read(handle -> read(handle, table, type));
  }

  /** Stores, in one transaction, whatever {@code edit} makes of a table's entries. */
  public <T> void change(Table table, Class<T> type, Consumer<Map<String, T>> edit)
      throws IOException {
    Database.Work<Boolean> work =
        handle -> {
          Map<String, T> before = read(handle, table, type);
          Map<String, T> after = new LinkedHashMap<>(before);
          edit.accept(after);
          before.keySet().stream()
              .filter(name -> !after.containsKey(name))
              .forEach(name -> handle.execute("DELETE FROM " + table + " WHERE name = ?", name));
          after.forEach(
              (name, value) -> {
                if (!value.equals(before.get(name))) {
                  put(handle, table, name, value);
                }
              });
          return true;
        };
    Files.createDirectories(dataDir);
    try {
      database().write(work);
    } catch (IOException mayBeFull) {
      // Ending someone's access must work on a full disk.
      database().rewindLog();
      database().write(work);
    }
  }

  /** Replaces some entries and removes others, unread and together. */
  public void put(Table table, Map<String, ?> entries, Set<String> removed) throws IOException {
    Files.createDirectories(dataDir);
    database()
        .write(
            handle -> {
              entries.forEach((name, value) -> put(handle, table, name, value));
              return handle.execute(
                  "DELETE FROM " + table + " WHERE name IN " + Database.JSON_LIST,
                  Json.write(removed));
            });
  }

  @Override
  public synchronized void close() {
    if (ownsDatabase && database != null) {
      database.close();
    }
  }

  private synchronized boolean isUnused() {
    return database == null
        && !Files.exists(dataDir.resolve(Database.FILE_NAME))
        && !StateFilesMigration.hasFiles(dataDir);
  }

  private synchronized Database database() {
    if (database == null) {
      // A capture host holds the folder's lock, and has no database of its own.
      database =
          Files.exists(dataDir.resolve(Database.FILE_NAME))
              ? Database.forReading(dataDir)
              : Database.forWriting(dataDir);
    }
    return database;
  }

  private <T> Map<String, T> read(Handle handle, Table table, Class<T> type) {
    Database source = database();
    return handle
        .select("SELECT name, json FROM " + table + " ORDER BY seq")
        .map(
            (row, context) ->
                Map.entry(
                    row.getString(1),
                    source.parse(
                        row.getString(2),
                        type,
                        "a row of " + table.name().toLowerCase(Locale.ROOT))))
        .collect(
            Collectors.toMap(
                Map.Entry::getKey,
                Map.Entry::getValue,
                (first, second) -> first,
                LinkedHashMap::new));
  }

  private static int put(Handle handle, Table table, String name, Object value) {
    return handle.execute(
        "INSERT INTO "
            + table
            + " (name, json) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET json = excluded.json",
        name,
        Json.write(value));
  }
}
