package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.input.ProxyReader;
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
      UnaryOperator<Sheet.Row> admit,
      Consumer<String> notes) {
    Allowance.reserve(3L * bytes.length);
    String text = TextFile.decode(bytes, codePage, notes);
    if (text.indexOf('\0') >= 0) {
      throw new InputException(
          name + ": this is not a text file; save it from the spreadsheet as CSV");
    }
    char best = ',';
    long bestScore = 0;
    for (char separator : new char[] {',', ';', '\t', '|'}) {
      List<Sheet.Row> first = new ArrayList<>();
      try {
        parse(
            name,
            text,
            separator,
            row -> first.add(cut(row)) && first.size() < Sheet.MAX_TITLE_ROWS);
      } catch (InputException notWithThisSeparator) {
        // The rows before it are all that there is to go by.
      }
      long score =
          ((long) first.stream().mapToInt(knownHeaders).max().orElse(0) << 32)
              + first.stream().mapToInt(row -> row.cells().size()).sum();
      if (score > bestScore) {
        bestScore = score;
        best = separator;
      }
    }
    List<Sheet.Row> rows = new ArrayList<>();
    parse(
        name,
        text,
        best,
        row -> {
          if (row.number() > MAX_ROWS) {
            throw new InputException(
                name + ": there are more rows than the limit of " + MAX_ROWS + "; split the sheet");
          }
          return row.isEmpty() || rows.add(admit.apply(row));
        });
    return new Tab(1, "", false, best, rows, Tab.Markup.NONE);
  }

  private static Sheet.Row cut(Sheet.Row row) {
    return new Sheet.Row(row.number(), row.cells().stream().limit(RowLimits.MAX_COLUMNS).toList());
  }

  /** Passes on each row for as long as {@code wantsMore} says so. */
  private static void parse(
      String name, String text, char separator, Predicate<Sheet.Row> wantsMore) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    RowReader reader = new RowReader(name, text);
    try (CSVParser parser = CSVParser.parse(reader, format)) {
      for (CSVRecord record : parser) {
        if (!wantsMore.test(new Sheet.Row(reader.row++, record.toList()))) {
          return;
        }
        reader.charsInRow = 0;
      }
    } catch (IOException | UncheckedIOException unclosed) {
      throw new InputException(
          name + ", row " + reader.row + ": a quotation mark is never closed; close or remove it",
          unclosed);
    }
  }

  /** The parser builds a row whole, so an endless one must be stopped at its source. */
  private static final class RowReader extends ProxyReader {
    private static final int MAX_ROW_CHARS = 250_000;

    private final String name;
    private int row = 1;
    private int charsInRow;

    RowReader(String name, String text) {
      super(new StringReader(text));
      this.name = name;
    }

    @Override
    protected void afterRead(int count) {
      Allowance.checkpoint();
      charsInRow += count;
      if (charsInRow > MAX_ROW_CHARS) {
        throw new InputException(
            "%s, row %s: the row is over the limit of %s characters; shorten it, or check for a quotation mark that is not closed"
                .formatted(name, row, MAX_ROW_CHARS));
      }
    }
  }
}
