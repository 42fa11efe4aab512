package io.spotwatch.ledger.engine;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.io.UnreachableException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.sql.Types;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.argument.AbstractArgumentFactory;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.config.ConfigRegistry;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * A PostgreSQL database. It runs the SQL that SQLite does, less the hints, with a few of SQLite's
 * functions in its schema.
 */
public final class Postgres implements Engine {
  /**
   * The driver would log an address with its password. A logger keeps its level only while it is
   * held.
   */
  private static final java.util.logging.Logger DRIVER_LOG =
      java.util.logging.Logger.getLogger("org.postgresql");

  private static final Pattern HINT = Pattern.compile("\\s+INDEXED BY \\w+");
  private static final int READERS = 12;
  private static final int WRITERS = 6;
  private static final int CONNECT_SECONDS = 4;
  private static final int ANSWER_SECONDS = 30;

  /** A daemon that freezes in a transaction must lose its locks well before its leases. */
  private static final String SESSION =
      "SET idle_in_transaction_session_timeout = '5s'; SET tcp_user_timeout = '10s'; SET statement_timeout = '25s'; SET jit = off; SET default_transaction_isolation = 'read committed'";

  private final ServerSettings settings;
  private final int schemaVersion;
  private final List<HikariDataSource> pools = new ArrayList<>();
  private final Jdbi readers;
  private final Jdbi writers;

  /** A read that begins another must not wait for a second connection. */
  @SuppressWarnings("ThreadLocalUsage") // Each read removes its own.
  private final ThreadLocal<@Nullable Handle> reading = new ThreadLocal<>();

  private final ReentrantLock probing = new ReentrantLock();

  /** Null while the server is taken to be there. */
  private volatile @Nullable String outage = "it has not been reached yet";

  /** Tells this site's locks and events from those of another schema. 0 until it is migrated. */
  private volatile int schemaId;

  /** Connects at its first use. */
  public Postgres(ServerSettings settings, int schemaVersion) {
    DRIVER_LOG.setLevel(java.util.logging.Level.OFF);
    this.settings = settings;
    this.schemaVersion = schemaVersion;
    // Which index serves a list best depends on the values that are asked for.
    readers =
        pooled(
            READERS,
            SESSION + "; SET plan_cache_mode = force_custom_plan; SET random_page_cost = 1.1");
    writers = pooled(WRITERS, SESSION + "; SET enable_seqscan = off");
  }

  /**
   * Connects, and creates or migrates the tables.
   *
   * @throws InputException if the server refuses these settings, or the data is from a newer
   *     release
   */
  public void connect() throws UnreachableException {
    try (Handle handle = Jdbi.open(source(ANSWER_SECONDS))) {
      if (schemaId == 0) {
        migrate(handle);
      }
      outage = null;
    } catch (JdbiException | FlywayException failure) {
      String cause = firstLine(failure);
      if (isOutage(failure) && !cause.contains("password")) {
        throw away(cause);
      }
      throw new InputException(
          Secrets.redact(
              this
                  + " cannot be used ("
                  + cause
                  + "); check database.url, user and password, and that the user may create tables"));
    }
  }

  @Override
  public <T> T read(Function<Handle, T> work) {
    Handle open = reading.get();
    if (open != null) {
      return work.apply(open);
    }
    try {
      return attempt(
          readers,
          () -> true,
          handle -> {
            reading.set(handle);
            try {
              return work.apply(handle);
            } finally {
              reading.remove();
            }
          });
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public <T> T write(Lock lock, Function<Handle, T> work) throws IOException {
    AtomicBoolean hasBegun = new AtomicBoolean();
    return attempt(
        writers,
        () -> !hasBegun.get(),
        handle ->
            handle.inTransaction(
                transaction -> {
                  take(transaction, lock);
                  hasBegun.set(true);
                  return work.apply(transaction);
                }));
  }

  /** A connection of the caller's own, with no time limits. */
  public Handle open() throws UnreachableException {
    requireServer();
    try {
      return Jdbi.open(source(0));
    } catch (JdbiException failure) {
      throw away(firstLine(failure));
    }
  }

  /** Has new rows numbered after those that were copied in, and the planner know of them. */
  public static void afterLoading(Handle transaction) {
    transaction
        .select(
            "SELECT table_name FROM information_schema.columns WHERE table_schema = current_schema() AND is_identity = 'YES' AND column_name = 'seq'")
        .mapTo(String.class)
        .list()
        .forEach(
            table ->
                transaction.execute(
                    "SELECT setval(pg_get_serial_sequence('%s', 'seq'), coalesce(max(seq), 0) + 1, FALSE) FROM %1$s"
                        .formatted(table)));
    transaction.execute("ANALYZE airings, detections, coverage");
  }

  /** The channel for LISTEN and NOTIFY. */
  public String eventsChannel() {
    return "spotwatch_" + Integer.toUnsignedString(schemaId);
  }

  @Override
  public boolean isShared() {
    return true;
  }

  @Override
  public String toString() {
    return "the database " + settings;
  }

  @Override
  public void close() {
    // A pool waits for a connection that is being made.
    SideCalls closers = new SideCalls("database-closer", pools.size());
    pools.forEach(pool -> closers.detach(pool::close));
  }

  private void take(Handle transaction, Lock lock) {
    String ofAirings =
        "pg_advisory_xact_lock%s(%s, 0)".formatted(lock.part() == null ? "" : "_shared", schemaId);
    transaction
        .select(
            "SELECT "
                + (lock.isOfAirings() ? ofAirings : "0")
                + (lock.part() == null ? "" : ", pg_advisory_xact_lock(" + schemaId + ", ?)"),
            Stream.ofNullable(lock.part()).map(part -> part.hashCode() | 1).toArray())
        .map((row, context) -> true)
        .one();
  }

  /**
   * After a restart of the server every pooled connection is dead, so work that has done nothing
   * yet gets a second one.
   */
  private <T> T attempt(Jdbi pool, BooleanSupplier mayRepeat, Function<Handle, T> work)
      throws IOException {
    for (boolean isFirst = true; ; isFirst = false) {
      requireServer();
      try (Handle handle = pool.open()) {
        return work.apply(handle);
      } catch (JdbiException failure) {
        String cause = firstLine(failure);
        if (stateOf(failure).matches("(22|54).*")) {
          throw new IllegalArgumentException(this + " cannot take a value: " + cause);
        } else if (!isOutage(failure)) {
          throw new IOException(this + ": " + cause);
        }
        outage = cause;
        pools.forEach(stale -> stale.getHikariPoolMXBean().softEvictConnections());
        if (!isFirst || !mayRepeat.getAsBoolean() || cause.contains("timed out")) {
          throw away(cause);
        }
      }
    }
  }

  /**
   * In an outage one caller at a time tries the server, and the others do not wait long for that.
   */
  private void requireServer() throws UnreachableException {
    String known = outage;
    if (known == null) {
      return;
    }
    try {
      if (!probing.tryLock(1, TimeUnit.SECONDS)) {
        throw away(known);
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw away(known);
    }
    try {
      if (outage != null) {
        connect();
      }
    } catch (InputException refused) {
      throw new UnreachableException(String.valueOf(refused.getMessage()));
    } finally {
      probing.unlock();
    }
  }

  private UnreachableException away(String cause) {
    outage = cause;
    return new UnreachableException(
        this + " cannot be reached (" + cause + "); check that it runs, and database.url");
  }

  private void migrate(Handle handle) {
    if (versionOf(handle) < schemaVersion) {
      Flyway.configure()
          .dataSource(source(0))
          .locations("classpath:io/spotwatch/ledger/postgresql")
          .table("spotwatch_migrations")
          .baselineOnMigrate(true)
          .baselineVersion("0")
          .validateOnMigrate(false)
          .placeholderReplacement(false)
          .load()
          .migrate();
    }
    if (versionOf(handle) > schemaVersion) {
      throw new InputException(
          "%s: the data is from a newer Spotwatch (schema %s; this one knows %s). It was left untouched; upgrade Spotwatch"
              .formatted(this, versionOf(handle), schemaVersion));
    }
    schemaId = handle.select("SELECT current_schema()").mapTo(String.class).one().hashCode() | 1;
  }

  private static int versionOf(Handle handle) {
    return handle
            .select("SELECT to_regclass('spotwatch_migrations') IS NULL")
            .mapTo(boolean.class)
            .one()
        ? 0
        : handle
            .select(
                "SELECT coalesce(max(CAST(version AS INTEGER)), 0) FROM spotwatch_migrations WHERE success")
            .mapTo(int.class)
            .one();
  }

  private Jdbi pooled(int size, String session) {
    HikariConfig config = new HikariConfig();
    config.setPoolName("database");
    config.setDataSource(source(ANSWER_SECONDS));
    config.setConnectionInitSql(session);
    config.setMinimumIdle(0);
    config.setMaximumPoolSize(size);
    config.setIdleTimeout(Duration.ofMinutes(1).toMillis());
    config.setConnectionTimeout(Duration.ofSeconds(CONNECT_SECONDS).toMillis());
    config.setValidationTimeout(Duration.ofSeconds(2).toMillis());
    config.setInitializationFailTimeout(-1);
    HikariDataSource pool = new HikariDataSource(config);
    pools.add(pool);
    return Jdbi.create(pool)
        .setTemplateEngine((sql, context) -> HINT.matcher(sql).replaceAll(""))
        .registerArgument(
            new AbstractArgumentFactory<String>(Types.VARCHAR) {
              /** PostgreSQL's text cannot hold the character 0. */
              @Override
              protected Argument build(String text, ConfigRegistry unused) {
                return (position, statement, context) ->
                    statement.setString(position, text.replace("\0", ""));
              }
            });
  }

  private DataSource source(int answerSeconds) {
    PGSimpleDataSource source = new PGSimpleDataSource();
    try {
      source.setUrl(settings.url());
    } catch (IllegalArgumentException malformed) {
      throw new InputException(
          "database.url is not valid; write it like jdbc:postgresql://HOST:5432/NAME");
    }
    Optional.ofNullable(settings.user()).ifPresent(source::setUser);
    Optional.ofNullable(settings.password()).ifPresent(source::setPassword);
    source.setApplicationName("spotwatch");
    source.setConnectTimeout(CONNECT_SECONDS);
    source.setLoginTimeout(CONNECT_SECONDS);
    source.setSocketTimeout(answerSeconds);
    source.setTcpKeepAlive(true);
    source.setReWriteBatchedInserts(true);
    // A detail may quote a row, and a station's address has its password.
    source.setProperty(PGProperty.LOG_SERVER_ERROR_DETAIL, "false");
    return source;
  }

  /**
   * No connection, a server that is stopping, starting or out of room, or a standby in the
   * primary's place.
   */
  private static boolean isOutage(Throwable failure) {
    return (stateOf(failure).matches("|(08|53|57P|58|25P03|25006).*")
            && causes(failure).anyMatch(SQLException.class::isInstance))
        || causes(failure).anyMatch(SQLTransientConnectionException.class::isInstance);
  }

  private static String stateOf(Throwable failure) {
    return causes(failure)
        .flatMap(
            cause ->
                Stream.ofNullable(cause instanceof SQLException sql ? sql.getSQLState() : null))
        .findFirst()
        .orElse("");
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
  }

  private static String firstLine(Throwable failure) {
    return causes(failure).anyMatch(java.net.UnknownHostException.class::isInstance)
        ? "its host is not known"
        : InputException.rootMessage(failure)
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("^(FATAL|ERROR): ", "");
  }
}
