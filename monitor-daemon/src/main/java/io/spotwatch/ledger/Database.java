package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * The SQLite file: opening it, its numbered migrations, one connection for writing and a pool for
 * reading.
 */
final class Database implements AutoCloseable {
  static final String FILE_NAME = "spotwatch.db";

  /** The schema's version, and the number of its last migration. */
  static final int VERSION = 3;

  /** A reader cannot migrate, and reports need nothing that was added after this version. */
  private static final int OLDEST_READABLE = 1;

  private static final int FIRST_WITH_CORRECTIONS = 3;
  private static final int MAX_IDLE_READERS = 4;

  /** In SQL, the items of a JSON array that is bound as one parameter. */
  static final String JSON_LIST = "(SELECT value FROM json_each(?))";

  /** Work on a connection. */
  @FunctionalInterface
  interface Work<T> {
    T on(Handle handle);
  }

  private final Path file;
  private final Jdbi readers;
  private final @Nullable Jdbi writers;
  private final BlockingQueue<Handle> idleReaders = new ArrayBlockingQueue<>(MAX_IDLE_READERS);
  private @Nullable Handle writer;
  private volatile boolean closed;
  private int schemaVersion = VERSION;

  private Database(Path file, boolean writable) {
    this.file = file;
    readers = connect(file, false);
    writers = writable ? connect(file, true) : null;
  }

  /**
   * Opens the database for writing, creating or migrating it. The caller holds the folder's lock.
   */
  static Database forWriting(Path dataDir) {
    Database database = new Database(dataDir.resolve(FILE_NAME), true);
    try {
      int found = Files.exists(database.file) ? database.checkedVersion() : 0;
      for (int version = found + 1; version <= VERSION; version++) {
        String script = script(version) + "\nPRAGMA user_version = " + version + ";";
        database.write(handle -> handle.createScript(script).execute());
      }
      return database;
    } catch (IOException failure) {
      database.close();
      throw InputException.unreadable(database.file, failure);
    }
  }

  /** Opens an existing database for reading, beside a daemon or without one. */
  static Database forReading(Path dataDir) {
    Database database = new Database(dataDir.resolve(FILE_NAME), false);
    if (!Files.exists(database.file)) {
      throw new InputException(
          dataDir
              + ": there is no "
              + FILE_NAME
              + " here; name the dataDir of a daemon, or a folder that `scan --data` filled");
    }
    database.schemaVersion = database.checkedVersion();
    if (database.schemaVersion < OLDEST_READABLE) {
      throw new InputException(
          database.file
              + ": the data is from an older version; run this version's daemon on it once to upgrade it");
    }
    return database;
  }

  /** A reader may have an older schema than {@link #VERSION}. */
  static int version(Handle handle) {
    return handle.select("PRAGMA user_version").mapTo(int.class).one();
  }

  boolean hasCorrections() {
    return schemaVersion >= FIRST_WITH_CORRECTIONS;
  }

  Path folder() {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  /**
   * The values of an indexed column, found by hopping along its index. The names are never user
   * input.
   */
  List<String> distinct(String table, String column) {
    String sql =
        """
        WITH RECURSIVE seen(value) AS (
          SELECT min(%2$s) FROM %1$s
          UNION ALL SELECT (SELECT min(%2$s) FROM %1$s WHERE %2$s > value) FROM seen WHERE value IS NOT NULL)
        SELECT value FROM seen WHERE value IS NOT NULL
        """
            .formatted(table, column);
    return read(handle -> handle.select(sql).mapTo(String.class).list());
  }

  /** Runs one durable transaction. */
  synchronized <T> T write(Work<T> work) throws IOException {
    try {
      if (closed) {
        throw new IOException(file + ": the database is closed");
      }
      if (writer == null) {
        writer = Objects.requireNonNull(writers, "opened for reading").open();
      }
      return writer.inTransaction(work::on);
    } catch (JdbiException failure) {
      // A connection that met a full or read-only disk may stay broken after the disk recovers.
      closeConnections();
      throw new IOException(cause(failure), failure);
    }
  }

  /** Reads on a connection of its own, so that a long report never holds up the writer. */
  <T> T read(Work<T> work) {
    Handle handle = idleReaders.poll();
    try {
      handle = handle == null ? readers.open() : handle;
      T result = work.on(handle);
      handle = !closed && idleReaders.offer(handle) ? null : handle;
      return result;
    } catch (JdbiException failure) {
      throw new UncheckedIOException(new IOException(file + ": " + cause(failure), failure));
    } finally {
      closeQuietly(handle);
    }
  }

  /** Reads a row's JSON. */
  <T> T parse(String json, Class<T> type, String row) {
    try {
      return Json.read(json, type);
    } catch (IllegalArgumentException damaged) {
      throw new UncheckedIOException(
          new IOException(
              file + ": " + row + " is damaged; restore the database from a backup", damaged));
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    closeConnections();
  }

  /** The writer goes last, because only it can fold the write-ahead log into the file. */
  private void closeConnections() {
    for (Handle idle = idleReaders.poll(); idle != null; idle = idleReaders.poll()) {
      closeQuietly(idle);
    }
    closeQuietly(writer);
    writer = null;
  }

  private static void closeQuietly(@Nullable Handle handle) {
    try {
      if (handle != null) {
        handle.close();
      }
    } catch (JdbiException alreadyBroken) {
      // Everything committed is durable, whatever becomes of the connection.
    }
  }

  private int checkedVersion() {
    int version;
    try (Handle handle = readers.open()) {
      version = version(handle);
    } catch (JdbiException failure) {
      throw new InputException(
          file
              + ": the database cannot be opened ("
              + cause(failure)
              + "); check its permissions, or restore it from a backup",
          failure);
    }
    if (version > VERSION) {
      throw new InputException(
          file
              + ": the data is from a newer Spotwatch (schema "
              + version
              + "; this one knows "
              + VERSION
              + "). It was left untouched; upgrade Spotwatch");
    }
    return version;
  }

  private static Jdbi connect(Path file, boolean writable) {
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout(10_000);
    if (writable) {
      config.setJournalMode(SQLiteConfig.JournalMode.WAL);
      // Anything less can lose the last commits in a power cut.
      config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
      config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
      config.setJournalSizeLimit(16 << 20);
    } else {
      config.setReadOnly(true);
    }
    // As a URI, the path may hold question marks and other characters that the driver parses.
    return Jdbi.create(
        () -> config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri()));
  }

  private static String script(int version) throws IOException {
    try (InputStream in =
        Objects.requireNonNull(
            Database.class.getResourceAsStream("migration-" + version + ".sql"))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static String cause(Throwable failure) {
    return failure.getCause() != null
        ? cause(failure.getCause())
        : String.valueOf(failure.getMessage());
  }
}
