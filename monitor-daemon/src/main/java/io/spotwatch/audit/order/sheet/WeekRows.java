package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Per;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.order.Schedule;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.base.sheet.Sheet;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;

/**
 * Reads the rows under a line of a station's contract, which give each week's days: "Week: 02/01/27
 * 02/07/27 -2-11-- 4".
 */
final class WeekRows {

  private WeekRows() {}

  /**
   * Digits are the counts of single days, and letters the days on which the week's count may air.
   */
  static List<Schedule.Run> runs(Sheet.Row row, MappedTable table, SheetDates calendar) {
    List<Cell> cells =
        Cell.filledIn(table.tab(), table.tabName(), row).stream()
            .map(cell -> new Cell(cell.text(), cell.tab(), cell.row(), cell.position(), "week"))
            .toList();
    LocalDate first = cells.get(1).read(text -> calendar.dates().date(text, calendar.near()));
    LocalDate last = cells.get(2).read(text -> calendar.dates().endDate(text, first));
    if (last.isBefore(first) || last.isAfter(first.plusDays(6))) {
      throw cells.get(2).fault("a week runs for up to seven days; correct its dates");
    }
    String mask = cells.get(3).text();
    int count = cells.get(4).read(Amounts::count);
    int byDigits = mask.chars().filter(Character::isDigit).map(digit -> digit - '0').sum();
    if (byDigits == 0) {
      return List.of(
          new Schedule.Run(
              first,
              last,
              count == 0 ? Set.of() : cells.get(3).read(Weekdays::parse),
              count,
              Per.FLIGHT,
              DayOfWeek.MONDAY));
    }
    if (byDigits != count) {
      throw cells
          .get(4)
          .fault(
              "it says "
                  + count
                  + ", but the week's days come to "
                  + byDigits
                  + "; correct one of them");
    }
    return first
        .datesUntil(last.plusDays(1))
        .filter(day -> Character.isDigit(mask.charAt(day.getDayOfWeek().getValue() - 1)))
        .map(
            day ->
                new Schedule.Run(
                    day,
                    day,
                    Set.of(day.getDayOfWeek()),
                    mask.charAt(day.getDayOfWeek().getValue() - 1) - '0',
                    Per.DAY,
                    DayOfWeek.MONDAY))
        .toList();
  }
}
