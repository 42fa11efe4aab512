package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Formulas;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The rows under one header, sorted into lines and totals.
 *
 * @param tabName for messages; empty if the file has only one tab
 */
public record MappedTable(
    Tab tab,
    String tabName,
    int headerRow,
    List<Column> columns,
    List<Entry> entries,
    List<Sheet.Row> totals) {
  /**
   * A row that buys or claims something, or would.
   *
   * @param facts what was said above it for many rows
   * @param weekRows the rows below it that give each of its weeks
   */
  public record Entry(Sheet.Row row, Map<Field, Cell> facts, List<Sheet.Row> weekRows) {}

  public Optional<Column> column(Field field) {
    for (Column column : columns) {
      if (column.field() == field) {
        return Optional.of(column);
      }
    }
    return Optional.empty();
  }

  public boolean hasAny(Set<Field> fields) {
    return columns.stream().anyMatch(column -> fields.contains(column.field()));
  }

  public boolean hasCounts() {
    return hasAny(Field.COUNTING) || columns.stream().anyMatch(Column::isInGrid);
  }

  /** Whether it says when its units are to air, as a summary by station does not. */
  public boolean hasTiming() {
    return hasAny(Field.TIMING)
        || column(Field.DAYS).isPresent()
        || columns.stream().anyMatch(column -> column.weekday() != null || column.isWindow());
  }

  public Cell cell(Sheet.Row row, Column column) {
    return new Cell(
        Formulas.unescape(row.cell(column.position())),
        tabName,
        row.number(),
        column.position(),
        column.field() != null ? column.field().toString() : '"' + column.header() + '"');
  }

  /** A row's cell for a field; empty text if there is no such column. */
  public Cell cell(Sheet.Row row, Field field) {
    return column(field)
        .map(column -> cell(row, column))
        .orElseGet(() -> new Cell("", tabName, row.number(), 0, field.toString()));
  }

  /** Whether a row's cell is merged with the one above, and so only repeats it. */
  public boolean repeatsAbove(Sheet.Row row, int position) {
    return tab.markup().mergedDown().contains(new Tab.Place(row.number(), position));
  }

  public boolean isStruck(Cell cell) {
    return tab.markup().struckCells().contains(new Tab.Place(cell.row(), cell.position()));
  }

  public String where(int row) {
    return Cell.inTab(tabName, "row " + row);
  }

  /**
   * Says that a field is needed, and offers the column whose cells have its form, if there is one.
   */
  public SheetFault lacks(Field field, String example, ReadingContext context) {
    return new SheetFault(
        where(headerRow)
            + ": there is no \""
            + field
            + "\" column; "
            + columns.stream()
                .filter(column -> column.isUnread() && context.fitsMost(field, column))
                // A week's date is not that of its days.
                .filter(
                    column ->
                        field != Field.DATE || !column.header().matches("(?is).*\\b(week|wk)\\b.*"))
                .findFirst()
                .map(
                    column ->
                        "if "
                            + Messages.quote(column.header())
                            + " is it, use "
                            + context.howToMap(column.header(), field)
                            + ", or else")
                .orElse("name it with " + context.howToMap("HEADER", field) + ", or")
            + " give all rows one with "
            + context.howToState(field, example));
  }
}
