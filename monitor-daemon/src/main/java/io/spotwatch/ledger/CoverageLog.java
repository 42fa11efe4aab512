package io.spotwatch.ledger;

import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.time.Periods;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** When each channel was heard and each template loaded. Whatever is not here was not heard. */
public final class CoverageLog {
  /** Stretches closer than this are one; drift corrections leave seams of a few milliseconds. */
  private static final long SEAM_MILLIS = 250;

  private final Database database;

  private final Scope scope;

  CoverageLog(Database database, Scope scope) {
    this.scope = scope;
    this.database = database;
  }

  TimeZones timeZones() {
    return new TimeZones(database);
  }

  /** Records that from {@code loadedAt} on the library is exactly these templates, by id. */
  void useLibrary(Map<String, TemplatePeriod.Details> templates, Instant loadedAt)
      throws IOException {
    Map<String, String> wanted = new HashMap<>();
    templates.forEach((id, details) -> wanted.put(id, Json.write(details)));
    database.write(
        handle -> {
          Map<String, String> open =
              handle
                  .select(
                      "SELECT template_id, json FROM template_periods WHERE unloaded_ms IS NULL")
                  .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
                  .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
          open.forEach(
              (id, json) -> {
                if (!json.equals(wanted.get(id))) {
                  handle.execute(
                      "UPDATE template_periods SET unloaded_ms = ? WHERE template_id = ? AND unloaded_ms IS NULL",
                      loadedAt.toEpochMilli(),
                      id);
                }
              });
          wanted.forEach(
              (id, json) -> {
                if (!json.equals(open.get(id))) {
                  // A new advertiser's name changes nothing about what there is to find.
                  boolean isNews =
                      open.get(id) == null
                          || !findsTheSame(open.get(id), Objects.requireNonNull(templates.get(id)));
                  handle.execute(
                      "INSERT INTO template_periods VALUES (?, ?, NULL, ?, ?)",
                      id,
                      loadedAt.toEpochMilli(),
                      isNews,
                      json);
                  Lineage.reindex(handle, id);
                }
              });
          return true;
        });
  }

  /** Of the ads that were last within the scope, oldest first. */
  public List<TemplatePeriod> templatePeriods() {
    List<TemplatePeriod> all = everyTemplatePeriod();
    Map<String, Boolean> isInScope =
        all.stream()
            .collect(
                Collectors.toMap(
                    TemplatePeriod::templateId,
                    period -> scope.includes(period.details().advertiser()),
                    (earlier, later) -> later));
    return all.stream()
        .filter(period -> isInScope.getOrDefault(period.templateId(), false))
        .toList();
  }

  private List<TemplatePeriod> everyTemplatePeriod() {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT template_id, loaded_ms, unloaded_ms, json FROM template_periods ORDER BY loaded_ms")
                .map(
                    (row, context) ->
                        new TemplatePeriod(
                            row.getString(1),
                            Instant.ofEpochMilli(row.getLong(2)),
                            row.getObject(3) == null ? null : Instant.ofEpochMilli(row.getLong(3)),
                            database.parse(
                                row.getString(4),
                                TemplatePeriod.Details.class,
                                "the history of " + row.getString(1))))
                .list());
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

  /** The last known state of every channel, here or on another host. */
  public List<Signal> channelStates() {
    return database.read(
        handle ->
            handle
                .select("SELECT json FROM channel_states ORDER BY channel")
                .map(
                    (row, context) ->
                        database.parse(row.getString(1), Signal.class, "a channel's state"))
                .list());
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
        handle ->
            handle.execute(
                "UPDATE template_periods SET awaits_backfill = 0 WHERE awaits_backfill AND loaded_ms = ?",
                loadedAt.toEpochMilli()));
  }

  /** A damaged row counts as different, so that it is replaced and holds nothing up. */
  private static boolean findsTheSame(String storedJson, TemplatePeriod.Details details) {
    try {
      return Json.read(storedJson, TemplatePeriod.Details.class)
          .anonymous()
          .equals(details.anonymous());
    } catch (IllegalArgumentException damaged) {
      return false;
    }
  }

  static void add(Handle transaction, CoverageInterval heard) {
    long from = heard.from().toEpochMilli();
    long to = heard.to().toEpochMilli();
    long library = heard.libraryAt() == null ? 0 : heard.libraryAt().toEpochMilli();
    int extended =
        transaction.execute(
            "UPDATE coverage SET to_ms = max(to_ms, ?) WHERE channel = ? AND to_ms >= ? AND from_ms <= ? AND library_ms = ?",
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
