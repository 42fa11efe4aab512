package io.spotwatch.ledger;

import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The time zones in which the daemon was last run, for reports that are made without its
 * configuration.
 */
public final class TimeZones {
  private static final String DAEMON = "";

  private final Database database;

  TimeZones(Database database) {
    this.database = database;
  }

  public Optional<ZoneId> ofDaemon() {
    return Optional.ofNullable(all().get(DAEMON));
  }

  /** A channel that has left the configuration keeps its zone, for its past airings. */
  public Map<String, ZoneId> ofChannels() {
    Map<String, ZoneId> zones = all();
    zones.remove(DAEMON);
    return zones;
  }

  /** Records the zones of the configured channels; those not in {@code own} have the daemon's. */
  public void use(@Nullable ZoneId daemon, Set<String> channels, Map<String, ZoneId> own)
      throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          Map<String, ZoneId> before = all(handle);
          Stream.concat(Stream.of(DAEMON), channels.stream())
              .forEach(
                  channel -> handle.execute("DELETE FROM time_zones WHERE channel = ?", channel));
          Stream.concat(
                  Stream.ofNullable(daemon).map(zone -> Map.entry(DAEMON, zone)),
                  own.entrySet().stream().filter(zone -> channels.contains(zone.getKey())))
              .forEach(
                  zone ->
                      handle.execute(
                          "INSERT INTO time_zones VALUES (?, ?)",
                          zone.getKey(),
                          zone.getValue().getId()));
          Map<String, ZoneId> after = all(handle);
          if (!after.equals(before)) {
            SettlementCache.invalidate(handle);
            channels.stream()
                .filter(channel -> !Objects.equals(before.get(channel), after.get(channel)))
                .forEach(database.books(handle)::unsettleChannel);
          }
          return true;
        });
  }

  private Map<String, ZoneId> all() {
    return database.read(TimeZones::all);
  }

  static Map<String, ZoneId> all(Handle handle) {
    return handle
        .select("SELECT channel, zone FROM time_zones")
        .map((row, context) -> Map.entry(row.getString(1), ZoneId.of(row.getString(2))))
        .collect(
            Collectors.toMap(
                Map.Entry::getKey, Map.Entry::getValue, (first, second) -> first, HashMap::new));
  }
}
