package io.spotwatch.audit.order;

import io.spotwatch.base.sheet.Sheet;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks the totals that a sheet states against its lines, under one reading of its counts. */
final class Totals {
  private static final Pattern WITH_CHARGES =
      Pattern.compile("(?i)\\b(net|netto|vat|tax|gst|mwst|incl|commission|discount|due)\\b");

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

    boolean isIn(OrderTable table) {
      return draft.cells().table().headerRow() == table.headerRow()
          && draft.cells().table().tabName().equals(table.tabName());
    }

    int row() {
      return draft.cells().row().number();
    }
  }

  private final List<Bought> rows;
  private final ReadingContext context;

  /** A line's own total of units that differs means that the line was misread, or is wrong. */
  final List<SheetFault> contradictions = new ArrayList<>();

  /** Discounts and stale sums make other totals differ, so they are only pointed out. */
  final List<String> differences = new ArrayList<>();

  /** Those that agree only if the rows that were left out are counted. */
  final List<String> remarks = new ArrayList<>();

  Totals(
      List<Bought> rows,
      List<OrderTable> tables,
      List<Map.Entry<Field, Cell>> labelled,
      ReadingContext context) {
    this.rows = rows;
    this.context = context;
    rows.stream().filter(row -> !row.draft.isLeftOut()).forEach(this::checkLine);
    tables.forEach(this::checkRowsOfSums);
    for (Map.Entry<Field, Cell> total : labelled) {
      Cell cell = total.getValue();
      List<Bought> onTab =
          rows.stream()
              .filter(row -> row.draft.cells().table().tabName().equals(cell.tab()))
              .toList();
      check(
          cell,
          List.of(onTab, rows),
          total.getKey() == Field.COST
              ? List.of(Bought::value)
              : List.of(Bought::units, Bought::value));
    }
  }

  boolean fitsBetterThan(Totals other) {
    return contradictions.size() != other.contradictions.size()
        ? contradictions.size() < other.contradictions.size()
        : differences.size() < other.differences.size();
  }

  private void checkLine(Bought row) {
    row.draft.counts().contradiction(row.line.schedule()).ifPresent(contradictions::add);
    BigDecimal cost = row.draft.cost();
    if (cost != null && row.draft.line().rate() != null) {
      // A rate may have been rounded to the cent.
      if (Math.abs(cost.doubleValue() - row.value()) > 0.005 * row.units + 0.005) {
        differences.add(
            row.draft.cells().get(Field.COST).orElseThrow().where()
                + ": it says "
                + cost.toPlainString()
                + ", but "
                + row.units
                + " units at the rate come to "
                + row.line.valueOf(row.units)
                + ", which was used");
      }
    }
  }

  private void checkRowsOfSums(OrderTable table) {
    List<Bought> inTable = rows.stream().filter(row -> row.isIn(table)).toList();
    List<Bought> onTab =
        rows.stream()
            .filter(row -> row.draft.cells().table().tabName().equals(table.tabName()))
            .toList();
    List<Bought> group = List.of();
    int next = 0;
    for (Sheet.Row total : table.totals()) {
      int first = next;
      while (next < inTable.size() && inTable.get(next).row() < total.number()) {
        next++;
      }
      group = next > first ? inTable.subList(first, next) : group;
      String channel = group.isEmpty() ? "" : group.get(group.size() - 1).line.channel();
      List<String> texts = total.cells();
      if (WITH_CHARGES.matcher(String.join(" ", texts)).find()) {
        continue;
      }
      List<Bought> ofChannel =
          rows.stream()
              .filter(
                  row ->
                      row.line.channel().equals(channel)
                          || texts.stream()
                              .anyMatch(text -> text.startsWith(row.line.channel() + " ")))
              .toList();
      List<List<Bought>> scopes = List.of(group, inTable, onTab, rows, ofChannel);
      for (int position = 0; position < texts.size(); position++) {
        Column column = position < table.columns().size() ? table.columns().get(position) : null;
        boolean isAfterLabel =
            position > 0
                && (column == null || !column.isInGrid())
                && texts
                    .get(position - 1)
                    .matches("(?is).*(spots|units|cost|gross|value|amount|:)");
        List<ToDoubleFunction<Bought>> measures =
            isAfterLabel
                ? List.of(Bought::units, Bought::value, cellsOf(column))
                : measures(column);
        boolean isBare =
            column != null
                && column.field() == Field.COUNT
                && inTable.stream().anyMatch(row -> row.draft.counts().hasBareCount());
        boolean isMoneyUnderCounts =
            column != null
                && OrderTable.COUNTS.contains(column.field())
                && Amounts.currency(texts.get(position)).isPresent();
        check(
            new Cell(texts.get(position), table.tabName(), total.number(), position, "total"),
            scopes,
            isMoneyUnderCounts
                ? List.of(Bought::value)
                : isBare ? List.of(Bought::units, Bought::value) : measures);
      }
    }
  }

  /** What the sum under a column may be a sum of. */
  private List<ToDoubleFunction<Bought>> measures(@Nullable Column column) {
    if (column == null
        || column.isWindow()
        || !(column.isInGrid()
            || OrderTable.COUNTS.contains(column.field())
            || column.field() == Field.COST)) {
      return List.of();
    }
    ToDoubleFunction<Bought> cells = cellsOf(column);
    if (column.isInGrid()) {
      return List.of(cells, row -> cells.applyAsDouble(row) * row.value() / Math.max(1, row.units));
    }
    return column.field() == Field.COST
        ? (rows.stream().allMatch(row -> row.draft.line().rate() == null)
            ? List.of(Bought::value)
            : List.of(Bought::value, cells))
        : column.field() == Field.FLIGHT_COUNT
            ? List.of(Bought::units)
            : List.of(Bought::units, cells);
  }

  private ToDoubleFunction<Bought> cellsOf(@Nullable Column column) {
    return row -> {
      String text = column == null ? "" : row.draft.cells().row().cell(column.position());
      return Shape.MONEY.fits(text, context)
          ? Amounts.money(text).doubleValue()
          : Amounts.mark(text).orElse(false) ? 1 : 0;
    };
  }

  /**
   * A total may be of any of several groups of rows, and may or may not count those that were left
   * out.
   */
  private void check(
      Cell total, List<List<Bought>> scopes, List<ToDoubleFunction<Bought>> measures) {
    if (measures.isEmpty()
        || !total.text().matches(".*\\d.*")
        || !Shape.MONEY.fits(total.text(), context)) {
      return;
    }
    double stated = Amounts.money(total.text()).doubleValue();
    Predicate<Bought> stands = row -> !row.draft.isLeftOut();
    Predicate<Predicate<Bought>> agrees =
        counted ->
            scopes.stream()
                .anyMatch(
                    scope ->
                        measures.stream()
                            .anyMatch(
                                measure ->
                                    Math.abs(
                                            scope.stream()
                                                    .filter(counted)
                                                    .mapToDouble(measure)
                                                    .sum()
                                                - stated)
                                        < 0.51));
    if (agrees.test(stands)) {
      return;
    }
    if (agrees.test(row -> true)) {
      remarks.add(
          total.where() + ": it says " + total.text() + ", which counts rows that were left out");
    } else {
      List<Bought> scope =
          scopes.stream().filter(some -> !some.isEmpty()).findFirst().orElse(List.of());
      double sum = scope.stream().filter(stands).mapToDouble(measures.get(0)).sum();
      differences.add(
          total.where()
              + ": it says "
              + total.text()
              + ", but the lines come to "
              + BigDecimal.valueOf(sum)
                  .setScale(2, RoundingMode.HALF_UP)
                  .stripTrailingZeros()
                  .toPlainString()
              + "; check for a line that is missing or misread");
    }
  }
}
