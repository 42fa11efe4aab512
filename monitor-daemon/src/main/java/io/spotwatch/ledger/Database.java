package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.engine.Engine;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.engine.Postgres;
import io.spotwatch.ledger.engine.Sqlite;
import io.spotwatch.ledger.objects.BucketStore;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.ledger.settle.Settlement;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** A site's tables, and the objects that they refer to. */
final class Database implements AutoCloseable {
  static final String FILE_NAME = "spotwatch.db";

  /** In SQL, the texts of a JSON array that is bound as one parameter. */
  static final String JSON_LIST = "(SELECT value FROM json_each(?))";

  static final String NUMBER_LIST = "(SELECT CAST(value AS BIGINT) FROM json_each(?))";

  /** Work on a connection. */
  @FunctionalInterface
  interface Work<T> {
    T on(Handle handle);
  }

  final Engine engine;
  final ObjectStore objects;
  final Path folder;
  final LibraryLog library = new LibraryLog();
  final LastKnown lastKnown;
  private final SettlementCache settlements = new SettlementCache();

  private Database(Engine engine, StoreSettings settings) {
    this.engine = engine;
    folder = settings.dataDir().toAbsolutePath();
    objects =
        settings.bucket() == null ? new FolderStore(folder) : new BucketStore(settings.bucket());
    lastKnown = new LastKnown(DataFolder.cacheIn(folder));
  }

  /**
   * Opens it, creating or migrating a SQLite file. The caller holds the folder's lock. No server is
   * asked yet.
   */
  static Database forWriting(StoreSettings settings) {
    if (settings.server() != null) {
      return new Database(new Postgres(settings.server(), Schema.VERSION), settings);
    }
    Path file = settings.dataDir().resolve(FILE_NAME);
    int version = Files.exists(file) ? Schema.versionOf(file, Sqlite.connections(file, false)) : 0;
    if (version < Schema.VERSION) {
      Schema.migrate(file, Sqlite.connections(file, true), version);
    }
    return new Database(new Sqlite(file), settings);
  }

  /** Opens an existing one beside a daemon or without one. An older one is migrated first. */
  static Database forReading(StoreSettings settings) {
    Path dataDir = settings.dataDir();
    Path file = dataDir.resolve(FILE_NAME);
    if (settings.server() == null && !Files.exists(file)) {
      throw new InputException(
          dataDir
              + ": there is no "
              + FILE_NAME
              + " here; name the dataDir of a daemon or a folder that `scan --data` filled, or for PostgreSQL, give --config");
    }
    if (settings.server() != null
        || Schema.versionOf(file, Sqlite.connections(file, false)) == Schema.VERSION) {
      return forWriting(settings);
    }
    try (DataFolder unused = DataFolder.lock(dataDir)) {
      return forWriting(settings);
    } catch (InputException refused) {
      throw new InputException(
          "the data is from an older version, and must be migrated to be read. "
              + refused.getMessage(),
          refused);
    }
  }

  List<String> distinct(String table, String column) {
    return engine.distinct(table, column);
  }

  /** The ads and zones as a connection sees them. */
  Settlement settlement(Handle handle) {
    return settlements.get(handle);
  }

  Bookkeeper books(Handle handle) {
    return new Bookkeeper(handle, settlement(handle));
  }

  /** A detection's clip, by what its row has. */
  @Nullable StoredObject clip(@Nullable String evidenceFile) {
    return evidenceFile == null ? null : objects.get(EvidenceFolder.NAME + "/" + evidenceFile);
  }

  <T> T write(Lock lock, Work<T> work) throws IOException {
    return engine.write(lock, work::on);
  }

  <T> T read(Work<T> work) {
    return engine.read(work::on);
  }

  /** Reads a row's JSON. */
  <T> T parse(String json, Class<T> type, String row) {
    try {
      return Json.read(json, type);
    } catch (IllegalArgumentException damaged) {
      throw new UncheckedIOException(
          new IOException(
              engine + ": " + row + " is damaged; restore the database from a backup", damaged));
    }
  }

  @Override
  public void close() {
    engine.close();
    objects.close();
  }
}
