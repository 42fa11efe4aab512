package io.spotwatch.audit.log;

import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.reconcile.Airing;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.Scope;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Some logs against what aired. Across all of them, one airing bears out one spot. */
public final class Audit {
  public static final Duration USUAL_TOLERANCE = Duration.ofMinutes(2);
  public static final Duration LONGEST_TOLERANCE = Duration.ofHours(1);

  /** The {@code lineKey} of an override that is of a log's spot, and not of an order's unit. */
  private static final String SPOT = "spot";

  /** About what a spot takes in memory while it is judged, with its share of the airings. */
  private static final long CLAIM_BYTES = 800;

  /** A log, with its id and its overrides if it is kept in the console. */
  public record Entry(StationLog log, @Nullable String id, List<Correction> overrides) {}

  final List<Entry> entries;
  final Records records;
  final ReportSettings settings;
  final Scope scope;
  final List<Claim> claims = new ArrayList<>();
  final List<LogClock> clocks = new ArrayList<>();
  final Map<String, List<Airing>> unlogged = new TreeMap<>();

  /** Of each channel's spots, where that is not an offset that is written with them. */
  final Map<String, ZoneId> zones = new HashMap<>();

  private final List<String> notes = new ArrayList<>();

  /** It is judged as for anyone, but names no airing from outside {@code scope}. */
  public Audit(
      List<Entry> entries,
      Records records,
      ReportSettings settings,
      Duration tolerance,
      Scope scope) {
    this.entries = entries;
    this.records = records;
    this.settings = settings;
    this.scope = scope;
    Memo<String, String> channels = new Memo<>();
    for (int log = 0; log < entries.size(); log++) {
      Allowance.reserve(CLAIM_BYTES * entries.get(log).log.spots().size());
      for (Spot spot : entries.get(log).log.spots()) {
        String channel = channels.get(spot.channel(), records.knownNames()::channel);
        claims.add(
            new Claim(
                log,
                spot,
                channel,
                spot.hasOwnZone()
                    ? spot.zone()
                    : settings.channelZones().getOrDefault(channel, spot.zone()),
                spot.purchase(records.knownNames())));
      }
    }
    claims.stream()
        .collect(Collectors.groupingBy(claim -> claim.channel, TreeMap::new, Collectors.toList()))
        .forEach(
            (channel, own) -> {
              Periods rough =
                  Periods.union(byLog(own).map(some -> daysOf(some, settings.dayStart(), 0)));
              ChannelAudit audit =
                  new ChannelAudit(channel, own, rough.extent(), records, settings, tolerance);
              clocks.addAll(audit.clocks);
              own.stream()
                  .map(claim -> claim.zone)
                  .filter(zone -> !(zone instanceof ZoneOffset))
                  .findFirst()
                  .ifPresent(zone -> zones.put(channel, zone));
              Periods days =
                  Periods.union(
                      audit.clocks.stream()
                          .map(
                              clock ->
                                  daysOf(
                                      clock.claims(),
                                      clock.dayStart(),
                                      Math.round(
                                          -1000
                                              * Objects.requireNonNullElse(
                                                  clock.offsetSeconds(), 0.0)))));
              unlogged.put(channel, audit.unlogged(days).filter(this::mayName).toList());
            });
    clocks.forEach(clock -> remarkOn(clock, tolerance));
    IntStream.range(0, entries.size()).forEach(this::applyOverrides);
  }

  /** How the logs were read, and what judging has to say. */
  public List<String> notes() {
    return Stream.concat(
            StationLog.notesOf(entries.stream().map(Entry::log).toList(), records.knownNames())
                .stream(),
            notes.stream())
        .toList();
  }

  /** With an {@code order}, it also sets what was bought beside what was billed. */
  public void write(OutputStream out, DocumentFormat format, @Nullable Reconciliation order)
      throws IOException {
    new AuditReport(this, order == null ? null : new BilledUnits(this, order), format).write(out);
  }

  public boolean applies(Correction override) {
    return claims.stream().anyMatch(claim -> override.equals(claim.override));
  }

  /**
   * An override of the spot at a place of the first log; empty if it has none, or that is
   * overridden already.
   */
  public Optional<Correction> overriding(
      String source, SpotVerdict verdict, Correction.Signature signed) {
    Entry entry = entries.get(0);
    return claims.stream()
        .filter(
            claim -> claim.log == 0 && claim.spot.source().equals(source) && claim.override == null)
        .findFirst()
        .map(
            claim ->
                Correction.overriding(
                    new Correction.Unit(
                        Objects.requireNonNull(entry.id),
                        entry.log.name(),
                        source,
                        claim.spot.time().toLocalDate().toString(),
                        claim.verdict.toString(),
                        verdict.toString(),
                        claim.airing == null ? 1 : 0,
                        1,
                        SPOT,
                        null),
                    claim.channel,
                    claim.airing == null ? null : claim.airing.stored().detectionId(),
                    signed));
  }

  boolean mayName(Airing airing) {
    return scope.includes(airing.stored().advertiser());
  }

  static @Nullable BigDecimal money(@Nullable BigDecimal amount) {
    return amount == null ? null : amount.setScale(2, RoundingMode.HALF_UP);
  }

  /**
   * One lapses once its spot has gained, lost or changed its airing, since the person did not see
   * that.
   */
  private void applyOverrides(int log) {
    for (Correction override : entries.get(log).overrides) {
      Correction.Unit unit = Objects.requireNonNull(override.unit());
      Optional<Long> row =
          Optional.ofNullable(override.detectionId()).map(id -> records.log().rowOf(id).orElse(0L));
      claims.stream()
          .filter(
              claim ->
                  claim.log == log
                      && claim.spot.source().equals(unit.line())
                      && claim.override == null
                      && row.equals(Optional.ofNullable(claim.airing).map(Airing::row)))
          .findFirst()
          .ifPresentOrElse(
              claim -> {
                claim.judge(
                    SpotVerdict.ofSpot(unit.verdict()),
                    "was "
                        + claim.verdict
                        + "; overridden by "
                        + override.by()
                        + ": "
                        + override.note());
                claim.override = override;
              },
              () ->
                  notes.add(
                      "the override of "
                          + unit.line()
                          + " to "
                          + unit.verdict()
                          + " is not applied, because its airing has changed since; undo it, or make it again"));
    }
  }

  private void remarkOn(LogClock clock, Duration tolerance) {
    String subject =
        (entries.size() > 1 ? entries.get(clock.log()).log.name() + ": " : "")
            + "on "
            + clock.channel()
            + ", ";
    Double offset = clock.offsetSeconds();
    if (offset != null
        && Math.abs(offset) >= (clock.isToTheMinute() ? Math.max(60, tolerance.toSeconds()) : 1)) {
      notes.add(
          subject
              + "the log's clock is "
              + Math.round(Math.abs(offset))
              + " s "
              + (offset > 0 ? "ahead" : "behind")
              + (Math.abs(offset) > 3000 ? ", as if in another zone" : ""));
    }
    if (clock.claims().stream()
        .anyMatch(
            claim ->
                !LocalDate.ofInstant(claim.logged(), claim.zone)
                    .equals(claim.spot.time().toLocalDate()))) {
      notes.add(
          subject
              + "times before "
              + LocalTime.MIDNIGHT.plus(clock.dayStart())
              + " were taken to be on the morning after their date");
    }
  }

  /** The whole days that a log covers on a channel, by our clock. */
  private Periods daysOf(List<Claim> some, Duration dayStart, long lateMillis) {
    StationLog log = entries.get(some.get(0).log).log;
    ZoneId zone =
        some.get(0).zone instanceof ZoneOffset
            ? settings.on(some.get(0).channel).zone()
            : some.get(0).zone;
    List<LocalDate> days =
        Stream.of(
                some.stream()
                    .map(
                        claim ->
                            LocalDateTime.ofInstant(claim.logged(), zone)
                                .minus(dayStart)
                                .toLocalDate()),
                Stream.ofNullable(log.firstDay()),
                Stream.ofNullable(log.lastDay()))
            .flatMap(each -> each)
            .toList();
    Function<LocalDate, Instant> startOf =
        day -> day.atStartOfDay().plus(dayStart).atZone(zone).toInstant().plusMillis(lateMillis);
    return Periods.between(
        startOf.apply(Collections.min(days)), startOf.apply(Collections.max(days).plusDays(1)));
  }

  private static Stream<List<Claim>> byLog(List<Claim> claims) {
    return claims.stream().collect(Collectors.groupingBy(claim -> claim.log)).values().stream();
  }
}
