package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.Revision;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.CorrectionLog;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The orders kept in the console. Across all of them, one airing satisfies one unit. */
public record OrderBook(OrderSheets sheets, CorrectionLog corrections, Conventions conventions) {
  /** A window may run into the next day, in a zone on the other side of the world. */
  private static final int REACH_DAYS = 3;

  /** Keeps a new order, or the next revision of one. */
  public void keep(
      OrderSheets.Upload upload,
      byte[] content,
      Order order,
      Records records,
      ReportSettings settings)
      throws IOException {
    Revision revision =
        upload.revision() == 1
            ? new Revision(order.lines(), List.of(), List.of())
            : revise(upload, order, records, settings);
    Set<String> overridden =
        corrections.overrides(upload.id()).stream()
            .map(override -> Objects.requireNonNull(override.unit()).lineKey())
            .collect(Collectors.toSet());
    sheets.keep(
        upload,
        content,
        StoredOrders.summaryOf(
            order,
            revision.dropped().stream().filter(line -> overridden.contains(line.key())).toList(),
            records.knownNames()),
        StoredOrders.linesOf(revision.lines()));
  }

  /**
   * A sheet beside the kept order whose id its upload has. A line does not pass to another
   * advertiser.
   */
  public Revision revise(
      OrderSheets.Upload upload, Order order, Records records, ReportSettings settings) {
    Function<OrderLine, Set<String>> owners =
        line -> records.advertisersOf(Records.Purchase.of(line));
    return Revision.of(
        lines(upload.id(), records, settings),
        sheets
            .find(upload.id())
            .map(kept -> StoredOrders.summary(kept).dropped())
            .orElse(List.of())
            .stream()
            .map(line -> line.among(records.knownNames(), settings))
            .toList(),
        order.lines(),
        (old, line) ->
            owners.apply(old).isEmpty()
                || owners.apply(line).isEmpty()
                || !Collections.disjoint(owners.apply(old), owners.apply(line)),
        upload.revision());
  }

  public Order read(OrderSheets.Kept kept, Records records, ReportSettings settings) {
    StoredOrders.Summary summary = StoredOrders.summary(kept);
    List<OrderLine> lines = lines(kept.upload().id(), records, settings);
    Order order =
        new Order(
            lines, new Reading(summary.columns(), List.of(), summary.notes(), summary.fault()));
    return order.withNotes(order.unknownAmong(records.knownNames()));
  }

  /** Whether every line is certainly for advertisers of a scope, and names no ad of any other. */
  public static boolean isWithin(OrderSheets.Kept kept, Records records, Scope scope) {
    return records.areWithin(StoredOrders.summary(kept).purchases(), scope);
  }

  /**
   * Judges an order among those that may want the same airings. Each of them gets the same answer,
   * in which the earlier upload has the first claim.
   *
   * @throws InputException if its sheet could not be read
   */
  public Reconciliation reconcile(
      OrderSheets.Kept kept, Records records, ReportSettings settings, Instant now) {
    return reconcile(kept, read(kept, records, settings).orThrow(), records, settings, now);
  }

  /** The same, as if it had other lines. */
  public Reconciliation reconcile(
      OrderSheets.Kept kept, Order order, Records records, ReportSettings settings, Instant now) {
    Rivals rivals = rivalsOf(kept.upload().id(), kept.seq(), records, settings);
    return new Reconciliation(
        records,
        withNotesOn(overlapping(order, rivals, records, settings), order),
        rivals,
        corrections.overrides(kept.upload().id()),
        settings,
        now);
  }

  /**
   * Judges a file by itself, with the overrides of any order that it is, byte for byte, a revision
   * of.
   */
  public Reconciliation reconcileFile(
      byte[] content, Order order, Records records, ReportSettings settings, Instant now)
      throws IOException {
    OrderSheets.Upload same =
        sheets.withContent(content).map(OrderSheets.Kept::upload).orElse(null);
    if (same == null) {
      return new Reconciliation(records, order, settings, now);
    }
    migrate(records.log(), records.coverage(), settings);
    List<OrderLine> lines = revise(same, order, records, settings).lines();
    return new Reconciliation(
        records,
        new Order(lines, order.reading()),
        Rivals.NONE,
        corrections.overrides(same.id()),
        settings,
        now);
  }

  /**
   * The other orders that buy some of the same ads on the same channels and days, the oldest first.
   */
  public List<OrderSheets.Upload> overlapping(
      String id, Order order, Records records, ReportSettings settings) {
    return overlapping(order, rivalsOf(id, Long.MAX_VALUE, records, settings), records, settings);
  }

  public static Order withNotesOn(List<OrderSheets.Upload> overlapping, Order order) {
    return order.withNotes(
        overlapping.stream()
            .map(
                other ->
                    "the sheet "
                        + Messages.quote(other.name())
                        + " buys the same ads on the same channels, and an airing counts for only one; if one replaces the other, keep it as a revision of that"));
  }

  public static Order shown(Order order, Scope scope) {
    return !scope.isLimited()
        ? order
        : new Order(
            order.lines().stream().map(OrderLine::forClient).toList(), order.reading().forClient());
  }

  /**
   * Reads, one last time and by the rules of their day, the sheets that were kept only as files.
   */
  public void migrate(AiringLog log, CoverageLog coverage, ReportSettings settings)
      throws IOException {
    List<OrderSheets.Upload> unread =
        sheets.all().stream()
            .filter(kept -> kept.summaryJson() == null)
            .map(OrderSheets.Kept::upload)
            .toList();
    Records records = unread.isEmpty() ? null : new Records(log, coverage, settings);
    for (OrderSheets.Upload upload : unread) {
      Order order;
      try {
        order =
            OrderSheet.read(
                OrderSheet.open(
                    upload.name(),
                    sheets.content(upload),
                    firstEdition(upload, Objects.requireNonNull(records), settings)));
      } catch (InputException unreadable) {
        order =
            new Order(
                List.of(), new Reading(List.of(), List.of(), List.of(), unreadable.getMessage()));
      }
      List<OrderLine> lines = order.lines();
      sheets.migrate(
          upload.id(),
          StoredOrders.summaryOf(order, List.of(), Objects.requireNonNull(records).knownNames()),
          StoredOrders.linesOf(lines),
          corrections.overrides(upload.id()).stream()
              .map(override -> tied(override, lines, settings))
              .toList());
    }
  }

  /** Such an override named its line, and took the first that had its name and day. */
  private static Correction tied(
      Correction override, List<OrderLine> lines, ReportSettings settings) {
    Correction.Unit old = Objects.requireNonNull(override.unit());
    return lines.stream()
        .filter(line -> line.line().equals(old.line()) && line.channel().equals(override.channel()))
        .flatMap(line -> line.slots(settings).stream())
        .filter(slot -> slot.firstDay().toString().equals(old.day()))
        .findFirst()
        .map(
            slot ->
                override.about(
                    new Correction.Unit(
                        old.orderId(),
                        old.order(),
                        old.line(),
                        old.day(),
                        old.formerVerdict(),
                        old.verdict(),
                        Math.min(slot.count(), old.unitsWithoutAiring()),
                        slot.count(),
                        slot.line().key(),
                        override.time())))
        .orElse(override);
  }

  /** Dates with no year go by the day of its upload. */
  private ReadingContext firstEdition(
      OrderSheets.Upload upload, Records records, ReportSettings settings) {
    ZoneId zone = ZoneId.of(upload.zone());
    Dates.Order order =
        upload.dateOrder() == null
            ? null
            : Dates.Order.valueOf(upload.dateOrder().toUpperCase(Locale.ROOT));
    return new ReadingContext(
        Vocabulary.ORDER,
        new Conventions(zone, order, conventions.codePage()),
        settings.inZone(zone),
        records.knownNames(),
        Answers.parse(
            Vocabulary.ORDER, Objects.requireNonNullElse(upload.columns(), List.of()), List.of()),
        LocalDate.ofInstant(upload.uploadedAt(), zone),
        ReadingContext.OptionNames.API,
        true);
  }

  private List<OrderLine> lines(String id, Records records, ReportSettings settings) {
    return sheets.lines(id, json -> StoredOrders.line(json).among(records.knownNames(), settings));
  }

  private Rivals rivalsOf(String id, long seq, Records records, ReportSettings settings) {
    Map<String, List<String>> spellings =
        sheets.channels().stream().collect(Collectors.groupingBy(records.knownNames()::channel));
    Map<List<Object>, List<OrderSheets.Claim>> found = new HashMap<>();
    Map<String, Records.Purchase> purchases = new HashMap<>();
    Map<List<Number>, Rivals.Rival> read = new HashMap<>();
    return (channel, period, wanted) -> {
      LocalDate first = LocalDate.ofInstant(period.from(), ZoneOffset.UTC).minusDays(REACH_DAYS);
      LocalDate last = LocalDate.ofInstant(period.to(), ZoneOffset.UTC).plusDays(REACH_DAYS);
      return found
          .computeIfAbsent(
              List.of(channel, first, last),
              any -> sheets.claims(id, spellings.getOrDefault(channel, List.of()), first, last))
          .stream()
          .filter(
              claim ->
                  wanted.test(
                      purchases.computeIfAbsent(claim.purchaseJson(), StoredOrders::purchase)))
          .map(
              claim ->
                  read.computeIfAbsent(
                      List.of(claim.orderSeq(), claim.position()),
                      any ->
                          new Rivals.Rival(
                              StoredOrders.line(claim.json()).among(records.knownNames(), settings),
                              claim.orderSeq(),
                              claim.orderSeq() < seq)))
          .toList();
    };
  }

  private List<OrderSheets.Upload> overlapping(
      Order order, Rivals rivals, Records records, ReportSettings settings) {
    Set<Long> seqs = new HashSet<>();
    order.lines().stream()
        .collect(Collectors.groupingBy(OrderLine::channel))
        .forEach(
            (channel, lines) -> {
              Periods days = Reconciliation.daysOf(lines, settings);
              Set<Records.Purchase> own = Records.purchases(lines).collect(Collectors.toSet());
              Set<String> ids =
                  own.stream()
                      .flatMap(bought -> records.idsOf(bought).stream())
                      .collect(Collectors.toSet());
              rivals
                  .near(
                      channel,
                      days.extent(),
                      bought ->
                          own.contains(bought) || !Collections.disjoint(ids, records.idsOf(bought)))
                  .stream()
                  .filter(
                      rival ->
                          !days.within(Reconciliation.daysOf(List.of(rival.line()), settings))
                              .isEmpty())
                  .forEach(rival -> seqs.add(rival.orderSeq()));
            });
    return seqs.isEmpty()
        ? List.of()
        : sheets.all().stream()
            .filter(kept -> seqs.contains(kept.seq()))
            .sorted(Comparator.comparingLong(OrderSheets.Kept::seq))
            .map(OrderSheets.Kept::upload)
            .toList();
  }
}
