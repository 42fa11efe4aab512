package io.spotwatch.ledger.shared;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ledger.engine.Engine;
import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The daemons on one database, and their leases. Each beats once a second, and is given up by one
 * that has itself beaten ten times since. So no clocks are compared, and an outage of the database
 * moves nothing.
 */
public final class Hosts implements Worker {
  public static final Lock LOCK = Lock.on("hosts");

  private static final Logger LOG = LoggerFactory.getLogger(Hosts.class);
  private static final Duration BEAT = Duration.ofSeconds(1);
  private static final int MISSED_BEATS = 10;

  /** Less than the beats that others wait. */
  private static final Duration CERTAIN_FOR = Duration.ofSeconds(7);

  /** For so long, the channels of a host that has stopped are down, and not removed. */
  private static final Duration REMEMBERED = Duration.ofDays(1);

  /** A daemon, with the JSON that it last said of itself. */
  public record Host(
      String id, String name, long beat, boolean isLive, Instant seenAt, String report) {}

  private record Silence(long beat, int missed) {}

  private record View(List<Host> hosts, Map<String, String> terms, Deadline certainUntil) {}

  private final Engine engine;
  private final String id;
  private final String name;
  private final Clock clock;
  private final Set<String> wanted = ConcurrentHashMap.newKeySet();
  private final Map<String, Silence> silences = new HashMap<>();
  private volatile Supplier<String> reports = () -> "{}";
  private volatile View view;
  private @Nullable MeterRegistry meters;

  public Hosts(Engine engine, String id, String name, Clock clock) {
    this.engine = engine;
    this.id = id;
    this.name = name;
    this.clock = clock;
    view = new View(List.of(), Map.of(), clock.deadlineIn(Duration.ZERO));
  }

  public String id() {
    return id;
  }

  /** Whether there can be others. If not, this is not run. */
  public boolean areSeveral() {
    return engine.isShared();
  }

  /** Whether the database has answered lately. */
  public boolean isInTouch() {
    return !areSeveral() || !view.certainUntil.hasPassed();
  }

  /** Whether it has answered since the start, and then stopped. */
  public boolean hasLostTouch() {
    return !isInTouch() && !view.hosts.isEmpty();
  }

  public void report(Supplier<String> json) {
    reports = json;
  }

  /** As of the last beat. */
  public List<Host> others() {
    return view.hosts.stream().filter(host -> !host.id.equals(id)).toList();
  }

  /**
   * Whether this one is to look after something that one live host should. Few things move when a
   * host comes or goes.
   */
  public boolean isChosenFor(String thing) {
    return view.hosts.stream()
        .filter(Host::isLive)
        .map(Host::id)
        .max(Comparator.comparing(host -> Digests.of((host + thing).getBytes(UTF_8))))
        .map(id::equals)
        .orElse(true);
  }

  /** Competes for a lease from now on. */
  public Lease lease(String work) {
    if (!areSeveral()) {
      return Lease.UNCONTESTED;
    }
    if (wanted.add(work) && meters != null) {
      Gauge.builder(
              "spotwatch.lease.held", () -> view.terms.containsKey(work) && isInTouch() ? 1 : 0)
          .description("1 on the daemon that does this work for all")
          .tag("work", work)
          .register(meters);
    }
    return new Lease() {
      @Override
      public Optional<String> term() {
        View now = view;
        return Optional.ofNullable(now.certainUntil.hasPassed() ? null : now.terms.get(work));
      }

      @Override
      public Optional<String> lastTerm() {
        return Optional.ofNullable(view.terms.get(work));
      }
    };
  }

  /** Has a gauge for each lease that is competed for from now on. */
  public void registerIn(MeterRegistry registry) {
    meters = registry;
  }

  /** Another daemon that is running now, which takes a moment to tell. */
  public Optional<Host> anotherRunning() throws InterruptedException {
    Map<String, Long> before =
        engine.read(Hosts::all).stream()
            .filter(host -> host.isLive && !host.id.equals(id))
            .collect(Collectors.toMap(Host::id, Host::beat));
    if (!before.isEmpty()) {
      clock.sleep(BEAT.multipliedBy(3));
    }
    return engine.read(Hosts::all).stream()
        .filter(host -> host.beat > before.getOrDefault(host.id, Long.MAX_VALUE))
        .findFirst();
  }

  @Override
  public synchronized Duration step() throws IOException {
    Deadline certainUntil = clock.deadlineIn(CERTAIN_FOR);
    String report = reports.get();
    View next;
    try {
      next = engine.write(LOCK, transaction -> beat(transaction, report, certainUntil));
    } catch (IOException failure) {
      silences.clear();
      throw failure;
    }
    Set<String> gained = new TreeSet<>(next.terms.keySet());
    gained.removeIf(work -> Objects.equals(view.terms.get(work), next.terms.get(work)));
    if (!gained.isEmpty()) {
      LOG.info("This host takes over: {}", String.join(", ", gained));
    }
    view = next;
    return BEAT;
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withLongestBackOff(BEAT);
  }

  /** Hands everything over at once. */
  @Override
  public void close() throws IOException {
    boolean wasInTouch = isInTouch();
    view = new View(view.hosts, Map.of(), clock.deadlineIn(Duration.ZERO));
    if (wasInTouch) {
      engine.write(LOCK, transaction -> giveUp(transaction, id));
    }
  }

  private View beat(Handle transaction, String report, Deadline certainUntil) {
    Instant now = clock.now();
    transaction.execute(
        "INSERT INTO hosts VALUES (?, ?, 0, TRUE, ?, ?) ON CONFLICT (id) DO UPDATE SET beat = hosts.beat + 1, is_live = TRUE, seen_ms = excluded.seen_ms, json = excluded.json",
        id,
        name,
        now.toEpochMilli(),
        report);
    List<Host> hosts = all(transaction);
    silences.keySet().retainAll(hosts.stream().filter(Host::isLive).map(Host::id).toList());
    for (Host host : hosts) {
      if (!host.isLive && host.seenAt.plus(REMEMBERED).isBefore(now)) {
        transaction.execute("DELETE FROM hosts WHERE id = ?", host.id);
      } else if (host.isLive
          && silences.merge(
                      host.id,
                      new Silence(host.beat, 0),
                      (was, is) -> was.beat == is.beat ? new Silence(is.beat, was.missed + 1) : is)
                  .missed
              >= MISSED_BEATS) {
        LOG.warn("The daemon on {} has stopped or frozen, so its work moves", host.name);
        giveUp(transaction, host.id);
      }
    }
    transaction.execute(
        "INSERT INTO leases SELECT value, ?, CAST(gen_random_uuid() AS TEXT) FROM json_each(?) ON CONFLICT DO NOTHING",
        id,
        Json.write(wanted));
    // A restart may have dropped a part of the configuration.
    transaction.execute(
        "DELETE FROM leases WHERE host = ? AND name NOT IN (SELECT value FROM json_each(?))",
        id,
        Json.write(wanted));
    return new View(
        hosts,
        transaction
            .select("SELECT name, term FROM leases WHERE host = ?", id)
            .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
        certainUntil);
  }

  private static int giveUp(Handle transaction, String host) {
    transaction.execute("DELETE FROM leases WHERE host = ?", host);
    return transaction.execute("UPDATE hosts SET is_live = FALSE WHERE id = ?", host);
  }

  private static List<Host> all(Handle handle) {
    return handle
        .select("SELECT id, name, beat, is_live, seen_ms, json FROM hosts ORDER BY id")
        .map(
            (row, context) ->
                new Host(
                    row.getString(1),
                    row.getString(2),
                    row.getLong(3),
                    row.getBoolean(4),
                    Instant.ofEpochMilli(row.getLong(5)),
                    row.getString(6)))
        .list();
  }
}
