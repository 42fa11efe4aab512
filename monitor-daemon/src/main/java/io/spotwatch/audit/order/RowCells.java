package io.spotwatch.audit.order;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Sheet;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cell that gives each field of one row: its own, the one above that it continues, or a fact
 * above the table.
 */
final class RowCells {
  /** What a row that names no station takes from the row above, where it is silent itself. */
  private static final Set<Field> CARRIED =
      EnumSet.of(
          Field.CHANNEL,
          Field.BAND,
          Field.ADVERTISER,
          Field.CREATIVE,
          Field.LENGTH,
          Field.DAYS,
          Field.TIME_ZONE);

  private static final Pattern DITTO =
      Pattern.compile("(?i)[\"”〃]|''|ditto|do\\.|(same( as above)?|as above)");

  private final OrderTable table;
  private final Sheet.Row row;
  private final List<Sheet.Row> weekRows;
  private final Map<Field, Cell> facts;
  private final Map<Field, Cell> cells = new EnumMap<>(Field.class);
  private final Set<Field> carried = EnumSet.noneOf(Field.class);
  private final Memo<List<Object>, Object> meanings;

  RowCells(OrderTable table, OrderTable.Entry entry, @Nullable RowCells previous) {
    Allowance.checkpoint();
    this.table = table;
    row = entry.row();
    weekRows = entry.weekRows();
    facts = entry.facts();
    meanings = previous == null ? new Memo<>() : previous.meanings;
    for (Column column : table.columns()) {
      if (column.field() != null
          && column.field() != Field.IGNORE
          && !Amounts.isBlank(row.cell(column.position()))) {
        cells.put(column.field(), table.cell(row, column));
      }
    }
    if (previous != null && previous.facts.equals(facts)) {
      carryFrom(previous);
    }
    // A row's own dates or times stand alone, so that a single day is not stretched to the flight's
    // end.
    boolean hasDates = !Collections.disjoint(cells.keySet(), OrderTable.DATES);
    boolean hasTimes = !Collections.disjoint(cells.keySet(), OrderTable.TIMES);
    facts.forEach(
        (field, cell) -> {
          boolean isOverruled =
              (hasDates && (OrderTable.DATES.contains(field) || field == Field.WEEKS))
                  || (hasTimes && OrderTable.TIMES.contains(field));
          if (!isOverruled) {
            cells.putIfAbsent(field, cell);
          }
        });
  }

  private void carryFrom(RowCells previous) {
    boolean continues =
        Stream.of(Field.CHANNEL, Field.LINE)
            .filter(field -> table.column(field).isPresent())
            .findFirst()
            .map(field -> !cells.containsKey(field))
            .orElse(false);
    boolean hasDates = !Collections.disjoint(cells.keySet(), OrderTable.DATES);
    previous.cells.forEach(
        (field, above) -> {
          Cell own = cells.get(field);
          boolean isDitto = own != null && DITTO.matcher(own.text()).matches();
          boolean isSilent =
              own == null
                  && !above.equals(facts.get(field))
                  && (OrderTable.DATES.contains(field)
                      ? !hasDates
                      : continues && CARRIED.contains(field));
          if (isDitto || isSilent) {
            cells.put(field, above);
            carried.add(field);
          }
        });
  }

  /**
   * In a grid with a column for each window, the line that a row buys in each; otherwise the row
   * itself.
   */
  List<RowCells> byWindow() {
    List<Column> windows = table.columns().stream().filter(Column::isWindow).toList();
    if (windows.isEmpty()) {
      return List.of(this);
    }
    List<Column> bought = windows.stream().filter(this::writes).toList();
    int sum =
        bought.stream().mapToInt(column -> table.cell(row, column).read(Amounts::count)).sum();
    // The row's total tells what its counts are for.
    List<Field> totals = OrderTable.COUNTS.stream().filter(cells::containsKey).toList();
    Field counted =
        totals.isEmpty()
            ? Field.COUNT
            : totals.stream()
                .filter(field -> read(field, Amounts::count).orElseThrow() == sum)
                .findFirst()
                .orElseThrow(
                    () ->
                        fault(
                            "the counts of its windows come to "
                                + sum
                                + ", which is none of its totals; correct the row"));
    return bought.stream()
        .map(
            column -> {
              RowCells line = new RowCells(table, new OrderTable.Entry(row, facts, weekRows), null);
              line.cells.putAll(cells);
              line.carried.addAll(carried);
              line.cells
                  .keySet()
                  .removeIf(
                      field ->
                          OrderTable.COUNTS.contains(field)
                              || OrderTable.TIMES.contains(field)
                              || field == Field.COST);
              line.cells.put(counted, table.cell(row, column));
              line.cells.put(
                  Field.TIME,
                  new Cell(
                      column.header(),
                      table.tabName(),
                      table.headerRow(),
                      column.position(),
                      "header"));
              return line;
            })
        .toList();
  }

  List<Sheet.Row> weekRows() {
    return weekRows;
  }

  OrderTable table() {
    return table;
  }

  Sheet.Row row() {
    return row;
  }

  Set<Field> carried() {
    return carried;
  }

  /** Empty if the field is blank. */
  Optional<Cell> get(Field field) {
    return Optional.ofNullable(cells.get(field));
  }

  @SuppressWarnings("unchecked") // The parser is a part of the key.
  <T> Optional<T> read(Field field, Function<String, T> parser) {
    return get(field)
        .map(cell -> (T) meanings.get(List.of(parser, cell.text()), any -> cell.read(parser)));
  }

  /** Whether the row itself writes the field, rather than sharing it with rows above. */
  boolean writes(Field field) {
    return table.column(field).filter(this::writes).isPresent();
  }

  boolean writes(Column column) {
    return !Amounts.isBlank(row.cell(column.position()))
        && !table.repeatsAbove(row, column.position());
  }

  SheetFault fault(String causeAndRemedy) {
    return new SheetFault(table.where(row.number()) + ": " + causeAndRemedy);
  }
}
