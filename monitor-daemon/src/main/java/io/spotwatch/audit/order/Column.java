package io.spotwatch.audit.order;

import java.time.DayOfWeek;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table of order lines. At most one of {@code field}, {@code weekday} and {@code
 * period} is set.
 *
 * @param header as written, or like "column F" if it is empty
 * @param period the words that name its day, week or month in a grid
 * @param isWindow whether its header is a window, for which its cells are the counts
 * @param cells its text in the rows under the header
 */
record Column(
    int position,
    String header,
    @Nullable Field field,
    @Nullable DayOfWeek weekday,
    @Nullable String period,
    boolean isWindow,
    List<String> cells) {
  boolean isUnread() {
    return field == null && !isInGrid();
  }

  boolean isInGrid() {
    return weekday != null || period != null || isWindow;
  }

  /** Its first filled cell; empty if it has none. */
  String example() {
    return cells.stream().filter(cell -> !Amounts.isBlank(cell)).findFirst().orElse("");
  }

  Column as(Field other) {
    return new Column(position, header, other, null, null, false, cells);
  }
}
