package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Per;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.Schedule;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.FileKind;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.concurrent.Allowance;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Reads an order from CSV, xlsx, xls or a proposal's XML. What it cannot read stops it, and what it
 * does not use is named.
 */
public final class OrderSheet {
  private static final long MAX_UNITS = 200_000;
  private static final long MAX_LINE_DAYS = 2_000_000;
  private static final long UNIT_BYTES = 400;

  private final Mapping mapping;
  private long lineDays;
  private long leastUnits;

  private OrderSheet(Mapping mapping) {
    this.mapping = mapping;
  }

  /**
   * Opens a file, to be read.
   *
   * @throws InputException if it is no order at all
   */
  public static TableFile open(String name, byte[] content, ReadingContext context) {
    return FileKind.of(content).equals(Optional.of(FileKind.PROPOSAL))
        ? ProposalXml.open(name, content, context)
        : TableFile.of(name, content, context);
  }

  public static Order read(TableFile file) {
    TableFile.Applied<OrderLine> applied = file.read(mapping -> new OrderSheet(mapping).lines());
    return new Order(applied.items(), applied.reading());
  }

  private List<OrderLine> lines() {
    mapping.keepMostDetailed(
        table ->
            !table.hasCounts()
                ? 0
                : table.hasTiming() || table.column(Field.CREATIVE).isPresent() ? 2 : 1,
        table -> table.hasCounts() ? "no days, times or ads" : "no counts");
    if (!mapping.context.isFirstEdition()) {
      mapping.tables.forEach(table -> UnreadColumns.check(table, mapping.context));
    }
    SheetDates calendar = new SheetDates(mapping);
    List<LineReader.Draft> drafts =
        mapping.tables.stream()
            .flatMap(table -> new LineReader(mapping, table, calendar).read(this::count).stream())
            .toList();
    if (drafts.isEmpty()) {
      throw new SheetFault(
          mapping.tables.stream().allMatch(table -> table.entries().isEmpty())
              ? "there are no order lines under a known header; the header row should be like line,channel,creative,startDate,endDate,days,from,to,count,per, or use "
                  + mapping.context.howToMap("HEADER", Field.CHANNEL)
                  + " and the like"
              : "every line is cancelled or hidden, so nothing was bought");
    }
    List<Totals.Bought> rows = new CountSettler(mapping, drafts).settle();
    long units = rows.stream().mapToLong(Totals.Bought::units).sum();
    refuseOverLimit(units > MAX_UNITS);
    Allowance.reserve(units * UNIT_BYTES);
    refuseTabsThatBuyTheSame(rows);
    remarkOn(rows);
    List<OrderLine> lines = rows.stream().map(Totals.Bought::line).toList();
    new Order(lines, Reading.NONE)
        .unknownAmong(mapping.context.names())
        .forEach(mapping.notes::add);
    return lines;
  }

  /** Whatever its counts turn out to be for, a line buys each of them at least once. */
  private void count(LineReader.Draft draft) {
    lineDays += draft.counts().lengthDays();
    leastUnits += draft.line().schedule().runs().stream().mapToLong(Schedule.Run::count).sum();
    refuseOverLimit(lineDays > MAX_LINE_DAYS || leastUnits > MAX_UNITS);
  }

  private void refuseTabsThatBuyTheSame(List<Totals.Bought> rows) {
    Map<List<Object>, Totals.Bought> first = new HashMap<>();
    for (Totals.Bought row : rows) {
      OrderLine line = row.line();
      Totals.Bought same =
          first.putIfAbsent(
              List.of(
                  line.channel(),
                  line.bought(),
                  line.windows(),
                  line.schedule().describeDays(),
                  Optional.ofNullable(line.length()),
                  Optional.ofNullable(line.rate())),
              row);
      if (same != null
          && !same.tab().equals(row.tab())
          && !line.schedule().startDate().isAfter(same.line().schedule().endDate())
          && !line.schedule().endDate().isBefore(same.line().schedule().startDate())) {
        throw row.cells()
            .fault(
                "it buys the same as "
                    + same.line().source()
                    + ", so one tab may replace the other; choose one with "
                    + mapping.context.howToState(Field.TAB, same.tab())
                    + ", or put both lines on one");
      }
    }
  }

  private void remarkOn(List<Totals.Bought> rows) {
    for (Totals.Bought row : rows) {
      Schedule schedule = row.line().schedule();
      if (row.units() == 0) {
        row.cells().note("buys no units");
      }
      if (schedule.runs().stream()
          .anyMatch(
              run ->
                  run.per() == Per.WEEK
                      && schedule.quotas().stream()
                          .anyMatch(quota -> quota.days().size() < run.days().size()))) {
        row.cells().note("a part of a week is due the whole week's count");
      }
    }
    List<String> currencies =
        Stream.of(Field.RATE, Field.COST)
            .flatMap(mapping::written)
            .flatMap(cell -> Amounts.currency(cell).stream())
            .distinct()
            .limit(5)
            .toList();
    if (currencies.size() > 1) {
      mapping.notes.add(
          "the amounts are in "
              + String.join(" and ", currencies)
              + ", and are summed as they stand");
    }
    if (mapping
        .written(Field.TIME)
        .limit(20)
        .anyMatch(time -> time.matches("(?i)\\d\\d?:\\d\\d:(?!00)\\d\\d ?([ap]m)?"))) {
      mapping.notes.add(
          "its times have seconds, as in a station's log; if it is one, check it with `audit`, which allows for the station's clock");
    }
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
