package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds one file to its limits, a row at a time as it is read. */
final class RowLimits {
  static final int MAX_COLUMNS = 500;
  static final int MAX_TABS = 500;
  static final int MAX_CELL_LENGTH = 10_000;

  private static final int MAX_ROWS = 50_000;
  private static final int MAX_CELLS = 1_500_000;
  private static final int MAX_SHARED_TEXTS = 20_000;

  /** About what a row, a cell's place in its row and its column, and a text take in memory. */
  private static final int ROW_BYTES = 200;

  private static final int CELL_BYTES = 12;
  private static final int TEXT_BYTES = 48;

  private final String name;

  /** Most cells repeat another, and then take no memory of their own. */
  private final Map<String, String> texts = new HashMap<>();

  private int rows;
  private int cells;

  RowLimits(String name) {
    this.name = name;
  }

  /** The row as it is to be kept. */
  Sheet.Row admit(Sheet.Row row) {
    List<String> all = row.cells();
    int width = all.size();
    while (width > 0 && all.get(width - 1).isEmpty()) {
      width--;
    }
    if (width == 0) {
      Allowance.checkpoint();
      return row;
    }
    cells += width;
    if (++rows > MAX_ROWS || width > MAX_COLUMNS || cells > MAX_CELLS) {
      throw tooLarge();
    }
    String[] kept = new String[Math.min(all.size(), MAX_COLUMNS)];
    long bytes = ROW_BYTES + (long) CELL_BYTES * kept.length;
    for (int position = 0; position < kept.length; position++) {
      String text = all.get(position);
      if (text.length() > MAX_CELL_LENGTH) {
        throw cellTooLong(name + ", row " + row.number());
      }
      String known =
          texts.size() < MAX_SHARED_TEXTS ? texts.putIfAbsent(text, text) : texts.get(text);
      kept[position] = known == null ? text : known;
      bytes += known == null ? TEXT_BYTES + 2L * text.length() : 0;
    }
    Allowance.reserve(bytes);
    return new Sheet.Row(row.number(), List.of(kept));
  }

  InputException tooLarge() {
    return new InputException(
        "%s: the file is over the limit of %s rows, %s columns, %s cells or %s tabs; split it"
            .formatted(name, MAX_ROWS, MAX_COLUMNS, MAX_CELLS, MAX_TABS));
  }

  static InputException cellTooLong(String place) {
    return new InputException(
        place
            + ": a cell is over the limit of "
            + MAX_CELL_LENGTH
            + " characters; shorten it, or check for a quotation mark that is not closed");
  }
}
