package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.ColumnMappings;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.OrderSheet;
import io.spotwatch.audit.order.ReadingContext;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.NoteTable;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.CorrectionLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The order sheets kept in the console. Across all of them, one airing satisfies one unit. */
public final class OrderBook {
  /** A window may run into the next day, and a late tolerance further. */
  private static final Duration REACH = Duration.ofDays(2);

  private final OrderSheets sheets;
  private final CorrectionLog corrections;
  private final Conventions conventions;

  /** Each sheet's dates, by id, so that only those near the one being judged are read again. */
  private final Map<String, Periods> daysById = new ConcurrentHashMap<>();

  public OrderBook(OrderSheets sheets, CorrectionLog corrections, Conventions conventions) {
    this.corrections = corrections;
    this.sheets = sheets;
    this.conventions = conventions;
  }

  /**
   * How a sheet is read: as on the day it was uploaded, so that dates with no year stay where they
   * were.
   */
  public ReadingContext context(
      OrderSheets.Upload upload, Records records, ReportSettings settings) {
    return context(upload, ZoneId.of(upload.zone()), records, settings);
  }

  /** The same, for a sheet that is being sent, with the zone that is stated for it if any is. */
  public ReadingContext context(
      OrderSheets.Upload upload,
      @Nullable ZoneId stated,
      Records records,
      ReportSettings settings) {
    ZoneId zone = ZoneId.of(upload.zone());
    Dates.Order order =
        upload.dateOrder() == null
            ? null
            : Dates.Order.valueOf(upload.dateOrder().toUpperCase(Locale.ROOT));
    return new ReadingContext(
        new Conventions(stated, order, conventions.codePage()),
        settings.inZone(zone),
        records.knownNames(),
        ColumnMappings.parse(Objects.requireNonNullElse(upload.columns(), List.of())),
        LocalDate.ofInstant(upload.uploadedAt(), zone),
        ReadingContext.OptionNames.API,
        upload.edition() == null);
  }

  public Order read(OrderSheets.Upload upload, Records records, ReportSettings settings) {
    return OrderSheet.read(
        upload.name(), sheets.content(upload), context(upload, records, settings));
  }

  /**
   * Judges a sheet together with all whose dates touch its own, or touch those. Each of them then
   * gets the same answer, in which the earlier upload has the first claim to an airing.
   *
   * @throws InputException if the sheet cannot be read
   */
  public Reconciliation reconcile(
      OrderSheets.Upload upload,
      Records records,
      ReportSettings settings,
      Instant now,
      Scope scope) {
    Order order = read(upload, records, settings).orThrow();
    Map<OrderSheets.Upload, Order> near = near(upload, order, records, settings);
    return new Reconciliation(
            records,
            withNotesOnOthers(upload, order, near),
            near.values().stream().flatMap(read -> read.lines().stream()).toList(),
            settings,
            now)
        .withOverrides(corrections.overrides(upload.id()))
        .within(scope);
  }

  /** A sheet that is not kept yet, with what there is to say of those that are. */
  public Order beside(
      OrderSheets.Upload upload, Order order, Records records, ReportSettings settings) {
    return order.fault() != null
        ? order
        : withNotesOnOthers(upload, order, near(upload, order, records, settings));
  }

  /** The kept sheets that must be judged with an order, the oldest first. */
  private Map<OrderSheets.Upload, Order> near(
      OrderSheets.Upload upload, Order order, Records records, ReportSettings settings) {
    List<OrderSheets.Upload> all = new ArrayList<>(sheets.list());
    Collections.reverse(all);
    daysById
        .keySet()
        .retainAll(all.stream().map(OrderSheets.Upload::id).collect(Collectors.toSet()));
    Map<String, Order> near = new HashMap<>(Map.of(upload.id(), order));
    Periods reach = days(order, settings);
    for (int found = 0; found < near.size(); ) {
      found = near.size();
      for (OrderSheets.Upload other : all) {
        Periods days = daysById.get(other.id());
        if (near.containsKey(other.id())) {
          continue;
        }
        if (days == null) {
          days = Allowance.briefly(() -> days(read(other, records, settings), settings));
        }
        // A sheet that cannot be read has no days, and is named in a note.
        if (!days.isEmpty()) {
          daysById.put(other.id(), days);
        }
        if (days.isEmpty() || !days.within(reach).isEmpty()) {
          near.put(other.id(), read(other, records, settings));
          reach = Periods.union(Stream.of(reach, days));
        }
      }
    }
    Map<OrderSheets.Upload, Order> inOrder = new LinkedHashMap<>();
    all.forEach(sheet -> inOrder.computeIfAbsent(sheet, any -> near.get(sheet.id())));
    return inOrder;
  }

  private static Order withNotesOnOthers(
      OrderSheets.Upload upload, Order order, Map<OrderSheets.Upload, Order> near) {
    List<String> notes = new ArrayList<>(order.notes());
    Set<List<Object>> bought = purchases(order).collect(Collectors.toSet());
    near.forEach(
        (other, read) -> {
          if (read.fault() != null) {
            notes.add("another sheet cannot be read, so it claims no airings: " + read.fault());
          } else if (!other.id().equals(upload.id())
              && purchases(read).anyMatch(bought::contains)) {
            notes.add(
                "the sheet "
                    + Messages.quote(other.name())
                    + " buys the same ads on the same channels, and an airing counts for only one; if one sheet replaces the other, remove the old one");
          }
        });
    return new Order(order.lines(), order.columns(), notes, null);
  }

  /**
   * Notes and unused columns can name anyone, so a limited reader is told only that there are
   * notes.
   */
  public static Order shown(Order order, Scope scope) {
    return !scope.isLimited()
        ? order
        : new Order(
            order.lines().stream().map(OrderLine::forClient).toList(),
            List.of(),
            NoteTable.forClient(order.notes()),
            null);
  }

  private static Periods days(Order order, ReportSettings settings) {
    return Reconciliation.daysOf(order.lines(), settings).widened(REACH, REACH);
  }

  private static Stream<List<Object>> purchases(Order order) {
    return order.lines().stream()
        .flatMap(line -> line.creativeIds().stream().map(id -> List.of(line.channel(), id)));
  }
}
