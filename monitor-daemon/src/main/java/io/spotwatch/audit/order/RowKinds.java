package io.spotwatch.audit.order;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Sheet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells a table's order lines from its totals and its remarks. */
final class RowKinds {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?i)\\b((sub|grand)?-?totals?|sum|(zwischen|gesamt)?summe|gesamt)\\b|^(gross|net|cost)$");

  private static final Set<Field> NAMING =
      EnumSet.of(Field.LINE, Field.CHANNEL, Field.CREATIVE, Field.ADVERTISER);

  private final OrderTable table;
  private final ReadingContext context;
  private final Memo<List<Object>, Boolean> shapes = new Memo<>();

  RowKinds(OrderTable table, ReadingContext context) {
    this.table = table;
    this.context = context;
  }

  boolean isLine(Sheet.Row row) {
    Allowance.checkpoint();
    List<Column> filled =
        table.columns().stream()
            .filter(column -> !Amounts.isBlank(row.cell(column.position())))
            .toList();
    if (filled.isEmpty() || row.cell(filled.get(0).position()).endsWith(":")) {
      return false;
    }
    Predicate<Column> fits =
        column ->
            column.field() != null && fits(column.field().shape(), row.cell(column.position()));
    boolean hasQuantity =
        filled.stream()
            .anyMatch(column -> column.isInGrid() || OrderTable.COUNTS.contains(column.field()));
    boolean hasAd =
        filled.stream().anyMatch(column -> column.field() == Field.CREATIVE && fits.test(column));
    boolean saysWhen =
        filled.stream()
            .anyMatch(
                column ->
                    !table.repeatsAbove(row, column.position())
                        && isWhen(column)
                        && fits.test(column));
    if ((hasTotalLabel(row) || row.cell(filled.get(0).position()).equalsIgnoreCase("rate"))
        && !saysWhen) {
      return false;
    }
    boolean isNamed =
        filled.stream()
            .anyMatch(
                column ->
                    NAMING.contains(column.field()) && !table.repeatsAbove(row, column.position()));
    boolean hasShare =
        filled.stream().anyMatch(column -> column.field() == Field.ROTATION && fits.test(column));
    // With a count beside it, a time or date that cannot be read is a fault, and no remark.
    boolean isCounted =
        filled.stream()
                .anyMatch(
                    column ->
                        (column.isInGrid() || OrderTable.COUNTS.contains(column.field()))
                            && fits(Shape.COUNT, row.cell(column.position())))
            && filled.stream()
                .anyMatch(column -> isWhen(column) && !table.repeatsAbove(row, column.position()));
    boolean onlyCounts =
        table.columns().stream()
                .noneMatch(column -> isWhen(column) || NAMING.contains(column.field()))
            && filled.stream()
                .anyMatch(column -> row.cell(column.position()).matches("(?s).*\\p{L}.*"));
    // "Flight, 12/14-12/20" between two tables is no line, though its value may stand under the
    // dates.
    return hasAd
        || hasShare
        || isCounted
        || (hasQuantity && (isNamed || onlyCounts))
        || (saysWhen
            && (filled.size() > 2
                || (filled.size() > 1
                    && new Facts(context)
                        .read(Cell.filledIn(table.tab(), "", row))
                        .facts()
                        .isEmpty())));
  }

  private boolean fits(Shape shape, String cell) {
    return shapes.get(List.of(shape, cell), any -> shape.fits(cell, context));
  }

  private static boolean isWhen(Column column) {
    return OrderTable.DATES.contains(column.field())
        || OrderTable.TIMES.contains(column.field())
        || column.field() == Field.DAYS;
  }

  boolean isTotal(Sheet.Row row) {
    List<Cell> cells = Cell.filledIn(table.tab(), table.tabName(), row);
    Predicate<Cell> isNumber =
        cell -> Shape.MONEY.fits(cell.text(), context) || cell.text().startsWith("=");
    return hasTotalLabel(row)
        ? cells.stream().anyMatch(isNumber)
        : !cells.isEmpty() && cells.stream().allMatch(isNumber);
  }

  private boolean hasTotalLabel(Sheet.Row row) {
    return Cell.filledIn(table.tab(), "", row).stream()
        .limit(3)
        .anyMatch(
            cell ->
                TOTAL.matcher(cell.text()).find()
                    && !context.names().isChannel(cell.text())
                    && !context.names().isAd(cell.text()));
  }
}
