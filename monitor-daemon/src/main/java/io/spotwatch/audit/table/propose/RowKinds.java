package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Sheet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells a table's lines from its totals and its remarks. */
final class RowKinds {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?i)\\b((sub|grand)?-?totals?|sum|(zwischen|gesamt)?summe|gesamt|discount|commission)\\b|^(gross|net|cost)$");

  private static final Set<Field> NAMING =
      EnumSet.of(Field.LINE, Field.CHANNEL, Field.CREATIVE, Field.ADVERTISER);

  private final MappedTable table;
  private final ReadingContext context;
  private final Memo<List<Object>, Boolean> shapes = new Memo<>();

  RowKinds(MappedTable table, ReadingContext context) {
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
    // An ad beside a time is a line even if neither can be read, so that the fault is told.
    if (!hasTotalLabel(row)
        && filled.stream()
            .anyMatch(column -> column.field() == Field.CREATIVE || column.field() == Field.CART)
        && filled.stream()
            .anyMatch(
                column ->
                    Field.TIMING.contains(column.field())
                        && !table.repeatsAbove(row, column.position()))) {
      return true;
    }
    Predicate<Column> fits =
        column ->
            column.field() != null
                && fits(context.vocabulary().shape(column.field()), row.cell(column.position()));
    boolean hasQuantity =
        filled.stream()
            .filter(column -> !row.cell(column.position()).startsWith("="))
            .anyMatch(column -> column.isInGrid() || Field.COUNTING.contains(column.field()));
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
                        (column.isInGrid() || Field.COUNTING.contains(column.field()))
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
    return Field.DATING.contains(column.field())
        || Field.TIMING.contains(column.field())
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
    return row.cells().stream()
        .filter(cell -> !cell.isEmpty())
        .limit(3)
        .anyMatch(
            cell ->
                TOTAL.matcher(cell).find()
                    && !context.names().isChannel(cell)
                    && !context.names().isAd(cell));
  }
}
