package io.spotwatch.sheet;

import io.spotwatch.io.InputException;
import io.spotwatch.io.TextFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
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
  private static final int MAX_TITLE_ROWS = 30;

  /** As many as a spreadsheet holds, empty ones included. */
  private static final int MAX_ROWS = 1_048_576;

  private static final Pattern NOT_OF_A_NAME = Pattern.compile("[^\\p{L}\\p{N}#]");

  /** A row and its number, counted from 1 as a spreadsheet does. */
  public record Row(int number, List<String> cells) {
    public Row {
      cells = cells.stream().map(Sheet::strip).toList();
    }

    public String cell(int position) {
      return position < cells.size() ? cells.get(position) : "";
    }

    boolean isEmpty() {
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

  /** Reads delimited text. The separator is the one under which most columns are recognised. */
  public static Sheet ofText(String name, byte[] bytes, @Nullable Charset codePage, Columns known) {
    String text = TextFile.decode(bytes, codePage);
    if (text.indexOf('\0') >= 0) {
      throw new InputException(
          name + ": this is not a text file; save it from the spreadsheet as CSV");
    }
    char best = ',';
    int mostColumns = 0;
    for (char separator : new char[] {',', ';', '\t', '|'}) {
      int columns =
          parse(text, separator, MAX_TITLE_ROWS, null).stream()
              .mapToInt(row -> known.locate(row).size())
              .max()
              .orElse(0);
      if (columns > mostColumns) {
        mostColumns = columns;
        best = separator;
      }
    }
    List<Row> rows = parse(text, best, MAX_ROWS + 1, name);
    if (rows.size() > MAX_ROWS) {
      throw new InputException(
          name + ": there are more rows than the limit of " + MAX_ROWS + "; split the sheet");
    }
    Sheet sheet = ofRows(name, rows, known);
    return new Sheet(name, best, sheet.title, sheet.headers, sheet.columns, sheet.rows);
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
    int position = columns.getOrDefault(column, 0);
    String letters =
        (position < 26 ? "" : Character.toString('A' + position / 26 - 1))
            + Character.toString('A' + position % 26);
    return name + ", cell " + letters + row.number + " (" + column + ")";
  }

  /**
   * Reads rows. Bad quoting is an error in sheet {@code name}; if that is null, reading just stops
   * there.
   */
  private static List<Row> parse(String text, char separator, int limit, @Nullable String name) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    List<Row> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (Iterator<CSVRecord> records = parser.iterator();
          rows.size() < limit && records.hasNext(); ) {
        rows.add(new Row(rows.size() + 1, records.next().toList()));
      }
    } catch (IOException | UncheckedIOException unclosed) {
      if (name != null) {
        throw new InputException(
            name
                + ", row "
                + (rows.size() + 1)
                + ": a quotation mark is never closed; close or remove it",
            unclosed);
      }
    }
    return rows;
  }

  private static String normalise(String header) {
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
