package io.spotwatch.audit.order;

import io.spotwatch.base.sheet.Sheet;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads the rows under a line of a station's contract, which give each week's days: "Week: 02/01/27
 * 02/07/27 -2-11-- 4".
 */
final class WeekRows {
  private static final Pattern LABEL = Pattern.compile("(?i)week:?");
  private static final Pattern MASK =
      Pattern.compile("(?i)[-\\dm][-\\dt][-\\dw][-\\dtr][-\\df][-\\ds][-\\dsu]");

  private WeekRows() {}

  static boolean isOne(Sheet.Row row) {
    List<String> cells = row.cells().stream().filter(cell -> !cell.isEmpty()).limit(5).toList();
    return cells.size() >= 5
        && LABEL.matcher(cells.get(0)).matches()
        && MASK.matcher(cells.get(3)).matches();
  }

  /** The header that a contract repeats over each line's weeks. */
  static boolean isTheirHeader(List<Sheet.Row> rows, int index) {
    return index > 0
        && index + 1 < rows.size()
        && isOne(rows.get(index + 1))
        && filled(rows.get(index)).stream().noneMatch(cell -> cell.matches(".*\\d.*"));
  }

  /**
   * Digits are the counts of single days, and letters the days on which the week's count may air.
   */
  static List<Schedule.Run> runs(Sheet.Row row, OrderTable table, SheetDates calendar) {
    List<Cell> cells =
        IntStream.range(0, row.cells().size())
            .filter(position -> !row.cell(position).isEmpty())
            .mapToObj(
                position ->
                    new Cell(row.cell(position), table.tabName(), row.number(), position, "week"))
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
              Schedule.Per.FLIGHT,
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
                    Schedule.Per.DAY,
                    DayOfWeek.MONDAY))
        .toList();
  }

  private static List<String> filled(Sheet.Row row) {
    return row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
  }
}
