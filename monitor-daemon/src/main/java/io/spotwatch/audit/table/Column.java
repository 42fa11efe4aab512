package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Amounts;
import java.time.DayOfWeek;
import java.time.format.TextStyle;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table . At most one of {@code field}, {@code weekday} and {@code period} is set.
 *
 * @param header as written, or like "column F" if it is empty
 * @param period the words that name its day, week or month in a grid
 * @param isWindow whether its header is a window, for which its cells are the counts
 * @param cells its text in the rows under the header
 */
public record Column(
    int position,
    String header,
    @Nullable Field field,
    @Nullable DayOfWeek weekday,
    @Nullable String period,
    boolean isWindow,
    List<String> cells) {
  public boolean isUnread() {
    return field == null && !isInGrid();
  }

  public boolean isInGrid() {
    return weekday != null || period != null || isWindow;
  }

  /** Its first filled cell; empty if it has none. */
  public String example() {
    return cells.stream().filter(cell -> !Amounts.isBlank(cell)).findFirst().orElse("");
  }

  public Column as(Field other) {
    return new Column(position, header, other, null, null, false, cells);
  }

  public boolean hasHeader() {
    return !header.matches("column [A-Z]+");
  }

  @Nullable String readAs() {
    if (isInGrid()) {
      return weekday != null
          ? weekday.getDisplayName(TextStyle.FULL, Locale.ENGLISH)
          : isWindow ? "window" : "period";
    }
    return field == null ? null : field.toString();
  }
}
