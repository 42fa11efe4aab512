package io.spotwatch.order;

import io.spotwatch.io.Messages;
import io.spotwatch.sheet.Tab;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Names the columns that were not used, and stops where a default would stand in for one of them.
 */
final class UnreadColumns {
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
    return field.shape().fitsMost(column.cells(), context)
        && !column.example().matches("(?i)0?0?:\\d\\d|all|any|\\p{L}");
  }
}
