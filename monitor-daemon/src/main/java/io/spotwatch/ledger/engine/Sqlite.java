package io.spotwatch.ledger.engine;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** A SQLite file, with one connection for writing and a pool for reading. */
public final class Sqlite implements Engine {
  /** More than can be in use at once, since a read may begin another and must never wait. */
  private static final int MAX_READERS = 512;

  private final Path file;
  private final HikariDataSource pool;
  private final Jdbi readers;
  private final Jdbi writers;

  /** Fair, so that a detection waits for one batch of background work at most. */
  private final ReentrantLock writing = new ReentrantLock(true);

  private @Nullable Handle writer;

  public Sqlite(Path file) {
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

  @Override
  public boolean isShared() {
    return false;
  }

  @Override
  public String toString() {
    return file.toString();
  }

  @Override
  public <T> T write(Lock lock, Function<Handle, T> work) throws IOException {
    writing.lock();
    try {
      if (pool.isClosed()) {
        throw new IOException(file + ": the database is closed");
      }
      if (writer == null) {
        writer = writers.open();
      }
      return writer.inTransaction(work::apply);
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
  @Override
  public void makeRoom() throws IOException {
    writing.lock();
    try (Handle handle = writers.open()) {
      handle.select("PRAGMA wal_checkpoint(RESTART)").mapToMap().one();
    } catch (JdbiException failure) {
      throw new IOException(InputException.rootMessage(failure), failure);
    } finally {
      writing.unlock();
    }
  }

  @Override
  public <T> T read(Function<Handle, T> work) {
    try (Handle handle = readers.open()) {
      return work.apply(handle);
    } catch (JdbiException failure) {
      throw new UncheckedIOException(
          new IOException(file + ": " + InputException.rootMessage(failure), failure));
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

  public static DataSource connections(Path file, boolean writable) {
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
