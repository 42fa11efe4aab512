package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Tab;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Names the columns that were not used, and stops where a default would stand in for one of them.
 */
final class UnreadColumns {
  private static final Pattern SOME_WEEKS =
      Pattern.compile(
          "(?i).*\\b(every (other|second|2nd)|alt(ernat\\w+|\\.)?|odd|even) (weeks?|wks?)\\b.*|eow|bi-?weekly|fortnightly");

  /** Two times of day, with whatever word of whatever language between them. */
  private static final Pattern TWO_TIMES =
      Pattern.compile(
          "(?i)(\\D*\\b\\d\\d?(h(\\d\\d)?|:\\d\\d(?= ?\\p{L})| ?[ap]m)\\b)\\D+\\d\\d?\\D.{0,12}");

  private UnreadColumns() {}

  static void check(OrderTable table, ReadingContext context, Notes notes) {
    Map<Field, Cell> facts = table.entries().isEmpty() ? Map.of() : table.entries().get(0).facts();
    List<Field> atDefault = atDefault(table, facts.keySet());
    for (Column column : table.columns()) {
      String name = "the column " + Messages.quote(column.header());
      if (table.tab().markup().hiddenPositions().contains(column.position())
          && !column.isUnread()
          && !column.example().isEmpty()) {
        notes.add(Cell.inTab(table.tabName(), name + " is hidden, but was read"));
      }
      if (column.field() == Field.IGNORE || (column.isUnread() && !column.example().isEmpty())) {
        notes.add(Cell.inTab(table.tabName(), name + " was not used"));
      }
      if (column.isUnread()) {
        refuseIfItChangesTheBuy(table, column, context);
      }
      if (!column.isUnread() || Field.isBesideTheBuy(column.header())) {
        continue;
      }
      if (column.header().startsWith("column ")
          && column.position() > 0
          && table.columns().get(column.position() - 1).isInGrid()
          && Shape.COUNT.fitsMost(column.cells(), context)) {
        throw new SheetFault(
            Cell.inTab(table.tabName(), column.header())
                + ": it holds counts beside the grid, but has no header of its own; give each day or week one column, or use "
                + context.howToMap(column.header(), Field.IGNORE));
      }
      for (Field field : atDefault) {
        if (looksLike(field, column, context)) {
          throw new SheetFault(
              Cell.inTab(table.tabName(), "column " + Tab.letters(column.position()))
                  + ": "
                  + Messages.quote(column.header())
                  + " is not a known header, but cells like "
                  + Messages.quote(column.example())
                  + " look like the "
                  + field
                  + ", which no other column gives; say what it is with "
                  + context.howToMap(column.header(), field)
                  + ", or =ignore");
        }
      }
    }
  }

  /** Some columns change what a line buys, though every field is given. */
  private static void refuseIfItChangesTheBuy(
      OrderTable table, Column column, ReadingContext context) {
    String key = Field.key(column.header());
    List<String> cells =
        table.entries().stream()
            .map(entry -> entry.row().cell(column.position()))
            .filter(cell -> !Amounts.isBlank(cell) && cell.length() <= Cell.MAX_LENGTH)
            .toList();
    String problem = null;
    if (column.header().startsWith("=") && !cells.isEmpty()) {
      problem = "is a formula with no result; open the workbook in a spreadsheet and save it";
    } else if (cells.stream()
        .anyMatch(
            cell ->
                SOME_WEEKS.matcher(cell).matches()
                    || (key.matches(".*(weeks|wks)")
                        && cell.matches("\\d\\d?( ?[,;&-] ?\\d\\d?)+")))) {
      problem =
          "seems to buy only some of the weeks; list the others in a column headed Hiatus weeks";
    } else if (key.matches(
            "(bonus|free|nc|nocharge|makegoods?)(spots?|units|qty)?(per)?(day|wk|week)?")
        && cells.stream()
            .anyMatch(cell -> Shape.COUNT.fits(cell, context) && Amounts.count(cell) > 0)) {
      problem = "counts units that are not paid for; give them lines of their own, at a rate of 0";
    } else if (key.matches("(rev(ision)?|ver(sion)?)(#|no|nr|number)?")
        && hasTwoForOneLine(table, column)) {
      problem =
          "gives a line twice, so one may replace the other; remove the row that no longer holds";
    }
    if (problem != null) {
      throw new SheetFault(
          Cell.inTab(table.tabName(), "column " + Tab.letters(column.position()))
              + ": "
              + Messages.quote(column.header())
              + " "
              + problem
              + ", or use "
              + context.howToMap(column.header(), Field.IGNORE));
    }
  }

  private static boolean hasTwoForOneLine(OrderTable table, Column column) {
    Map<List<String>, String> byLine = new HashMap<>();
    return table.entries().stream()
        .map(OrderTable.Entry::row)
        .filter(
            row ->
                !table.cell(row, Field.LINE).isBlank()
                    && !table.tab().markup().hiddenRows().contains(row.number()))
        .anyMatch(
            row -> {
              String value = row.cell(column.position());
              List<String> line =
                  List.of(
                      table.cell(row, Field.LINE).text(), table.cell(row, Field.CHANNEL).text());
              return !byLine.computeIfAbsent(line, any -> value).equals(value);
            });
  }

  private static List<Field> atDefault(OrderTable table, Set<Field> facts) {
    Predicate<Set<Field>> lacks =
        fields -> !table.hasAny(fields) && Collections.disjoint(fields, facts);
    boolean hasPeriods = table.columns().stream().anyMatch(column -> column.period() != null);
    List<Field> fields = new ArrayList<>();
    if (table.columns().stream()
        .noneMatch(
            column ->
                column.isWindow()
                    || (OrderTable.TIMES.contains(column.field())
                        && !column.example().isEmpty()))) {
      fields.add(Field.TIME);
    } else if (table.column(Field.TO).isEmpty()
        && table.columns().stream()
            .anyMatch(
                column ->
                    OrderTable.TIMES.contains(column.field())
                        && column.example().matches("[^-–]*\\d[^-–]*"))) {
      fields.add(Field.TO);
    }
    if (!table.hasAny(EnumSet.of(Field.DAYS))
        && table.columns().stream().noneMatch(column -> column.weekday() != null)) {
      fields.add(Field.DAYS);
    }
    if (!hasPeriods && !table.hasAny(OrderTable.DATES)) {
      fields.addAll(List.of(Field.DATES, Field.START_DATE));
    } else if (!hasPeriods && !table.hasAny(EnumSet.of(Field.END_DATE, Field.DATES, Field.WEEKS))) {
      fields.addAll(List.of(Field.DATES, Field.END_DATE));
    }
    if (!table.hasCounts()) {
      fields.add(Field.COUNT);
    } else if (table.column(Field.COUNT).isPresent() && lacks.test(EnumSet.of(Field.PER))) {
      fields.add(Field.PER);
    }
    return fields;
  }

  private static boolean looksLike(Field field, Column column, ReadingContext context) {
    // A length like 0:30 would pass for a time, and a code like "D" for a period.
    return (field.shape().fitsMost(column.cells(), context)
            || (field == Field.TIME && TWO_TIMES.matcher(column.example()).matches()))
        && !column.example().matches("(?i)0?0?:\\d\\d|all|any|\\p{L}");
  }
}
