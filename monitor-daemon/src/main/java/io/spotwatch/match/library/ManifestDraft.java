package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.sheet.Formulas;
import io.spotwatch.base.sheet.Sheet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/**
 * A manifest being rewritten. Its title, its separator and every cell not edited stay as they were.
 */
public final class ManifestDraft {
  private final char separator;
  private final List<List<String>> title;
  private final List<String> headers;
  private final Map<String, Integer> columns;

  /** By row number; new rows get numbers past the end. */
  private final NavigableMap<Integer, List<String>> rows = new TreeMap<>();

  /** An empty manifest. */
  public ManifestDraft() {
    this(Sheet.ofRows("", List.of(), Manifest.COLUMNS));
  }

  ManifestDraft(Sheet sheet) {
    separator = sheet.separator();
    title = sheet.title().stream().map(Sheet.Row::cells).toList();
    headers = new ArrayList<>(sheet.headers());
    columns = new HashMap<>(sheet.columns());
    sheet.rows().forEach(row -> rows.put(row.number(), new ArrayList<>(row.cells())));
  }

  /** Adds a row with these values, by column. */
  public void add(Map<String, String> values) {
    int number = rows.isEmpty() ? 1 : rows.lastKey() + 1;
    rows.put(number, new ArrayList<>());
    set(number, values);
  }

  void set(int rowNumber, Map<String, String> values) {
    List<String> cells = Objects.requireNonNull(rows.get(rowNumber));
    values.forEach(
        (column, value) -> {
          int position = columns.getOrDefault(column, headers.indexOf(column));
          if (position < 0 && !value.isEmpty()) {
            position = headers.size();
            headers.add(column);
          }
          while (cells.size() <= position) {
            cells.add("");
          }
          if (position >= 0) {
            cells.set(position, Formulas.escape(value));
          }
        });
  }

  void remove(int rowNumber) {
    rows.remove(rowNumber);
  }

  /** UTF-8 with a byte-order mark, which is what Excel needs to open it right. */
  public byte[] toBytes() {
    StringBuilder text = new StringBuilder("\uFEFF");
    try (CSVPrinter printer =
        new CSVPrinter(text, CSVFormat.RFC4180.builder().setDelimiter(separator).get())) {
      printer.printRecords(title);
      printer.printRecord(headers);
      for (List<String> cells : rows.values()) {
        printer.printRecord(
            IntStream.range(0, headers.size())
                .mapToObj(
                    position ->
                        position < cells.size() && !cells.get(position).isEmpty()
                            ? cells.get(position)
                            : null));
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString().getBytes(UTF_8);
  }

  /** A row's filled cells, by column, or for the others by header. */
  Map<String, String> cellsOf(int rowNumber) {
    List<String> cells = Objects.requireNonNull(rows.get(rowNumber));
    List<String> names = new ArrayList<>(headers);
    columns.forEach((column, position) -> names.set(position, column));
    Map<String, String> filled = new LinkedHashMap<>();
    IntStream.range(0, Math.min(cells.size(), names.size()))
        .filter(position -> !cells.get(position).isEmpty() && !names.get(position).isEmpty())
        .forEach(
            position -> filled.put(names.get(position), Formulas.unescape(cells.get(position))));
    return filled;
  }
}
