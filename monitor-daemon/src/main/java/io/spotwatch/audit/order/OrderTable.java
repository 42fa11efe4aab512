package io.spotwatch.audit.order;

import io.spotwatch.base.sheet.Formulas;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The rows under one header, sorted into lines and totals.
 *
 * @param tabName for messages; empty if the file has only one tab
 */
record OrderTable(
    Tab tab,
    String tabName,
    int headerRow,
    List<Column> columns,
    List<Entry> entries,
    List<Sheet.Row> totals) {
  static final Set<Field> COUNTS =
      EnumSet.of(Field.COUNT, Field.DAILY_COUNT, Field.WEEKLY_COUNT, Field.FLIGHT_COUNT);
  static final Set<Field> DATES =
      EnumSet.of(Field.START_DATE, Field.END_DATE, Field.DATES, Field.WEEK_OF, Field.WEEK_ENDING);
  static final Set<Field> TIMES = EnumSet.of(Field.FROM, Field.TO, Field.TIME, Field.DAYPART);

  /**
   * A row that buys something, or would.
   *
   * @param facts what was said above it for many rows
   * @param weekRows the rows below it that give each of its weeks
   */
  record Entry(Sheet.Row row, Map<Field, Cell> facts, List<Sheet.Row> weekRows) {}

  Optional<Column> column(Field field) {
    for (Column column : columns) {
      if (column.field() == field) {
        return Optional.of(column);
      }
    }
    return Optional.empty();
  }

  boolean hasAny(Set<Field> fields) {
    return columns.stream().anyMatch(column -> fields.contains(column.field()));
  }

  boolean hasCounts() {
    return hasAny(COUNTS) || columns.stream().anyMatch(Column::isInGrid);
  }

  /** Whether it says when its units are to air, as a summary by station does not. */
  boolean hasTiming() {
    return hasAny(TIMES)
        || column(Field.DAYS).isPresent()
        || columns.stream().anyMatch(column -> column.weekday() != null || column.isWindow());
  }

  Cell cell(Sheet.Row row, Column column) {
    return new Cell(
        Formulas.unescape(row.cell(column.position())),
        tabName,
        row.number(),
        column.position(),
        column.field() != null ? column.field().toString() : '"' + column.header() + '"');
  }

  /** A row's cell for a field; empty text if there is no such column. */
  Cell cell(Sheet.Row row, Field field) {
    return column(field)
        .map(column -> cell(row, column))
        .orElseGet(() -> new Cell("", tabName, row.number(), 0, field.toString()));
  }

  /** Whether a row's cell is merged with the one above, and so only repeats it. */
  boolean repeatsAbove(Sheet.Row row, int position) {
    return tab.markup().mergedDown().contains(new Tab.Place(row.number(), position));
  }

  boolean isStruck(Cell cell) {
    return tab.markup().struckCells().contains(new Tab.Place(cell.row(), cell.position()));
  }

  String where(int row) {
    return Cell.inTab(tabName, "row " + row);
  }
}
