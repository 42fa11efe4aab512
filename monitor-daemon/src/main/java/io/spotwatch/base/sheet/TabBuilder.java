package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.poi.ss.util.CellRangeAddress;

/** Collects a worksheet's cells, a row at a time, and what it says by its looks. */
final class TabBuilder {
  private static final int MARK_BYTES = 80;

  private final RowLimits limits;
  private final List<Sheet.Row> rows = new ArrayList<>();
  private final List<String> cells = new ArrayList<>();
  private final Tab.Markup markup =
      new Tab.Markup(
          new HashSet<>(),
          new HashSet<>(),
          new HashSet<>(),
          new HashSet<>(),
          new HashSet<>(),
          new HashSet<>());
  private int row;
  private int struckMinusPlain;

  TabBuilder(RowLimits limits) {
    this.limits = limits;
    limits.admitTab();
  }

  void beginRow(int number, boolean isHidden) {
    row = number;
    if (isHidden) {
      Allowance.reserve(MARK_BYTES);
      markup.hiddenRows().add(number);
    }
  }

  /** Cells come from left to right. */
  void cell(int position, String text, boolean isStruck) {
    if (text.isBlank()) {
      return;
    }
    limits.admitWidth(position + 1);
    cells.addAll(Collections.nCopies(position - cells.size(), ""));
    cells.add(text);
    struckMinusPlain += isStruck ? 1 : -1;
    if (isStruck) {
      Allowance.reserve(MARK_BYTES);
      markup.struckCells().add(new Tab.Place(row, position));
    }
  }

  void endRow() {
    Sheet.Row ended = limits.admit(new Sheet.Row(row, cells));
    if (!ended.isEmpty()) {
      rows.add(ended);
    }
    if (struckMinusPlain > 0) {
      markup.struckRows().add(row);
    }
    cells.clear();
    struckMinusPlain = 0;
  }

  void hideColumns(int firstPosition, int lastPosition) {
    IntStream.rangeClosed(Math.max(0, firstPosition), Math.min(lastPosition, RowLimits.MAX_COLUMNS))
        .forEach(markup.hiddenPositions()::add);
  }

  /** Call it after the last row. */
  void merge(CellRangeAddress range) {
    int first = range.getFirstColumn();
    for (int number = range.getFirstRow() + 1;
        number <= Math.min(range.getLastRow() + 1, row);
        number++) {
      for (int position = first;
          position <= range.getLastColumn() && position < RowLimits.MAX_COLUMNS;
          position++) {
        limits.admitMergedCell();
        Allowance.reserve(MARK_BYTES);
        if (position > first) {
          markup.mergedAcross().add(new Tab.Place(number, position));
        } else if (number > range.getFirstRow() + 1) {
          markup.mergedDown().add(new Tab.Place(number, position));
        }
      }
    }
  }

  Tab build(int number, String name, boolean isHidden) {
    return new Tab(number, name, isHidden, ',', withMerged(rows, markup), markup);
  }

  private static List<Sheet.Row> withMerged(List<Sheet.Row> rows, Tab.Markup markup) {
    Map<Integer, List<Integer>> positionsByRow =
        markup.mergedDown().stream()
            .collect(
                Collectors.groupingBy(
                    Tab.Place::row, Collectors.mapping(Tab.Place::position, Collectors.toList())));
    List<Sheet.Row> filled = new ArrayList<>();
    for (Sheet.Row row : rows) {
      List<String> cells = new ArrayList<>(row.cells());
      for (int position : positionsByRow.getOrDefault(row.number(), List.of())) {
        cells.addAll(Collections.nCopies(Math.max(0, position + 1 - cells.size()), ""));
        Sheet.Row above = filled.isEmpty() ? row : filled.get(filled.size() - 1);
        boolean reachesAbove =
            IntStream.range(above.number() + 1, row.number())
                .allMatch(number -> markup.mergedDown().contains(new Tab.Place(number, position)));
        cells.set(position, reachesAbove ? above.cell(position) : "");
      }
      filled.add(new Sheet.Row(row.number(), cells));
    }
    return filled;
  }
}
