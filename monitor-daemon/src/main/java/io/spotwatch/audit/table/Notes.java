package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Cell;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * What a reader should know about how a sheet was read: all that was left out, assumed or in doubt.
 */
public final class Notes {
  private static final int MAX_NOTES = 500;

  private final Set<String> notes = new LinkedHashSet<>();

  /** The places that share a remark, so that a remark on a hundred rows is one note. */
  private final Map<String, Map<String, NavigableSet<Integer>>> rowsByRemark =
      new LinkedHashMap<>();

  private int dropped;

  public void add(String note) {
    if (notes.size() < MAX_NOTES) {
      notes.add(note);
    } else {
      dropped++;
    }
  }

  public void add(String tab, int row, String remark) {
    if (rowsByRemark.size() < MAX_NOTES || rowsByRemark.containsKey(remark)) {
      rowsByRemark
          .computeIfAbsent(remark, any -> new LinkedHashMap<>())
          .computeIfAbsent(tab, any -> new TreeSet<>())
          .add(row);
    } else {
      dropped++;
    }
  }

  public List<String> toList() {
    List<String> all = new ArrayList<>(notes);
    rowsByRemark.forEach(
        (remark, tabs) ->
            tabs.forEach((tab, rows) -> all.add(Cell.inTab(tab, describe(rows)) + ": " + remark)));
    if (dropped > 0) {
      all.add("there are " + dropped + " more notes, which are not shown");
    }
    return all;
  }

  /** Like "rows 2-5, 9". */
  private static String describe(NavigableSet<Integer> rows) {
    StringBuilder text = new StringBuilder(rows.size() == 1 ? "row " : "rows ");
    for (int row : rows) {
      if (!rows.contains(row - 1)) {
        text.append(row == rows.first() ? "" : ", ").append(row);
      } else if (!rows.contains(row + 1)) {
        text.append('-').append(row);
      }
    }
    return text.toString();
  }
}
