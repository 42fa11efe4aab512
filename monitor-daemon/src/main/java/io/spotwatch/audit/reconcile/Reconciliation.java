package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.NoteTable;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What aired against what was bought. A channel is judged when its findings are first asked for.
 */
public final class Reconciliation {
  /** What a summary is grouped by. */
  public enum By {
    LINE,
    CHANNEL
  }

  /** How a person points at a unit: by the properties of its item. */
  public record Unit(
      String line,
      String channel,
      String day,
      @Nullable String detectionId,
      @Nullable String verdict,
      @Nullable String lineKey,
      @Nullable String creative) {}

  /** How many units are in each of the counts that matter to an invoice. */
  public record Tally(long bought, long delivered, long makeGoodsOwed, long overridesApplied) {}

  /** Units of one line and day for which a make-good is owed, by one verdict. */
  public record Shortfall(
      OrderLine line, LocalDate day, Verdict verdict, int units, Instant windowEnd) {}

  private final Records records;
  private final Order order;
  private final ReportSettings settings;
  private final Instant now;
  private final Periods days;
  private final Map<String, List<OrderLine>> linesByChannel;
  private final IdentityHashMap<OrderLine, List<Finding>> findings = new IdentityHashMap<>();
  private final Map<String, Set<Long>> takenRows = new HashMap<>();
  private final Rivals rivals;
  private final Overrides overrides;
  private final Predicate<Records.Purchase> mayWantTheSame;
  private Scope scope = Scope.ALL;

  /** Prepares to judge an order by itself. */
  public Reconciliation(Records records, Order order, ReportSettings settings, Instant now) {
    this(records, order, Rivals.NONE, List.of(), settings, now);
  }

  Reconciliation(
      Records records,
      Order order,
      Rivals rivals,
      List<Correction> overridden,
      ReportSettings settings,
      Instant now) {
    this.records = records;
    this.order = order;
    this.rivals = rivals;
    this.settings = settings;
    this.now = now;
    overrides = new Overrides(overridden, records);
    linesByChannel = order.lines().stream().collect(Collectors.groupingBy(OrderLine::channel));
    days = daysOf(order.lines(), settings);
    Set<String> ids =
        Records.purchases(order.lines())
            .flatMap(bought -> records.idsOf(bought).stream())
            .collect(Collectors.toSet());
    Set<String> advertisers =
        Records.purchases(order.lines())
            .flatMap(bought -> records.advertisersOf(bought).stream())
            .collect(Collectors.toSet());
    Map<Records.Purchase, Boolean> answers = new HashMap<>();
    mayWantTheSame =
        purchase ->
            answers.computeIfAbsent(
                purchase,
                bought ->
                    !Collections.disjoint(ids, records.idsOf(bought))
                        || !Collections.disjoint(advertisers, records.advertisersOf(bought)));
  }

  /** It is judged as for anyone, but names no airing from outside a scope. */
  public Reconciliation within(Scope readers) {
    scope = readers;
    return this;
  }

  /** From the first broadcast day of each line to its last. */
  public static Periods daysOf(List<OrderLine> lines, ReportSettings settings) {
    return Periods.union(
        lines.stream()
            .map(
                line -> {
                  ReportSettings local = settings.inZone(line.zone());
                  return Periods.between(
                      local.startOf(line.schedule().startDate()),
                      local.startOf(line.schedule().endDate().plusDays(1)));
                }));
  }

  /**
   * Writes the verdicts and the summaries, or with {@code only}, that summary alone.
   *
   * @param onlyTheirAdvertisers whether to leave out unordered airings of other advertisers
   */
  public void write(
      OutputStream out, DocumentFormat format, @Nullable By only, boolean onlyTheirAdvertisers)
      throws IOException {
    new ReconciliationReport(this, out, format)
        .write(only, onlyTheirAdvertisers || isForClient(format));
  }

  /** What judging has to say, beside the order's own notes. It judges every line. */
  public List<String> notes() {
    order.lines().forEach(this::findings);
    Stream<String> shared =
        order.lines().stream()
            .filter(line -> line.advertiser() == null)
            .flatMap(line -> line.creativeIds().stream())
            .distinct()
            .filter(records::isShared)
            .map(
                id ->
                    "the id "
                        + Messages.quote(id)
                        + " has stood for ads of several advertisers, and the airings of all count; add an advertiser column to the sheet");
    return Stream.concat(shared, overrides.lapsed().stream()).toList();
  }

  List<String> notesFor(DocumentFormat format) {
    List<String> all = Stream.concat(order.notes().stream(), notes().stream()).toList();
    return isForClient(format) ? NoteTable.forClient(all) : all;
  }

  boolean isForClient(DocumentFormat format) {
    return format.isForSending() || scope.isLimited();
  }

  /** What an override of a unit would say; empty if no such unit is left. */
  public Optional<Correction.Unit> describeOverride(
      OrderSheets.Upload sheet, Unit unit, Verdict verdict) {
    return overrides.describe(
        sheet, unit, verdict, ownLines(unit.channel()).map(this::findings).toList());
  }

  /** Whether an override of this order takes effect. */
  public boolean applies(Correction override) {
    String key = Objects.requireNonNull(override.unit()).lineKey();
    order.lines().stream().filter(line -> line.key().equals(key)).forEach(this::findings);
    return overrides.isApplied(override);
  }

  /** When an airing may start, and count for a slot. */
  public static Periods startsOf(OrderLine.Slot slot, ReportSettings settings) {
    return slot.window().widened(ChannelReconciler.EARLY, settings.lateTolerance());
  }

  public Tally tally() {
    return tally(order.lines());
  }

  /** Of some of its lines. */
  public Tally tally(List<OrderLine> lines) {
    List<Finding> all = lines.stream().flatMap(line -> findings(line).stream()).toList();
    return new Tally(
        all.size(),
        all.stream().filter(finding -> finding.standing() == Finding.Standing.DELIVERED).count(),
        all.stream().filter(finding -> finding.standing() == Finding.Standing.OWED).count(),
        all.stream().filter(finding -> finding.override() != null).count());
  }

  /** What is owed, less what a person has said is. */
  public List<Shortfall> shortfalls() {
    List<Shortfall> all = new ArrayList<>();
    for (OrderLine line : order.lines()) {
      findings(line).stream()
          .filter(
              finding -> finding.standing() == Finding.Standing.OWED && finding.override() == null)
          .collect(
              Collectors.groupingBy(
                  finding ->
                      List.of(Objects.requireNonNull(finding.slot()).firstDay(), finding.verdict()),
                  LinkedHashMap::new,
                  Collectors.toList()))
          .forEach(
              (key, alike) -> {
                OrderLine.Slot slot = Objects.requireNonNull(alike.get(0).slot());
                all.add(
                    new Shortfall(
                        line,
                        slot.firstDay(),
                        alike.get(0).verdict(),
                        alike.size(),
                        windowEnd(slot)));
              });
    }
    return all;
  }

  /** The first moment after {@code time} at which a unit's window ends. */
  public Optional<Instant> nextWindowEnd(Instant time) {
    return order.lines().stream()
        .flatMap(line -> findings(line).stream())
        .map(finding -> windowEnd(Objects.requireNonNull(finding.slot())))
        .filter(time::isBefore)
        .min(Comparator.naturalOrder());
  }

  private Instant windowEnd(OrderLine.Slot slot) {
    return slot.extent().to().plus(settings.lateTolerance());
  }

  boolean mayName(Airing airing) {
    return scope.includes(airing.stored().advertiser());
  }

  private Stream<OrderLine> ownLines(String channel) {
    return linesByChannel.getOrDefault(channel, List.of()).stream();
  }

  public Order order() {
    return order;
  }

  Records records() {
    return records;
  }

  ReportSettings settings() {
    return settings;
  }

  boolean isJudged(OrderLine line) {
    return findings.containsKey(line);
  }

  /** One finding for each unit of a line. */
  List<Finding> findings(OrderLine line) {
    taken(line.channel());
    return Objects.requireNonNull(findings.get(line));
  }

  /** A channel's airings, within the order's dates, that no unit of any order took. */
  List<Finding> unordered(String channel, boolean onlyTheirAdvertisers) {
    List<Airing> airings =
        records.airings(
            channel,
            days.extent(),
            Records.purchases(order.lines()).toList(),
            !onlyTheirAdvertisers);
    if (airings.isEmpty()) {
      return List.of();
    }
    Set<Long> taken = new HashSet<>(taken(channel));
    if (!onlyTheirAdvertisers) {
      taken.addAll(
          rowsIn(
              judge(
                  channel,
                  rivals.claims(channel, List.of(), days, mayWantTheSame.negate(), settings))));
    }
    return airings.stream()
        .filter(
            airing ->
                !airing.stored().isRejected() && !taken.contains(airing.row()) && mayName(airing))
        .map(
            airing ->
                new Finding(
                    null, channel, Verdict.UNORDERED, airing, Finding.Standing.NOT_BOUGHT, null))
        .toList();
  }

  /**
   * Judges a channel, once, and returns the rows of the airings that this order or its rivals took.
   */
  private Set<Long> taken(String channel) {
    return takenRows.computeIfAbsent(
        channel,
        any -> {
          List<Rivals.Claim> claims =
              rivals.claims(channel, ownLines(channel).toList(), days, mayWantTheSame, settings);
          List<List<Finding>> judged = judge(channel, claims);
          IdentityHashMap<OrderLine, List<Finding>> byLine = new IdentityHashMap<>();
          IntStream.range(0, claims.size())
              .forEach(at -> byLine.put(claims.get(at).line(), judged.get(at)));
          ownLines(channel).forEach(line -> findings.put(line, byLine.get(line)));
          overrides.apply(
              ownLines(channel).map(line -> Objects.requireNonNull(findings.get(line))).toList());
          return rowsIn(judged);
        });
  }

  private List<List<Finding>> judge(String channel, List<Rivals.Claim> claims) {
    Allowance.checkpoint();
    return ChannelReconciler.judge(channel, claims, settings, records, now);
  }

  private static Set<Long> rowsIn(List<List<Finding>> judged) {
    return judged.stream()
        .flatMap(List::stream)
        .map(Finding::airing)
        .filter(Objects::nonNull)
        .map(Airing::row)
        .collect(Collectors.toSet());
  }
}
