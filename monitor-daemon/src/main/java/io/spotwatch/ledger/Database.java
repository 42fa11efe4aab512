package io.spotwatch.ledger;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.settle.Settlement;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import javax.sql.DataSource;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** The SQLite file, with one connection for writing and a pool for reading. */
final class Database implements AutoCloseable {
  static final String FILE_NAME = "spotwatch.db";

  /** More than can be in use at once, since a read may begin another and must never wait. */
  private static final int MAX_READERS = 512;

  /** In SQL, the items of a JSON array that is bound as one parameter. */
  static final String JSON_LIST = "(SELECT value FROM json_each(?))";

  /** Work on a connection. */
  @FunctionalInterface
  interface Work<T> {
    T on(Handle handle);
  }

  private final Path file;
  private final HikariDataSource pool;
  private final Jdbi readers;
  private final Jdbi writers;
  private final SettlementCache settlements = new SettlementCache();

  /** Fair, so that a detection waits for one batch of background work at most. */
  private final ReentrantLock writing = new ReentrantLock(true);

  private @Nullable Handle writer;

  private Database(Path file) {
    this.file = file;
    HikariConfig config = new HikariConfig();
    config.setPoolName("database");
    config.setDataSource(connections(file, false));
    config.setReadOnly(true);
    config.setMinimumIdle(0);
    config.setMaximumPoolSize(MAX_READERS);
    config.setIdleTimeout(Duration.ofMinutes(1).toMillis());
    config.setConnectionTimeout(Duration.ofSeconds(15).toMillis());
    config.setInitializationFailTimeout(-1);
    pool = new HikariDataSource(config);
    readers = Jdbi.create(pool);
    writers = Jdbi.create(connections(file, true));
  }

  /** Opens the database, creating or migrating it. The caller holds the folder's lock. */
  static Database forWriting(Path dataDir) {
    Path file = dataDir.resolve(FILE_NAME);
    int version = Files.exists(file) ? Schema.versionOf(file, connections(file, false)) : 0;
    if (version < Schema.VERSION) {
      Schema.migrate(file, connections(file, true), version);
    }
    return new Database(file);
  }

  /** Opens an existing database beside a daemon or without one. An older one is migrated first. */
  static Database forReading(Path dataDir) {
    Path file = dataDir.resolve(FILE_NAME);
    if (!Files.exists(file)) {
      throw new InputException(
          dataDir
              + ": there is no "
              + FILE_NAME
              + " here; name the dataDir of a daemon, or a folder that `scan --data` filled");
    }
    if (Schema.versionOf(file, connections(file, false)) == Schema.VERSION) {
      return new Database(file);
    }
    try (DataFolder unused = DataFolder.lock(dataDir)) {
      return forWriting(dataDir);
    } catch (InputException refused) {
      throw new InputException(
          "the data is from an older version, and must be migrated to be read. "
              + refused.getMessage(),
          refused);
    }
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

  /** The ads and zones as a connection sees them. */
  Settlement settlement(Handle handle) {
    return settlements.get(handle);
  }

  Bookkeeper books(Handle handle) {
    return new Bookkeeper(handle, settlement(handle));
  }

  /** Runs one durable transaction. */
  <T> T write(Work<T> work) throws IOException {
    writing.lock();
    try {
      if (pool.isClosed()) {
        throw new IOException(file + ": the database is closed");
      }
      if (writer == null) {
        writer = writers.open();
      }
      return writer.inTransaction(work::on);
    } catch (JdbiException failure) {
      // A connection that met a full or read-only disk may stay broken after the disk recovers.
      pool.getHikariPoolMXBean().softEvictConnections();
      closeWriter();
      throw new IOException(InputException.rootMessage(failure), failure);
    } finally {
      writing.unlock();
    }
  }

  /**
   * Lets the next transaction use the write-ahead log from its start, and so need no more of a full
   * disk.
   */
  void rewindLog() throws IOException {
    writing.lock();
    try (Handle handle = writers.open()) {
      handle.select("PRAGMA wal_checkpoint(RESTART)").mapToMap().one();
    } catch (JdbiException failure) {
      throw new IOException(InputException.rootMessage(failure), failure);
    } finally {
      writing.unlock();
    }
  }

  /** Reads on a connection of its own, so that a long report never holds up the writer. */
  <T> T read(Work<T> work) {
    try (Handle handle = readers.open()) {
      return work.on(handle);
    } catch (JdbiException failure) {
      throw new UncheckedIOException(
          new IOException(file + ": " + InputException.rootMessage(failure), failure));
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

  /** The writer goes last, because only it can fold the write-ahead log into the file. */
  @Override
  public void close() {
    writing.lock();
    try {
      pool.close();
      closeWriter();
    } finally {
      writing.unlock();
    }
  }

  private void closeWriter() {
    try (Handle unused = writer) {
      writer = null;
    } catch (JdbiException alreadyBroken) {
      // Everything committed is durable, whatever becomes of the connection.
    }
  }

  private static DataSource connections(Path file, boolean writable) {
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
    SQLiteDataSource source = new SQLiteDataSource(config);
    source.setUrl("jdbc:sqlite:" + file.toAbsolutePath().toUri());
    return source;
  }
}
