package io.spotwatch.support;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.AiringsTopic;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.engine.Postgres;
import io.spotwatch.ledger.engine.ServerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Jdbi;

/** Data folders for tests. */
public final class Stores {
  private static Path empty;

  private static final Map<Path, StoreSettings> SETTINGS = new ConcurrentHashMap<>();

  private Stores() {}

  /**
   * Where a folder's store is: in the folder, or during a test that is {@link OnServers}, on those.
   */
  public static StoreSettings settings(Path folder) {
    return OnServers.areInUse()
        ? SETTINGS.computeIfAbsent(folder, Stores::onServers)
        : SETTINGS.getOrDefault(folder, StoreSettings.in(folder));
  }

  /** A new database, and a new place in the bucket. */
  public static StoreSettings onServers(Path folder) {
    return new StoreSettings(
        folder, PostgresServer.shared().newDatabase(true), ObjectServer.shared().newPlace());
  }

  public static void putOnPostgres(Path folder) {
    SETTINGS.put(
        folder, new StoreSettings(folder, PostgresServer.shared().newDatabase(true), null));
  }

  /** Every kind of event goes to the outbox. */
  public static Store open(Path folder, Clock clock) {
    return Store.open(
        settings(folder),
        EnumSet.allOf(Outbox.Kind.class),
        new StorageAlarm(new SimpleMeterRegistry(), clock),
        clock);
  }

  public static Store open(Path folder) {
    return open(folder, Clock.SYSTEM);
  }

  /** Changes the database behind the product's back. */
  public static void execute(Path folder, String sql) {
    jdbi(folder).useHandle(handle -> handle.execute(sql));
  }

  public static Jdbi jdbi(Path folder) {
    ServerSettings server = settings(folder).server();
    return server != null
        ? Jdbi.create(server.url(), server.user(), server.password())
        : Jdbi.create("jdbc:sqlite:" + folder.resolve("spotwatch.db"));
  }

  /** The detections that count on a channel, oldest first. */
  public static List<Detection> counted(AiringLog log, String channel) {
    List<Detection> found = new ArrayList<>();
    log.oldestFirst(AiringFilter.on(channel, null, null)).forEach(found::add);
    return found;
  }

  /**
   * Adds a million airings in seconds, where the daemon would sync each alone. They are stored as
   * whole, unambiguous detections would be settled.
   */
  public static void fill(Path folder, Iterator<Detection> detections) throws SQLException {
    ServerSettings server = settings(folder).server();
    try (Connection database =
            server != null
                ? DriverManager.getConnection(server.url(), server.user(), server.password())
                : DriverManager.getConnection(
                    "jdbc:sqlite:"
                        + folder.resolve("spotwatch.db")
                        + "?journal_mode=OFF&synchronous=OFF&cache_size=-600000");
        PreparedStatement detection =
            database.prepareStatement(
                "INSERT INTO detections VALUES (?, ?, ?, ?, ?, ?, FALSE, ?, NULL, 0, ?)");
        PreparedStatement airing =
            database.prepareStatement(
                "INSERT INTO airings VALUES (?, ?, 1, TRUE, FALSE, TRUE, TRUE, ?, ?, ?, ?, ?, ?, ?, ?, 30, ?, ?, FALSE, FALSE, ?, NULL, ?)")) {
      database.setAutoCommit(false);
      for (long row = 1; detections.hasNext(); row++) {
        Detection found = detections.next();
        long start = found.start().toEpochMilli();
        long end = found.end().toEpochMilli();
        double seconds = found.airtimeSeconds();
        String json = Json.write(found);
        insert(detection, row, found.id(), found.channel(), start, end, start, row, json);
        insert(
            airing,
            row,
            found.id(),
            row,
            found.id(),
            found.channel(),
            found.templateId(),
            found.advertiser(),
            start,
            end,
            seconds,
            30 - seconds,
            seconds == 30,
            seconds < 30 ? 1 : 0,
            json);
      }
      database.commit();
    }
    if (server == null) {
      execute(folder, "PRAGMA journal_mode = WAL");
    } else {
      jdbi(folder).useHandle(Postgres::afterLoading);
    }
  }

  private static void insert(PreparedStatement statement, Object... values) throws SQLException {
    for (int at = 0; at < values.length; at++) {
      statement.setObject(at + 1, values[at]);
    }
    statement.executeUpdate();
  }

  /** Sends a store's airings to a topic that is a map, until they agree. */
  public static Map<String, AiringRecord> publish(Store store, Map<String, AiringRecord> topic)
      throws IOException {
    if (store.outbox().depth() > 0) {
      execute(store.folder().path(), "DELETE FROM outbox");
    }
    while (store.airingsTopic().unpublishedCount() > 0) {
      List<AiringsTopic.Message> due = store.airingsTopic().unpublished(100);
      due.forEach(message -> topic.compute(message.id(), (id, before) -> message.value()));
      store.airingsTopic().readBack(due, Map.of());
    }
    return topic;
  }

  /** When a channel was heard, whatever the library. */
  public static Periods heard(CoverageLog log, String channel) {
    return Periods.of(
        log.heard(channel, Instant.EPOCH, Instant.parse("2999-01-01T00:00:00Z")).stream()
            .map(span -> new Periods.Period(span.from(), span.to())));
  }

  /** Gives a new data folder its database, far sooner than by migrating from nothing. */
  public static void create(Path folder) throws IOException {
    synchronized (Stores.class) {
      if (empty == null) {
        empty = Scratch.folder();
        open(empty).close();
      }
    }
    Files.copy(
        empty.resolve("spotwatch.db"), Files.createDirectories(folder).resolve("spotwatch.db"));
  }
}
