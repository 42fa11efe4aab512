package io.spotwatch.audit.order;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Sheet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the rows of a tab that head its tables. A header may be up to five rows deep. */
final class HeaderRows {
  private static final int MAX_EXTRA_ROWS = 2;
  private static final Pattern NUMBER = Pattern.compile("[-\\d.,:/ ]+");

  /** The rows of one header, as indexes into the tab's rows. */
  record Band(int first, int last) {}

  private final ReadingContext context;
  private final Memo<String, Boolean> named = new Memo<>();
  private final Memo<String, Boolean> headings = new Memo<>();

  HeaderRows(ReadingContext context) {
    this.context = context;
  }

  int knownHeaders(Sheet.Row row) {
    return (int) row.cells().stream().filter(this::isNamed).count();
  }

  List<Band> in(List<Sheet.Row> rows) {
    List<Band> bands = new ArrayList<>();
    int free = 0;
    for (int index = 0; index < rows.size(); index++) {
      Allowance.checkpoint();
      if (isHeader(rows.get(index)) && !WeekRows.isTheirHeader(rows, index)) {
        Band band = around(rows, index, free);
        bands.add(band);
        index = band.last;
        free = band.last + 1;
      }
    }
    return bands;
  }

  /** For a file in which no header is known, the row that a person would have to map. */
  Band likeliest(List<Sheet.Row> rows) {
    int index =
        IntStream.range(0, Math.min(rows.size(), Sheet.MAX_TITLE_ROWS))
            .boxed()
            .max(
                Comparator.comparingLong(
                    at ->
                        filled(rows.get(at)).stream()
                            .filter(cell -> Character.isLetter(cell.charAt(0)))
                            .count()))
            .orElse(0);
    return new Band(index, index);
  }

  private boolean isHeader(Sheet.Row row) {
    if (row.cells().stream().distinct().noneMatch(this::isNamed)) {
      return false;
    }
    List<String> cells = filled(row);
    long names = cells.stream().filter(this::isNamed).count();
    if (names < 3 && !isHeading(cells.get(0))) {
      return false;
    }
    long grid =
        cells.stream()
            .filter(cell -> !isNamed(cell) && GridHeaders.isPart(cell) && !cell.matches("\\d+"))
            .count();
    long others =
        cells.stream().filter(cell -> !isNamed(cell) && Field.isBesideTheBuy(cell)).count();
    // In "Station, WAAA, Flight, 12/14" the names are labels of the values between them.
    boolean sideBySide =
        IntStream.range(1, cells.size())
                .anyMatch(at -> isHeading(cells.get(at - 1)) && isHeading(cells.get(at)))
            || grid >= 3
            || cells.stream().filter(cell -> Shape.WINDOW.fits(cell, context)).count() >= 3;
    // An order line has names too, like "day" or "Total FM", but beside them it has values.
    boolean hasValues =
        cells.stream()
            .anyMatch(
                cell ->
                    cell.matches(".*\\d.*")
                        && !isNamed(cell)
                        && !GridHeaders.isPart(cell)
                        && Shape.MONEY.fits(cell, context));
    long windows =
        cells.stream()
            .filter(cell -> cell.length() > 2 && !isNamed(cell) && Shape.WINDOW.fits(cell, context))
            .count();
    return sideBySide
        && !hasValues
        && windows != 1
        && names + Math.min(1, Math.max(Math.max(grid, windows) - 1, others)) >= 2;
  }

  private Band around(List<Sheet.Row> rows, int main, int free) {
    int last = main;
    while (last + 1 < rows.size()
        && last - main < MAX_EXTRA_ROWS
        && !WeekRows.isOne(rows.get(last + 1))
        && continues(rows.get(main), rows.get(last + 1))) {
      last++;
    }
    int first = main;
    while (first > free
        && main - first < MAX_EXTRA_ROWS
        && rows.get(first - 1).number() + 1 == rows.get(first).number()
        && crowns(rows.get(first - 1), rows.get(main))) {
      first--;
    }
    return new Band(first, last);
  }

  /**
   * Whether a row holds more of the header, and no line: under a header like "Station" it has no
   * value.
   */
  private boolean continues(Sheet.Row header, Sheet.Row row) {
    boolean addsSomething = false;
    for (int position = 0; position < row.cells().size(); position++) {
      String cell = row.cell(position);
      String above = header.cell(position);
      if (cell.isEmpty() || cell.equals(above)) {
        continue;
      }
      boolean isOverGrid =
          !isNamed(above)
              || (header.cell(position + 1).isEmpty()
                  && GridHeaders.isPart(row.cell(position + 1)));
      if (isHeading(cell)
          || isNamed(above + " " + cell)
          || (isOverGrid && GridHeaders.isPart(cell))) {
        addsSomething = true;
      } else if (!cell.startsWith("(") && (isNamed(above) || cell.matches(".*\\d.*"))) {
        return false;
      }
    }
    return addsSomething && filled(row).size() > 1;
  }

  /** Whether a row holds the months or dates over a grid, or the first words of headers. */
  private boolean crowns(Sheet.Row row, Sheet.Row header) {
    List<Integer> positions =
        IntStream.range(0, row.cells().size())
            .filter(position -> !row.cell(position).isEmpty())
            .boxed()
            .toList();
    long parts =
        positions.stream()
            .filter(
                position -> {
                  String cell = row.cell(position);
                  String below = header.cell(position);
                  return ((GridHeaders.isPart(cell) || namesWeeks(cell))
                          && GridHeaders.isPart(below)
                          && !isNamed(below))
                      || (!below.isEmpty()
                          && !cell.endsWith(":")
                          && isName(Field.key(cell + below)));
                })
            .count();
    return 2 * parts >= positions.size()
        && positions.stream().noneMatch(position -> row.cell(position).contains(": "));
  }

  private static boolean namesWeeks(String cell) {
    String key = Field.key(cell).replaceFirst("^weeks", "week");
    return key.equals("we")
        || Field.WEEK_ENDING.nameRank(key) >= 0
        || Field.WEEK_OF.nameRank(key) >= 0;
  }

  private boolean isHeading(String cell) {
    return isNamed(cell)
        || (!NUMBER.matcher(cell).matches()
            && headings.get(
                cell,
                text -> Field.isBesideTheBuy(text) || !Weekdays.meantByHeader(text).isEmpty()));
  }

  private boolean isNamed(String cell) {
    if (cell.isEmpty() || cell.length() > Cell.MAX_LENGTH) {
      return false;
    }
    return named.get(
        cell,
        text ->
            context.mapped(text).isPresent()
                || (!NUMBER.matcher(text).matches()
                    && Stream.of(
                            text, ColumnRoles.withoutRemark(text), text.replaceFirst(".* / ", ""))
                        .distinct()
                        .anyMatch(form -> isName(Field.key(form)))));
  }

  private static boolean isName(String key) {
    return Stream.of(Field.values()).anyMatch(field -> field.nameRank(key) >= 0)
        || key.matches("total(cost|money)?|cost|weeks|wks|duration|flight|rot(ation)?(pct)?");
  }

  private static List<String> filled(Sheet.Row row) {
    return row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
  }
}
