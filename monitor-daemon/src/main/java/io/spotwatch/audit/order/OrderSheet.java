package io.spotwatch.audit.order;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Tab;
import io.spotwatch.base.sheet.Workbooks;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Reads an order from CSV, xlsx or xls. What it cannot read stops it, and what it does not use is
 * named.
 */
public final class OrderSheet {
  public static final int MAX_BYTES = 10 << 20;
  static final String PERIOD = "period";

  private static final long MAX_UNITS = 200_000;
  private static final long MAX_LINE_DAYS = 2_000_000;
  private static final int MAX_TOTAL_ROWS = 2000;
  private static final int MAX_STATUSES = 50;
  private static final long UNIT_BYTES = 400;

  private final Notes notes = new Notes();
  private final ReadingContext context;
  private List<OrderTable> tables = List.of();
  private long lineDays;
  private long leastUnits;

  private OrderSheet(ReadingContext context) {
    this.context = context;
  }

  /**
   * Reads as much as it can, so that even a sheet with a fault shows its columns.
   *
   * @throws InputException if the file is no sheet at all
   */
  public static Order read(String name, byte[] content, ReadingContext context) {
    OrderSheet sheet = new OrderSheet(context);
    List<Tab> tabs =
        Workbooks.read(
            name,
            content,
            context.conventions().codePage(),
            new HeaderRows(context)::knownHeaders,
            sheet.notes::add);
    try {
      List<OrderLine> lines = sheet.lines(tabs);
      context.names().unknownIn(lines).forEach(sheet.notes::add);
      return new Order(lines, sheet.columns(), sheet.notes.toList(), null);
    } catch (SheetFault fault) {
      boolean hasPlace = String.valueOf(fault.getMessage()).matches("(?s)(tab|cell|row|column) .*");
      return new Order(
          List.of(),
          sheet.columns(),
          sheet.notes.toList(),
          name + (hasPlace ? ", " : ": ") + fault.getMessage());
    }
  }

  private List<OrderLine> lines(List<Tab> tabs) {
    Layout layout = new Layout(context, notes);
    tables = layout.tables();
    layout.read(tabs);
    Surroundings around = layout.surroundings();
    tables = withoutSummaries(tables);
    tables.forEach(table -> UnreadColumns.check(table, context, notes));
    if (tables.stream().mapToInt(table -> table.totals().size()).sum()
            + around.statedTotals().size()
        > MAX_TOTAL_ROWS) {
      throw new SheetFault(
          "there are more rows of totals than the limit of "
              + MAX_TOTAL_ROWS
              + "; split the sheet");
    }
    SheetDates calendar = new SheetDates(tables, around.titles(), context, notes);
    List<LineReader.Draft> drafts =
        tables.stream()
            .flatMap(
                table ->
                    new LineReader(
                            table,
                            context,
                            calendar,
                            new RowTimes(table, around.legend(), context),
                            notes)
                        .read(this::count).stream())
            .toList();
    if (drafts.stream().allMatch(LineReader.Draft::isLeftOut)) {
      throw new SheetFault(
          drafts.isEmpty()
              ? "there are no order lines under a known header; the header row should be like line,channel,creative,startDate,endDate,days,from,to,count,per, or use "
                  + context.howToMap("HEADER", Field.CHANNEL)
                  + " and the like"
              : "every line is cancelled or hidden, so nothing was bought");
    }
    List<Totals.Bought> rows =
        new CountSettler(tables, context, notes)
            .settle(drafts, around.statedTotals()).stream()
                .filter(row -> !row.draft().isLeftOut())
                .toList();
    long units = CountSettler.units(rows);
    refuseOverLimit(units > MAX_UNITS);
    Allowance.reserve(units * UNIT_BYTES);
    remarkOn(rows);
    return rows.stream().map(Totals.Bought::line).toList();
  }

  /** Whatever its counts turn out to be for, a line buys each of them at least once. */
  private void count(LineReader.Draft draft) {
    lineDays += draft.counts().lengthDays();
    leastUnits +=
        draft.isLeftOut()
            ? 0
            : draft.line().schedule().runs().stream().mapToLong(Schedule.Run::count).sum();
    refuseOverLimit(lineDays > MAX_LINE_DAYS || leastUnits > MAX_UNITS);
  }

  /** Beside tables that buy spots, a summary by station or a list of ads would count them twice. */
  private List<OrderTable> withoutSummaries(List<OrderTable> all) {
    ToIntFunction<OrderTable> detail =
        table ->
            table.entries().isEmpty()
                ? 0
                : !table.hasCounts()
                    ? 1
                    : table.hasTiming() || table.column(Field.CREATIVE).isPresent() ? 3 : 2;
    int most = all.stream().mapToInt(detail).max().orElse(0);
    List<OrderTable> kept = new ArrayList<>();
    for (OrderTable table : all) {
      if (detail.applyAsInt(table) == most) {
        kept.add(table);
      } else if (!table.entries().isEmpty() || !table.totals().isEmpty()) {
        notes.add(
            table.where(table.headerRow())
                + ": the table under this header was not used, as it has "
                + (table.hasCounts() ? "no days, times or ads" : "no counts"));
      }
    }
    return kept;
  }

  private void remarkOn(List<Totals.Bought> rows) {
    Map<List<Object>, RowCells> seen = new HashMap<>();
    for (Totals.Bought row : rows) {
      OrderLine line = row.line();
      RowCells cells = row.draft().cells();
      String tab = cells.table().tabName();
      if (row.units() == 0) {
        notes.add(tab, row.row(), "buys no units");
      }
      if (line.schedule().runs().stream()
          .anyMatch(
              run ->
                  run.per() == Schedule.Per.WEEK
                      && line.schedule().quotas().stream()
                          .anyMatch(quota -> quota.days().size() < run.days().size()))) {
        notes.add(tab, row.row(), "a part of a week is due the whole week's count");
      }
      RowCells same =
          seen.putIfAbsent(
              List.of(
                  line.channel(),
                  line.creatives(),
                  line.windows(),
                  line.schedule().startDate(),
                  line.schedule().describeDays(),
                  Optional.ofNullable(line.length()),
                  Optional.ofNullable(line.advertiser()),
                  Optional.ofNullable(line.rate())),
              cells);
      if (same != null && !same.table().tabName().equals(tab)) {
        throw cells.fault(
            "it buys the same as "
                + same.table().where(same.row().number())
                + ", so one tab may replace the other; hide the tab that no longer holds, or put both lines on one");
      }
    }
    List<String> currencies =
        rows.stream()
            .flatMap(
                row ->
                    Stream.of(Field.RATE, Field.COST)
                        .flatMap(field -> row.draft().cells().get(field).stream()))
            .flatMap(cell -> Amounts.currency(cell.text()).stream())
            .distinct()
            .limit(5)
            .toList();
    if (currencies.size() > 1) {
      notes.add(
          "the amounts are in "
              + String.join(" and ", currencies)
              + ", and are summed as they stand");
    }
  }

  private List<Order.ColumnUse> columns() {
    Map<String, Order.ColumnUse> byHeader = new LinkedHashMap<>();
    tables.stream()
        .flatMap(table -> table.columns().stream())
        .filter(column -> !column.example().isEmpty() || !column.header().startsWith("column "))
        .forEach(
            column ->
                byHeader.putIfAbsent(
                    column.header(),
                    new Order.ColumnUse(
                        column.header(),
                        column.example(),
                        column.weekday() != null
                            ? column.weekday().getDisplayName(TextStyle.FULL, Locale.ENGLISH)
                            : column.period() != null
                                ? PERIOD
                                : column.isWindow()
                                    ? "window"
                                    : column.field() == null ? null : column.field().toString())));
    tables.stream()
        .flatMap(table -> table.column(Field.STATUS).stream())
        .flatMap(column -> column.cells().stream())
        .distinct()
        .filter(RowStatus::isUnknown)
        .limit(MAX_STATUSES)
        .forEach(
            status -> {
              String header = RowStatus.asHeader(status);
              byHeader.put(
                  header,
                  new Order.ColumnUse(
                      header, status, context.mapped(header).map(Field::toString).orElse(null)));
            });
    return List.copyOf(byHeader.values());
  }

  private static void refuseOverLimit(boolean isOver) {
    if (isOver) {
      throw new SheetFault(
          "the lines buy more than the limit of "
              + MAX_UNITS
              + " units, or of "
              + MAX_LINE_DAYS
              + " days between them; split the sheet");
    }
  }
}
