package io.spotwatch.sheet;

import io.spotwatch.io.InputException;
import io.spotwatch.io.TextFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Reads CSV and its relatives, with any usual separator and encoding. */
final class DelimitedText {
  /** As many as a spreadsheet holds, empty ones included. */
  private static final int MAX_ROWS = 1_048_576;

  private DelimitedText() {}

  /** The separator is the one under which most headers are known, or else most cells are made. */
  static Tab read(
      String name,
      byte[] bytes,
      @Nullable Charset codePage,
      ToIntFunction<Sheet.Row> knownHeaders,
      Consumer<String> notes) {
    String text = TextFile.decode(bytes, codePage, notes);
    if (text.indexOf('\0') >= 0) {
      throw new InputException(
          name + ": this is not a text file; save it from the spreadsheet as CSV");
    }
    char best = ',';
    long bestScore = 0;
    for (char separator : new char[] {',', ';', '\t', '|'}) {
      List<Sheet.Row> first = parse(text, separator, Sheet.MAX_TITLE_ROWS, null);
      long score =
          ((long) first.stream().mapToInt(knownHeaders).max().orElse(0) << 32)
              + first.stream().mapToInt(row -> row.cells().size()).sum();
      if (score > bestScore) {
        bestScore = score;
        best = separator;
      }
    }
    List<Sheet.Row> rows = parse(text, best, MAX_ROWS + 1, name);
    if (rows.size() > MAX_ROWS) {
      throw new InputException(
          name + ": there are more rows than the limit of " + MAX_ROWS + "; split the sheet");
    }
    return new Tab(
        "", false, best, rows.stream().filter(row -> !row.isEmpty()).toList(), Tab.Markup.NONE);
  }

  /** Bad quoting is an error in sheet {@code name}; if that is null, reading just stops there. */
  private static List<Sheet.Row> parse(
      String text, char separator, int limit, @Nullable String name) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    List<Sheet.Row> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (Iterator<CSVRecord> records = parser.iterator();
          rows.size() < limit && records.hasNext(); ) {
        rows.add(new Sheet.Row(rows.size() + 1, records.next().toList()));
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
}
