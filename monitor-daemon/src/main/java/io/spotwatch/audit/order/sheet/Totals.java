package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.Schedule;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.base.sheet.Sheet;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;

/** Checks the totals that a sheet states against its lines, under one reading of its counts. */
final class Totals {
  private static final Pattern WITH_CHARGES =
      Pattern.compile("(?i)\\b(net|netto|vat|tax|gst|mwst|incl|commission|discount|due)\\b");
  private static final int MAX_TOTALS = 2000;

  /** A row as it is now read. */
  record Bought(LineReader.Draft draft, OrderLine line, long units) {
    static Bought of(LineReader.Draft draft, Counts.Reading reading) {
      Schedule schedule = draft.counts().schedule(reading);
      long units = schedule.units();
      BigDecimal rate = draft.line().rate();
      if (rate == null && draft.cost() != null && units > 0) {
        rate =
            reading.costIsRate()
                ? draft.cost()
                : draft
                    .cost()
                    .divide(BigDecimal.valueOf(units), 8, RoundingMode.HALF_UP)
                    .stripTrailingZeros();
      }
      return new Bought(draft, draft.line().withSchedule(schedule, rate), units);
    }

    double value() {
      return line.rate() == null ? 0 : line.rate().doubleValue() * units;
    }

    MappedRow cells() {
      return draft.cells();
    }

    String tab() {
      return cells().table().tabName();
    }
  }

  final Counts.Reading reading;
  final List<Bought> rows;

  /** A line's own total of units that differs means that the line was misread, or is wrong. */
  final List<SheetFault> contradictions = new ArrayList<>();

  /** Discounts and stale sums make other totals differ, so they are only pointed out. */
  final List<String> differences = new ArrayList<>();

  private final ReadingContext context;

  Totals(List<LineReader.Draft> drafts, Counts.Reading reading, Mapping mapping) {
    if (mapping.tables.stream().mapToInt(table -> table.totals().size()).sum()
            + mapping.statedTotals.size()
        > MAX_TOTALS) {
      throw new SheetFault(
          "there are more rows of totals than the limit of " + MAX_TOTALS + "; split the sheet");
    }
    this.reading = reading;
    context = mapping.context;
    rows = drafts.stream().map(draft -> Bought.of(draft, reading)).toList();
    rows.forEach(this::checkLine);
    mapping.tables.forEach(this::checkRowsOfSums);
    mapping.statedTotals.forEach(
        total ->
            check(
                total,
                List.of(where(row -> row.tab().equals(total.tab())), rows),
                total.label().equals(Field.COST.toString())
                    ? List.of(Bought::value)
                    : List.of(Bought::units, Bought::value)));
  }

  long units() {
    return rows.stream().mapToLong(Bought::units).sum();
  }

  /** Any contradiction is worse than all differences. */
  long misfit() {
    return ((long) contradictions.size() << 32) + differences.size();
  }

  private List<Bought> where(Predicate<Bought> test) {
    return rows.stream().filter(test).toList();
  }

  private void checkLine(Bought row) {
    row.draft.counts().contradiction(row.line.schedule()).ifPresent(contradictions::add);
    BigDecimal cost = row.draft.cost();
    // A rate may have been rounded to the cent.
    if (cost != null
        && row.draft.line().rate() != null
        && Math.abs(cost.doubleValue() - row.value()) > 0.005 * row.units + 0.005) {
      differences.add(
          row.cells().get(Field.COST).orElseThrow().where()
              + ": it says "
              + cost.toPlainString()
              + ", but "
              + row.units
              + " units at the rate come to "
              + row.line.valueOf(row.units)
              + ", which was used");
    }
  }

  private void checkRowsOfSums(MappedTable table) {
    List<Bought> onTab =
        table.totals().isEmpty() ? List.of() : where(row -> row.tab().equals(table.tabName()));
    List<Bought> inTable =
        onTab.stream().filter(row -> row.cells().table().headerRow() == table.headerRow()).toList();
    List<Bought> group = List.of();
    int next = 0;
    for (Sheet.Row total : table.totals()) {
      int first = next;
      while (next < inTable.size() && inTable.get(next).cells().row().number() < total.number()) {
        next++;
      }
      group = next > first ? inTable.subList(first, next) : group;
      String channel = group.isEmpty() ? "" : group.get(group.size() - 1).line.channel();
      String words = String.join(" ", total.cells());
      List<List<Bought>> scopes =
          List.of(
              group,
              inTable,
              onTab,
              rows,
              where(
                  row ->
                      row.line.channel().equals(channel)
                          || words.contains(row.line.channel() + " ")),
              group.stream().filter(row -> row.value() > 0).toList(),
              group.stream().filter(row -> row.value() == 0).toList());
      for (Column column :
          WITH_CHARGES.matcher(words).find() ? List.<Column>of() : table.columns()) {
        String text = total.cell(column.position());
        check(
            new Cell(text, table.tabName(), total.number(), column.position(), "total"),
            scopes,
            measures(column, text, inTable));
      }
    }
  }

  /**
   * What a sum under a column may be of. The cells' own sum would bear out any meaning of a bare
   * count or a lone cost.
   */
  private List<ToDoubleFunction<Bought>> measures(Column column, String sum, List<Bought> lines) {
    ToDoubleFunction<Bought> cells =
        row -> {
          String text = row.cells().row().cell(column.position());
          return Shape.MONEY.fits(text, context)
              ? Amounts.money(text).doubleValue()
              : Amounts.mark(text).orElse(false) ? 1 : 0;
        };
    if (column.weekday() != null || column.period() != null) {
      return List.of(cells, row -> cells.applyAsDouble(row) * row.value() / Math.max(1, row.units));
    } else if (column.field() == Field.COST) {
      return lines.stream().allMatch(row -> row.draft.line().rate() == null)
          ? List.of(Bought::value)
          : List.of(Bought::value, cells);
    } else if (!Field.COUNTING.contains(column.field())) {
      return List.of();
    } else if (Amounts.currency(sum).isPresent()) {
      return List.of(Bought::value);
    }
    return List.of(
        Bought::units,
        lines.stream().anyMatch(row -> row.draft.counts().hasBareCount()) ? Bought::value : cells);
  }

  /** A total may be of any of several groups of rows. */
  private void check(
      Cell total, List<List<Bought>> scopes, List<ToDoubleFunction<Bought>> measures) {
    if (measures.isEmpty()
        || !total.text().matches(".*\\d.*")
        || !Shape.MONEY.fits(total.text(), context)) {
      return;
    }
    double stated = Amounts.money(total.text()).doubleValue();
    if (scopes.stream()
        .flatMap(
            scope -> measures.stream().map(measure -> scope.stream().mapToDouble(measure).sum()))
        .noneMatch(sum -> Math.abs(sum - stated) < 0.51)) {
      double sum =
          scopes.stream().filter(scope -> !scope.isEmpty()).findFirst().orElse(List.of()).stream()
              .mapToDouble(measures.get(0))
              .sum();
      differences.add(
          total.where()
              + ": it says "
              + total.text()
              + ", but the lines come to "
              + BigDecimal.valueOf(sum)
                  .setScale(2, RoundingMode.HALF_UP)
                  .stripTrailingZeros()
                  .toPlainString()
              + "; check for a line that is left out or misread");
    }
  }
}
