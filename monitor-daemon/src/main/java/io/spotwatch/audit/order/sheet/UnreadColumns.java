package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Tab;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Stops where a default would stand in for a column that was not understood. */
final class UnreadColumns {
  private static final Pattern SOME_WEEKS =
      Pattern.compile(
          "(?i).*\\b(every (other|second|2nd)|alt(ernat\\w+|\\.)?|odd|even) (weeks?|wks?)\\b.*|eow|bi-?weekly|fortnightly");

  /** Two times of day, with whatever word of whatever language between them. */
  private static final Pattern TWO_TIMES =
      Pattern.compile(
          "(?i)(\\D*\\b\\d\\d?(h(\\d\\d)?|:\\d\\d(?= ?\\p{L})| ?[ap]m)\\b)\\D+\\d\\d?\\D.{0,12}");

  private UnreadColumns() {}

  static void check(MappedTable table, ReadingContext context) {
    List<Field> atDefault = atDefault(table, context);
    for (Column column : table.columns().stream().filter(Column::isUnread).toList()) {
      String place =
          Cell.inTab(table.tabName(), "column " + Tab.letters(column.position()))
              + ": "
              + Messages.quote(column.header());
      howItChangesTheBuy(table, column, context)
          .ifPresent(
              problem -> {
                throw new SheetFault(
                    place
                        + " "
                        + problem
                        + ", or use "
                        + context.howToMap(column.header(), Field.IGNORE));
              });
      atDefault.stream()
          .filter(field -> looksLike(field, column, table, context))
          .findFirst()
          .ifPresent(
              field -> {
                throw new SheetFault(
                    place
                        + " is not a known header, but cells like "
                        + Messages.quote(column.example())
                        + " look like the "
                        + field
                        + ", which no other column gives; say what it is with "
                        + context.howToMap(column.header(), field)
                        + ", or =ignore");
              });
    }
  }

  /** Some columns do, though every field is given. */
  private static Optional<String> howItChangesTheBuy(
      MappedTable table, Column column, ReadingContext context) {
    String key = Vocabulary.key(column.header());
    List<String> cells =
        table.entries().stream()
            .map(entry -> entry.row().cell(column.position()))
            .filter(cell -> !Amounts.isBlank(cell) && cell.length() <= Cell.MAX_LENGTH)
            .toList();
    boolean hasCounts =
        Shape.COUNT.fitsMost(cells, context)
            && cells.stream()
                .anyMatch(cell -> Shape.COUNT.fits(cell, context) && Amounts.count(cell) > 0);
    if (column.header().startsWith("=") && !cells.isEmpty()) {
      return Optional.of(
          "is a formula with no result; open the workbook in a spreadsheet and save it");
    } else if (cells.stream()
        .anyMatch(
            cell ->
                SOME_WEEKS.matcher(cell).matches()
                    || (key.matches(".*(weeks|wks)")
                        && cell.matches("\\d\\d?( ?[,;&-] ?\\d\\d?)+")))) {
      return Optional.of(
          "seems to buy only some of the weeks; list the others in a column headed Hiatus weeks");
    } else if (hasCounts
        && key.matches(
            "(bonus|free|nc|nocharge|makegoods?)(spots?|units|qty)?(per)?(day|wk|week)?")) {
      return Optional.of(
          "counts units that are not paid for; give them lines of their own, at a rate of 0");
    } else if (key.matches("(rev(ision)?|ver(sion)?)(#|no|nr|number)?")
        && hasTwoForOneLine(table, column)) {
      return Optional.of(
          "gives a line twice, so one may replace the other; remove the row that no longer holds");
    } else if (hasCounts && isPartOfAGrid(table, column)) {
      return Optional.of(
          "seems to hold the counts of some day or week; say which with "
              + context.howToMap(column.header(), "2026-01-05"));
    }
    return Optional.empty();
  }

  /**
   * It has no header and follows a grid, or its header is like its neighbour's but for their
   * numbers.
   */
  private static boolean isPartOfAGrid(MappedTable table, Column column) {
    Column left = table.columns().get(Math.max(0, column.position() - 1));
    Column right = table.columns().get(Math.min(table.columns().size() - 1, column.position() + 1));
    String form = column.header().replaceAll("\\d+", "0");
    return !column.hasHeader()
        ? left.isInGrid()
        : !Vocabulary.isBeside(column.header())
            && !form.matches("\\p{L}+ ?0-0.*")
            && Stream.of(left, right)
                .anyMatch(
                    other ->
                        !other.header().equals(column.header())
                            && other.header().replaceAll("\\d+", "0").equals(form));
  }

  private static boolean hasTwoForOneLine(MappedTable table, Column column) {
    Map<List<String>, String> byLine = new HashMap<>();
    return table.entries().stream()
        .map(MappedTable.Entry::row)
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

  private static List<Field> atDefault(MappedTable table, ReadingContext context) {
    boolean hasPeriods = table.columns().stream().anyMatch(column -> column.period() != null);
    List<Field> fields = new ArrayList<>();
    if (table.columns().stream()
        .noneMatch(
            column ->
                column.isWindow()
                    || (Field.TIMING.contains(column.field()) && !column.example().isEmpty()))) {
      fields.add(Field.TIME);
    } else if (table.column(Field.TO).isEmpty()
        && table.columns().stream()
            .anyMatch(
                column ->
                    Field.TIMING.contains(column.field())
                        && column.example().matches("[^-–]*\\d[^-–]*"))) {
      fields.add(Field.TO);
    }
    if (!table.hasAny(EnumSet.of(Field.DAYS))
        && table.columns().stream().noneMatch(column -> column.weekday() != null)) {
      fields.add(Field.DAYS);
    }
    if (!hasPeriods && !table.hasAny(Field.DATING)) {
      fields.addAll(List.of(Field.DATES, Field.START_DATE));
    } else if (!hasPeriods && !table.hasAny(EnumSet.of(Field.END_DATE, Field.DATES, Field.WEEKS))) {
      fields.addAll(List.of(Field.DATES, Field.END_DATE));
    }
    if (!table.hasCounts()) {
      fields.add(Field.COUNT);
    } else if (table.column(Field.COUNT).isPresent() && table.column(Field.PER).isEmpty()) {
      fields.add(Field.PER);
    }
    Stream.of(Field.DATING, Field.TIMING)
        .filter(kin -> kin.stream().anyMatch(field -> context.answers().value(field).isPresent()))
        .forEach(fields::removeAll);
    fields.removeIf(field -> context.answers().value(field).isPresent());
    return fields;
  }

  private static boolean looksLike(
      Field field, Column column, MappedTable table, ReadingContext context) {
    String example = column.example();
    // A length like 0:30 would pass for a time, and a code like "D" for a period.
    if (example.matches("(?i)0?0?:\\d\\d|all|any|\\p{L}") || example.length() > Cell.MAX_LENGTH) {
      return false;
    }
    boolean isRange =
        field == Field.TIME
            && (TWO_TIMES.matcher(example).matches()
                || (example.matches(".*\\d.*-.*\\d.*") && context.fitsMost(field, column)));
    return isRange
        || (!Vocabulary.isBeside(column.header())
            && context.fitsMost(field, column)
            && (field != Field.END_DATE
                || table
                    .column(Field.START_DATE)
                    .filter(start -> isJustBefore(column, start))
                    .isEmpty()));
  }

  /** As the start of its broadcast week is. */
  private static boolean isJustBefore(Column end, Column start) {
    return IntStream.range(0, Math.min(end.cells().size(), 40))
        .anyMatch(
            row ->
                FlightDates.spansIn(end.cells().get(row)).stream()
                    .anyMatch(
                        last ->
                            FlightDates.spansIn(start.cells().get(row)).stream()
                                .anyMatch(
                                    first ->
                                        last.last().isBefore(first.first())
                                            && last.last().isAfter(first.first().minusWeeks(1)))));
  }
}
