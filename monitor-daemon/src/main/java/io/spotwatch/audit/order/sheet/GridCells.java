package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.base.sheet.Tab;

/** The cells of a grid, which hold counts or ticks. */
final class GridCells {
  private GridCells() {}

  static Cell of(MappedRow cells, Column column) {
    Cell cell = cells.table().cell(cells.row(), column);
    if (cells.table().isStruck(cell)
        && !cells.table().tab().markup().struckRows().contains(cell.row())) {
      return cell.withText("");
    }
    if (!cell.isBlank()
        && cells
            .table()
            .tab()
            .markup()
            .mergedAcross()
            .contains(new Tab.Place(cell.row(), cell.position() + 1))) {
      throw cell.fault(
          "the count is merged across columns, and may be for each or for all; give each column its own");
    }
    return cell;
  }

  static boolean isUnticked(String text) {
    return !Amounts.mark(text).orElse(true) || (text.startsWith("0") && text.matches("0[.,]0+"));
  }

  static boolean isTick(String text, Column column) {
    return Amounts.mark(text).orElse(false)
        || Weekdays.meantByHeader(text).stream().anyMatch(day -> day == column.weekday());
  }
}
