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
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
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
      @Nullable String verdict) {}

  /** Units of one line and day for which a make-good is owed, by one verdict. */
  public record Shortfall(
      OrderLine line, LocalDate day, Verdict verdict, int units, Instant windowEnd) {}

  private final Records records;
  private final Order order;
  private final ReportSettings settings;
  private final Instant now;
  private final Map<String, List<OrderLine>> linesByChannel;
  private final IdentityHashMap<OrderLine, List<Finding>> findings = new IdentityHashMap<>();
  private Overrides overrides;
  private Scope scope = Scope.ALL;

  /**
   * Prepares to judge an order.
   *
   * @param competing its lines among those of other orders that may claim the same airings, the
   *     earlier claims first
   */
  public Reconciliation(
      Records records,
      Order order,
      List<OrderLine> competing,
      ReportSettings settings,
      Instant now) {
    this.records = records;
    this.order = order;
    this.settings = settings;
    this.now = now;
    overrides = new Overrides(List.of(), records);
    linesByChannel = competing.stream().collect(Collectors.groupingBy(OrderLine::channel));
  }

  /** Call it before anything is judged. */
  public Reconciliation withOverrides(List<Correction> corrections) {
    overrides = new Overrides(corrections, records);
    return this;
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
            .flatMap(line -> records.handedOver(line).stream())
            .distinct()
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
    return (slot.window().isEmpty() ? slot.span() : slot.window())
        .extent()
        .to()
        .plus(settings.lateTolerance());
  }

  boolean mayName(Airing airing) {
    return scope.includes(airing.advertiser());
  }

  private Stream<OrderLine> ownLines(String channel) {
    return order.lines().stream().filter(line -> line.channel().equals(channel));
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
    if (!isJudged(line)) {
      List<OrderLine> lines = Objects.requireNonNull(linesByChannel.get(line.channel()));
      Allowance.checkpoint();
      List<List<Finding>> judged = ChannelReconciler.judge(lines, settings, records, now);
      IntStream.range(0, lines.size())
          .forEach(index -> findings.put(lines.get(index), judged.get(index)));
      overrides.apply(
          line.channel(),
          ownLines(line.channel()).map(own -> Objects.requireNonNull(findings.get(own))).toList());
    }
    return Objects.requireNonNull(findings.get(line));
  }

  /** A channel's airings, within the order's dates, that no unit of any order took. */
  List<Finding> unordered(String channel, boolean onlyTheirAdvertisers) {
    Set<Long> taken =
        linesByChannel.getOrDefault(channel, List.of()).stream()
            .flatMap(line -> findings(line).stream())
            .map(Finding::airing)
            .filter(Objects::nonNull)
            .map(Airing::row)
            .collect(Collectors.toSet());
    return records
        .airings(
            channel, daysOf(order.lines(), settings).extent(), order.lines(), !onlyTheirAdvertisers)
        .stream()
        .filter(airing -> !taken.contains(airing.row()) && mayName(airing))
        .map(
            airing ->
                new Finding(
                    null, channel, Verdict.UNORDERED, airing, Finding.Standing.NOT_BOUGHT, null))
        .toList();
  }
}
