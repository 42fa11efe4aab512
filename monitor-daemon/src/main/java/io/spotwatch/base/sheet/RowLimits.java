package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds one file to its limits, a row at a time as it is read. */
final class RowLimits {
  static final int MAX_COLUMNS = 500;

  private static final int MAX_TABS = 500;
  private static final int MAX_CELL_LENGTH = 10_000;
  private static final int MAX_MERGED_CELLS = 1_000_000;
  private static final int MAX_ROWS = 100_000;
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
  private int tabs;
  private int mergedCells;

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
    admitWidth(width);
    hold(++rows, MAX_ROWS, "rows");
    hold(cells, MAX_CELLS, "cells");
    String[] kept = new String[Math.min(all.size(), MAX_COLUMNS)];
    long bytes = ROW_BYTES + (long) CELL_BYTES * kept.length;
    for (int position = 0; position < kept.length; position++) {
      String text = all.get(position);
      if (text.length() > MAX_CELL_LENGTH) {
        throw cellTooLong(", row " + row.number());
      }
      String known =
          texts.size() < MAX_SHARED_TEXTS ? texts.putIfAbsent(text, text) : texts.get(text);
      kept[position] = known == null ? text : known;
      bytes += known == null ? TEXT_BYTES + 2L * text.length() : 0;
    }
    Allowance.reserve(bytes);
    return new Sheet.Row(row.number(), List.of(kept));
  }

  void admitWidth(int columns) {
    hold(columns, MAX_COLUMNS, "columns");
  }

  void admitTab() {
    hold(++tabs, MAX_TABS, "tabs");
  }

  void admitMergedCell() {
    hold(++mergedCells, MAX_MERGED_CELLS, "merged cells");
  }

  private void hold(int count, int limit, String things) {
    if (count > limit) {
      throw over(limit + " " + things);
    }
  }

  InputException over(String limit) {
    return new InputException(name + ": the file is over the limit of " + limit + "; split it");
  }

  InputException cellTooLong(String place) {
    return new InputException(
        name
            + place
            + ": a cell is over the limit of "
            + MAX_CELL_LENGTH
            + " characters; shorten it, or check for a quotation mark that is not closed");
  }
}
