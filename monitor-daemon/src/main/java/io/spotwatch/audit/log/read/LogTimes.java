package io.spotwatch.audit.log.read;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Dates;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Reads the times of day in one table of a log. How they are written is judged from all of them.
 */
final class LogTimes {
  private static final Pattern DIGITS = Pattern.compile("\\d{1,6}");
  private static final Pattern LIST_SEPARATOR =
      Pattern.compile("[,;]\\s+|\\s*\\n|(?<=[apmAPM])[,;]");
  private static final Pattern BARE_12_HOUR = Pattern.compile("([1-9]|1[0-2])[:.][\\d:.]+");
  private static final Pattern AFTER_MIDNIGHT = Pattern.compile("(?i)(?<=[\\d ])xm?$");

  /** Little airs before this hour, so an earlier one is as likely to mean the afternoon. */
  private static final int FIRST_USUAL_HOUR = 5;

  private final ReadingContext context;

  /** Of times like 0003 or 124200, from which a spreadsheet drops the leading zeros. */
  private final int digits;

  private final boolean mayBe12Hour;

  LogTimes(MappedTable table, ReadingContext context) {
    this.context = context;
    List<String> cells =
        table.column(Field.TIME).stream()
            .flatMap(column -> column.cells().stream())
            .filter(cell -> !cell.isEmpty() && Character.isDigit(cell.charAt(0)))
            .toList();
    digits =
        cells.stream().anyMatch(cell -> cell.length() > 4 && DIGITS.matcher(cell).matches())
            ? 6
            : 4;
    mayBe12Hour = cells.stream().allMatch(cell -> BARE_12_HOUR.matcher(cell).matches());
  }

  static boolean areIn(MappedTable table) {
    return table.column(Field.TIME).isPresent()
        || (table.column(Field.HOUR).isPresent() && table.column(Field.MINUTE).isPresent());
  }

  /** A row's time, from one column or several; empty if it has none, or dashes in its place. */
  static Optional<Cell> cellOf(MappedRow row) {
    return row.table().column(Field.TIME).isPresent() || row.get(Field.MINUTE).isEmpty()
        ? row.get(Field.TIME)
            .filter(cell -> cell.text().chars().anyMatch(Character::isLetterOrDigit))
        : row.get(Field.HOUR)
            .map(
                hour ->
                    hour.withText(
                        String.format(
                            Locale.ROOT,
                            "%02d:%02d:%02d",
                            hour.read(Amounts::count),
                            row.read(Field.MINUTE, Amounts::count).orElseThrow(),
                            row.read(Field.SECOND, Amounts::count).orElse(0))));
  }

  /** An affidavit may list all of a day's times in one cell. */
  List<Duration> read(MappedRow row, Cell cell) {
    String half = row.get(Field.HALF_DAY).map(Cell::text).orElse(null);
    List<Duration> times =
        cell.read(
            text ->
                LIST_SEPARATOR
                    .splitAsStream(text)
                    .map(
                        time ->
                            timeOfDay(
                                padded(time)
                                    + (half == null || half.equalsIgnoreCase("24h")
                                        ? ""
                                        : " " + half)))
                    .toList());
    if (half == null && mayBe12Hour && BARE_12_HOUR.matcher(cell.text()).matches()) {
      if (times.get(0).toHours() < FIRST_USUAL_HOUR) {
        throw cell.fault(
            Messages.quote(cell.text())
                + " does not say which half of the day it means; add am and pm, or use "
                + context.howToState(Field.HALF_DAY, "pm")
                + ", =am or =24h");
      }
      row.note("has no am or pm, and was read by the 24-hour clock");
    }
    return times;
  }

  private String padded(String time) {
    return DIGITS.matcher(time).matches()
        ? ("0".repeat(digits - Math.min(digits, time.length())) + time)
            .replaceAll("\\d\\d(?!$)", "$0:")
        : time;
  }

  /** XM marks the hours after midnight, which belong to the day before. */
  private static Duration timeOfDay(String text) {
    java.util.regex.Matcher mark = AFTER_MIDNIGHT.matcher(text);
    return mark.find()
        ? Dates.timeOfDay(mark.replaceFirst("a")).plusDays(1)
        : Dates.timeOfDay(text);
  }
}
