package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.GridHeaders;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.audit.table.Vocabulary;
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
  private static final Pattern NUMBER = Pattern.compile("(?i)[-\\d.,:/ ]+([ap]m?)?");

  private static final Pattern DIGIT = Pattern.compile("\\d");
  private static final Pattern OF_A_SUMMARY = Pattern.compile("(?i)\\b(total|gross|net)\\b");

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
    int stated =
        context
            .answers()
            .value(Field.HEADER_ROW)
            .map(text -> new Cell(text, "", -1, 0, "headerRow").read(Amounts::count))
            .orElse(0);
    int free = 0;
    for (int index = 0; index < rows.size(); index++) {
      Allowance.checkpoint();
      int number = rows.get(index).number();
      if (number == stated
          || (number > stated && isHeader(rows.get(index)) && !isOverWeekRows(rows, index))) {
        Band band = around(rows, index, free);
        bands.add(band);
        index = band.last;
        free = band.last + 1;
      }
    }
    return bands;
  }

  /** The header that a contract repeats over each line's weeks. */
  static boolean isOverWeekRows(List<Sheet.Row> rows, int index) {
    return index + 1 < rows.size()
        && GridHeaders.isWeekRow(rows.get(index + 1))
        && filled(rows.get(index)).stream().noneMatch(cell -> cell.matches(".*\\d.*"));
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
    // The header of a summary may have no field's name, but it is all words of the trade.
    if (row.cells().stream().noneMatch(cell -> DIGIT.matcher(cell).find() || cell.endsWith(":"))
        && filled(row).stream()
                .filter(cell -> Vocabulary.isBeside(cell) || OF_A_SUMMARY.matcher(cell).find())
                .count()
            >= 4) {
      return true;
    }
    if (row.cells().stream().distinct().noneMatch(this::isNamed)) {
      return false;
    }
    List<String> cells = filled(row);
    long names = cells.stream().filter(this::isNamed).count();

    long grid =
        cells.stream()
            .filter(cell -> !isNamed(cell) && GridHeaders.isPart(cell) && !cell.matches("\\d+"))
            .count();
    if (names + Math.min(1, grid / 2) < 3 && !isHeading(cells.get(0))) {
      return false;
    }
    long others =
        cells.stream().filter(cell -> !isNamed(cell) && Vocabulary.isBeside(cell)).count();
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
        && !GridHeaders.isWeekRow(rows.get(last + 1))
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
                          && isName(Vocabulary.key(cell + below)));
                })
            .count();
    return 2 * parts >= positions.size()
        && positions.stream().noneMatch(position -> row.cell(position).contains(": "));
  }

  private static boolean namesWeeks(String cell) {
    String key = Vocabulary.key(cell).replaceFirst("^weeks", "week");
    return key.equals("we")
        || Vocabulary.ORDER.nameRank(Field.WEEK_ENDING, key) >= 0
        || Vocabulary.ORDER.nameRank(Field.WEEK_OF, key) >= 0;
  }

  private boolean isHeading(String cell) {
    return isNamed(cell)
        || (!NUMBER.matcher(cell).matches()
            && headings.get(
                cell,
                text -> Vocabulary.isBeside(text) || !Weekdays.meantByHeader(text).isEmpty()));
  }

  private boolean isNamed(String cell) {
    if (cell.isEmpty() || cell.length() > Cell.MAX_LENGTH) {
      return false;
    }
    return named.get(
        cell,
        text ->
            context.answers().ofHeader(text).isPresent()
                || (!NUMBER.matcher(text).matches()
                    && Stream.of(text, Cell.withoutRemark(text), text.replaceFirst(".* / ", ""))
                        .distinct()
                        .anyMatch(form -> isName(Vocabulary.key(form)))));
  }

  private boolean isName(String key) {
    return context.vocabulary().fields().stream()
            .anyMatch(field -> context.vocabulary().nameRank(field, key) >= 0)
        || key.matches("total(cost|money)?|cost|weeks|wks|duration|flight|rot(ation)?(pct)?");
  }

  private static List<String> filled(Sheet.Row row) {
    return row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
  }
}
