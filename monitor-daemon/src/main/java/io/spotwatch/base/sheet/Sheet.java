package io.spotwatch.base.sheet;

import io.spotwatch.base.io.InputException;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table as it comes out of a spreadsheet: any usual separator, a title above the header, empty
 * rows, and headers in any case or spacing.
 *
 * @param name names the sheet in messages
 * @param title the rows above the header
 * @param headers as written, by position
 * @param columns the position of each known column
 */
public record Sheet(
    String name,
    char separator,
    List<Row> title,
    List<String> headers,
    Map<String, Integer> columns,
    List<Row> rows) {
  public static final int MAX_TITLE_ROWS = 30;

  private static final Pattern NOT_OF_A_NAME = Pattern.compile("[^\\p{L}\\p{N}#]");

  /** A row and its number, counted from 1 as a spreadsheet does. */
  public record Row(int number, List<String> cells) {
    public Row {
      cells = cells.stream().map(Sheet::strip).toList();
    }

    public String cell(int position) {
      return position < cells.size() ? cells.get(position) : "";
    }

    public boolean isEmpty() {
      return cells.stream().allMatch(String::isEmpty);
    }
  }

  /**
   * The columns that a reader knows.
   *
   * @param aliases for each column, the other headers that mean it, best first
   */
  public record Columns(Map<String, List<String>> aliases) {
    /** Where each known column stands in a row. A column's own name beats its aliases. */
    Map<String, Integer> locate(Row row) {
      List<String> headers = row.cells.stream().map(Sheet::normalise).toList();
      Map<String, Integer> found = new HashMap<>();
      aliases.forEach(
          (column, others) ->
              Stream.concat(Stream.of(column), others.stream())
                  .map(header -> headers.indexOf(normalise(header)))
                  .filter(position -> position >= 0)
                  .findFirst()
                  .ifPresent(position -> found.put(column, position)));
      return found;
    }
  }

  /** Reads delimited text, telling {@code notes} what it had to guess. */
  public static Sheet ofText(
      String name,
      byte[] bytes,
      @Nullable Charset codePage,
      Columns known,
      Consumer<String> notes) {
    Tab tab =
        DelimitedText.read(
            name, bytes, codePage, row -> known.locate(row).size(), row -> row, notes);
    Sheet sheet = ofRows(name, tab.rows(), known);
    return new Sheet(name, tab.separator(), sheet.title, sheet.headers, sheet.columns, sheet.rows);
  }

  /** Finds the header among the first rows: the one with the most known columns. */
  public static Sheet ofRows(String name, List<Row> all, Columns known) {
    List<Row> filled = all.stream().filter(row -> !row.isEmpty()).toList();
    Row header =
        filled.stream()
            .limit(MAX_TITLE_ROWS)
            .max(Comparator.comparingInt(row -> known.locate(row).size()))
            .orElse(new Row(0, List.of()));
    List<Row> rows =
        filled.stream()
            .filter(row -> row.number > header.number && !row.cells.equals(header.cells))
            .toList();
    Map<String, Integer> columns = known.locate(header);
    for (Row row : rows) {
      if (!columns.isEmpty()
          && row.cells.stream().skip(header.cells.size()).anyMatch(cell -> !cell.isEmpty())) {
        throw new InputException(
            name
                + ", row "
                + row.number
                + ": there are more cells than headers; put quotes around a value that holds the separator");
      }
    }
    List<Row> title = filled.stream().filter(row -> row.number < header.number).toList();
    return new Sheet(name, ',', title, header.cells, columns, rows);
  }

  /** A row's value in a known column; empty if the column is absent. */
  public String value(Row row, String column) {
    Integer position = columns.get(column);
    return position == null ? "" : Formulas.unescape(row.cell(position));
  }

  /** The values of some columns, over all rows. */
  public List<String> values(String... wanted) {
    return Stream.of(wanted)
        .flatMap(column -> rows.stream().map(row -> value(row, column)))
        .toList();
  }

  /** Names a cell as a spreadsheet does, for messages: "orders.csv, cell D7 (startDate)". */
  public String where(Row row, String column) {
    return name
        + ", cell "
        + Tab.letters(columns.getOrDefault(column, 0))
        + row.number
        + " ("
        + column
        + ")";
  }

  /** The form in which headers are compared: in lower case, with no spaces or punctuation. */
  public static String normalise(String header) {
    return NOT_OF_A_NAME.matcher(header.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  /** By hand, because a pattern for trailing blanks takes quadratic time on a cell full of them. */
  private static String strip(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isBlank(cell.charAt(from))) {
      from++;
    }
    while (to > from && isBlank(cell.charAt(to - 1))) {
      to--;
    }
    return cell.substring(from, to);
  }

  /** No-break spaces and invisible marks come with pasted text. */
  private static boolean isBlank(char letter) {
    return Character.isWhitespace(letter)
        || Character.isSpaceChar(letter)
        || Character.getType(letter) == Character.FORMAT;
  }
}
