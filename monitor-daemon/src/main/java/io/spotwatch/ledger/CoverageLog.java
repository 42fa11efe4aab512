package io.spotwatch.ledger;

import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** When each channel was heard and each template loaded. Whatever is not here was not heard. */
public final class CoverageLog {
  /** Stretches closer than this are one; drift corrections leave seams of a few milliseconds. */
  private static final long SEAM_MILLIS = 250;

  private final Database database;

  /**
   * A channel that is heard again within this long, as after a restart, has been live throughout.
   */
  private static final long BRIEF_ABSENCE_MILLIS = 120_000;

  /** A channel's last known state, and since when it has had it. */
  public record State(Signal signal, Instant since) {}

  CoverageLog(Database database) {
    this.database = database;
  }

  /** When, among the times {@code heard} on a channel, an airing of an ad would have been found. */
  public Periods searchedFor(
      Ad ad, String channel, @Nullable ZoneId zone, List<CoverageInterval> heard) {
    return Periods.union(
        ad.allPeriods()
            .map(
                period -> {
                  Periods loaded = Periods.between(period.loadedAt(), period.unloadedAt());
                  Periods searched =
                      Periods.union(
                          Stream.concat(
                              heard.stream().map(span -> searchedWhile(loaded, span)),
                              Stream.of(backfilled(period.loadedAt(), channel))));
                  return period.inFlightOnly()
                      ? searched.within(period.details().flightOn(channel, zone))
                      : searched;
                }));
  }

  /** Another host's library is taken to have been the same as this one's at the time. */
  private static Periods searchedWhile(Periods loaded, CoverageInterval span) {
    Periods times = Periods.between(span.from(), span.to());
    return span.libraryAt() == null
        ? times.within(loaded)
        : loaded.contains(span.libraryAt()) ? times : Periods.NONE;
  }

  /** The stretches of a channel that reach into a period, in order. They may overlap. */
  public List<CoverageInterval> heard(String channel, Instant from, Instant to) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT from_ms, to_ms, library_ms FROM coverage WHERE channel = ? AND to_ms > ? AND from_ms < ? ORDER BY from_ms",
                    channel,
                    from.toEpochMilli(),
                    to.toEpochMilli())
                .map(
                    (row, context) ->
                        new CoverageInterval(
                            channel,
                            Instant.ofEpochMilli(row.getLong(1)),
                            Instant.ofEpochMilli(row.getLong(2)),
                            row.getLong(3) == 0 ? null : Instant.ofEpochMilli(row.getLong(3))))
                .list());
  }

  /** Of every channel, here or on another host. */
  public List<State> channelStates() {
    return database.read(
        handle ->
            handle
                .select("SELECT json, since_ms FROM channel_states ORDER BY channel")
                .map(
                    (row, context) ->
                        new State(
                            database.parse(row.getString(1), Signal.class, "a channel's state"),
                            Instant.ofEpochMilli(row.getLong(2))))
                .list());
  }

  /** The moment in the ads' history that a library of this daemon's stands for. */
  public Instant inHistory(Instant loadedAt) {
    return database.library.inHistory(loadedAt);
  }

  /** Every channel that was ever heard. */
  public List<String> channels() {
    return database.distinct("coverage", "channel");
  }

  /** When a channel was last heard; empty if never. */
  public Optional<Instant> heardUntil(String channel) {
    return database
        .read(
            handle ->
                handle
                    .select(
                        "SELECT to_ms FROM coverage WHERE channel = ? ORDER BY to_ms DESC LIMIT 1",
                        channel)
                    .mapTo(long.class)
                    .findOne())
        .map(Instant::ofEpochMilli);
  }

  /** When a channel's archive has been searched for the templates loaded at a moment. */
  public Periods backfilled(Instant loadedAt, String channel) {
    return Periods.of(
        database
            .read(
                handle ->
                    handle
                        .select(
                            "SELECT from_ms, to_ms FROM backfilled WHERE loaded_ms = ? AND channel = ?",
                            loadedAt.toEpochMilli(),
                            channel)
                        .map(
                            (row, context) ->
                                new Periods.Period(
                                    Instant.ofEpochMilli(row.getLong(1)),
                                    Instant.ofEpochMilli(row.getLong(2))))
                        .list())
            .stream());
  }

  public void addBackfilled(Instant loadedAt, String channel, Periods searched) throws IOException {
    database.write(
        Lock.on("backfill"),
        handle ->
            searched.parts().stream()
                .mapToInt(
                    part ->
                        handle.execute(
                            "INSERT INTO backfilled VALUES (?, ?, ?, ?)",
                            loadedAt.toEpochMilli(),
                            channel,
                            part.from().toEpochMilli(),
                            part.to().toEpochMilli()))
                .sum());
  }

  /**
   * The ids of the templates for which the archive is still to be searched, by when they were
   * loaded.
   */
  public NavigableMap<Instant, List<String>> awaitingBackfill() {
    return database.read(
        handle ->
            handle
                .select("SELECT loaded_ms, template_id FROM template_periods WHERE awaits_backfill")
                .map(
                    (row, context) ->
                        Map.entry(Instant.ofEpochMilli(row.getLong(1)), row.getString(2)))
                .collect(
                    Collectors.groupingBy(
                        Map.Entry::getKey,
                        TreeMap::new,
                        Collectors.mapping(Map.Entry::getValue, Collectors.toList()))));
  }

  public void finishBackfill(Instant loadedAt) throws IOException {
    database.write(
        Lock.AIRINGS,
        handle ->
            handle.execute(
                "UPDATE template_periods SET awaits_backfill = FALSE WHERE awaits_backfill AND loaded_ms = ?",
                loadedAt.toEpochMilli()));
  }

  static void add(Handle transaction, Signal state) {
    long atMillis = Objects.requireNonNull(state.time()).toEpochMilli();
    boolean goesOn =
        transaction
                .select("SELECT json FROM channel_states WHERE channel = ?", state.channel())
                .mapTo(String.class)
                .findOne()
                .flatMap(json -> Stretch.parse(json, Signal.class))
                .filter(last -> last.state() == state.state())
                .isPresent()
            && (state.state() != ChannelState.LIVE
                || transaction
                    .select(
                        "SELECT EXISTS (SELECT 1 FROM coverage WHERE channel = ? AND to_ms > ?)",
                        state.channel(),
                        atMillis - BRIEF_ABSENCE_MILLIS)
                    .mapTo(boolean.class)
                    .one());
    transaction.execute(
        """
 INSERT INTO channel_states AS known VALUES (?, ?, ?, ?) ON CONFLICT (channel) DO UPDATE
 SET at_ms = excluded.at_ms, json = excluded.json, since_ms = CASE WHEN ? THEN known.since_ms ELSE excluded.at_ms END
 WHERE excluded.at_ms >= known.at_ms
 """,
        state.channel(),
        atMillis,
        Json.write(state),
        atMillis,
        goesOn);
  }

  static void add(Handle transaction, CoverageInterval heard) {
    long from = heard.from().toEpochMilli();
    long to = heard.to().toEpochMilli();
    long library = heard.libraryAt() == null ? 0 : heard.libraryAt().toEpochMilli();
    int extended =
        transaction.execute(
            "UPDATE coverage SET to_ms = CASE WHEN to_ms > ? THEN to_ms ELSE ? END WHERE channel = ? AND to_ms >= ? AND from_ms <= ? AND library_ms = ?",
            to,
            to,
            heard.channel(),
            from - SEAM_MILLIS,
            from,
            library);
    if (extended == 0) {
      transaction.execute(
          "INSERT INTO coverage VALUES (?, ?, ?, ?)", heard.channel(), from, to, library);
    }
  }
}
