package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.shared.Hosts;
import io.spotwatch.ledger.shared.Lease;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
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
    COLUMN_MAPPINGS,

    /** Only where the database is shared. */
    SESSIONS
  }

  private final StoreSettings settings;
  private final Path dataDir;
  private final boolean ownsDatabase;
  private @Nullable Database database;

  Shelves(Database database) {
    this.database = database;
    dataDir = database.folder;
    settings = StoreSettings.in(dataDir);
    ownsDatabase = false;
  }

  /**
   * Beside a daemon or without one. A folder that has no database gets one with the first change.
   */
  public Shelves(StoreSettings settings) {
    this.settings = settings;
    dataDir = settings.dataDir();
    ownsDatabase = true;
  }

  /** By name, oldest first. */
  public <T> Map<String, T> read(Table table, Class<T> type) {
    if (isUnused()) {
      return Map.of();
    }
    Supplier<Map<String, String>> rows = () -> database().read(handle -> rows(handle, table));
    return parsed(
        table,
        isShared() && (table == Table.TOKENS || table == Table.STATIONS)
            ? database().lastKnown.read(table, rows)
            : rows.get(),
        type);
  }

  public <T> Optional<T> find(Table table, String name, Class<T> type) {
    return database()
        .read(
            handle ->
                handle
                    .select("SELECT json FROM " + table + " WHERE name = ?", name)
                    .mapTo(String.class)
                    .findOne())
        .map(json -> Json.read(json, type));
  }

  /** Whether other daemons may change them. */
  public synchronized boolean isShared() {
    return database == null ? settings.server() != null : database.engine.isShared();
  }

  /** Stores, in one transaction, whatever {@code edit} makes of a table's entries. */
  public <T> void change(Table table, Class<T> type, Consumer<Map<String, T>> edit)
      throws IOException {
    Database.Work<Boolean> work =
        handle -> {
          Map<String, T> before = parsed(table, rows(handle, table), type);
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
      database().write(Lock.on(table.name()), work);
    } catch (UnreachableException mayBeDone) {
      throw mayBeDone;
    } catch (IOException mayBeFull) {
      // Ending someone's access must work on a full disk.
      database().engine.makeRoom();
      database().write(Lock.on(table.name()), work);
    }
  }

  /**
   * Replaces some entries and removes others, unread and together.
   *
   * @throws ConflictException if the lease's {@code term} is over
   */
  public void put(Table table, Map<String, ?> entries, Set<String> removed, String term)
      throws IOException {
    Files.createDirectories(dataDir);
    database()
        .write(
            Hosts.LOCK,
            handle -> {
              Lease.require(handle, term);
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
        && settings.server() == null
        && !Files.exists(dataDir.resolve(Database.FILE_NAME))
        && !StateFilesMigration.hasFiles(dataDir);
  }

  private synchronized Database database() {
    if (database == null) {
      // A capture host holds the folder's lock, and has no database of its own.
      database =
          Files.exists(dataDir.resolve(Database.FILE_NAME))
              ? Database.forReading(settings)
              : Database.forWriting(settings);
    }
    return database;
  }

  private static Map<String, String> rows(Handle handle, Table table) {
    return handle
        .select("SELECT name, json FROM " + table + " ORDER BY seq")
        .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
        .collect(
            Collectors.toMap(
                Map.Entry::getKey,
                Map.Entry::getValue,
                (first, second) -> first,
                LinkedHashMap::new));
  }

  private <T> Map<String, T> parsed(Table table, Map<String, String> rows, Class<T> type) {
    Map<String, T> entries = new LinkedHashMap<>();
    rows.forEach(
        (name, json) ->
            entries.put(
                name,
                database().parse(json, type, "a row of " + table.name().toLowerCase(Locale.ROOT))));
    return entries;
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
