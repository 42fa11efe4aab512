package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.time.Dates;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.YearMonth;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the headers of a grid: weekdays, or the days, weeks or months of a calendar. */
public final class GridHeaders {
  private static final Pattern WEEK_PREFIX =
      Pattern.compile(
          "(?i)^(w/?[cobe]\\b\\.?|(week|wk|woche)\\.? ?(of|commencing|comm\\.?|beginning|starting|ending|\\d\\d?(?=[ :(\\n]+\\S*\\d))?)[\\s:(]*(?=[\\p{L}\\d].*[/. -])|\\)$");
  private static final Pattern NUMBERED_WEEK =
      Pattern.compile("(?i)(week|wk|w|kw|cw|woche)\\.? ?#?(\\d\\d?)(?:/(20\\d\\d))?");
  private static final Pattern MONTH =
      Pattern.compile(
          "(?iu)(jan(uary?)?|feb(ruary?)?|mar(ch)?|märz?|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?)\\.?(?:[ ,/-]*(20\\d\\d)| ?'(\\d\\d))?");
  private static final Pattern DAY_NUMBER =
      Pattern.compile("(?i)(?:\\p{L}{1,3}\\s+)?(0?[1-9]|[12]\\d|3[01])(?:st|nd|rd|th|\\.)?");

  private static final Pattern WEEK_ROW =
      Pattern.compile("(?i)week:? [-\\dm][-\\dt][-\\dw][-\\dtr][-\\df][-\\ds][-\\dsu]");

  private final List<Sheet.Row> header;
  private final Map<Integer, String> periods = new HashMap<>();
  private final Map<Integer, DayOfWeek> weekdays = new HashMap<>();

  public GridHeaders(List<Sheet.Row> header, int width) {
    this.header = header;
    findPeriods(width);
    for (int position = 0; position < width; position++) {
      position = findWeekdays(position, width);
    }
  }

  /**
   * Whether a row is one of those under a contract's line, like "Week: 02/01/27 02/07/27 -2-11--
   * 4".
   */
  public static boolean isWeekRow(Sheet.Row row) {
    List<String> cells = row.cells().stream().filter(cell -> !cell.isEmpty()).limit(5).toList();
    return cells.size() == 5
        && cells.get(0).regionMatches(true, 0, "week", 0, 4)
        && WEEK_ROW.matcher(cells.get(0) + " " + cells.get(3)).matches();
  }

  /** Whether a cell could be all or part of a grid's header. */
  public static boolean isPart(String cell) {
    return cell.length() < 40
        && (isDated(cell)
            || Stream.of(NUMBERED_WEEK, MONTH, DAY_NUMBER)
                .anyMatch(form -> form.matcher(cell).matches())
            || !Weekdays.meantByHeader(cell).isEmpty());
  }

  /** The column, with its day or period if it is in a grid. */
  public Column place(Column column) {
    return new Column(
        column.position(),
        column.header(),
        null,
        weekdays.get(column.position()),
        periods.get(column.position()),
        false,
        column.cells());
  }

  /** The dates that a column's period names, less any words like "Week of". */
  public static String datesOf(String period) {
    return WEEK_PREFIX
        .matcher(period.replaceFirst("^\\[(.*)]$", "$1"))
        .replaceAll("")
        .replaceAll("\\s+", " ");
  }

  public static Optional<MatchResult> numberedWeek(String period) {
    return match(NUMBERED_WEEK, period);
  }

  /** The month's name is group 1. */
  public static Optional<MatchResult> month(String period) {
    return match(MONTH, period);
  }

  /** The year written beside a month's name. */
  public static Optional<Integer> yearOf(MatchResult month) {
    String full = month.group(month.groupCount() - 1);
    String brief = month.group(month.groupCount());
    return Optional.ofNullable(full != null ? full : brief != null ? "20" + brief : null)
        .map(Integer::valueOf);
  }

  private void findPeriods(int width) {
    String month = "";
    int dayBefore = 0;
    for (int position = 0; position < width; position++) {
      List<String> parts = parts(position);
      Optional<String> day = dayNumber(position);
      Optional<String> dated =
          parts.stream().filter(GridHeaders::isDated).reduce((upper, lower) -> lower);
      // A spreadsheet keeps the month over a row of day numbers as a date.
      Optional<String> ownMonth =
          parts.stream()
              .filter(part -> MONTH.matcher(part).matches())
              .findFirst()
              .or(
                  () ->
                      dated
                          .filter(date -> day.isPresent() && date.matches("\\d{4}-\\d\\d-01"))
                          .map(
                              date ->
                                  monthName(Integer.parseInt(date.substring(5, 7)))
                                      + " "
                                      + date.substring(0, 4)));
      if (day.isPresent() && (ownMonth.isPresent() || (dayBefore > 0 && dated.isEmpty()))) {
        int number = Integer.parseInt(day.get());
        // A broadcast month may open with a week that begins in the month before.
        boolean opensEarly =
            ownMonth.isPresent()
                && number > 24
                && dayNumber(position + 1)
                    .filter(
                        next ->
                            number - Integer.parseInt(next) <= 31 - 7 && Integer.parseInt(next) < 8)
                    .isPresent()
                && parts(position + 1).stream().noneMatch(part -> MONTH.matcher(part).matches());
        month =
            ownMonth.isPresent()
                ? shifted(ownMonth.get(), opensEarly ? -1 : 0)
                : shifted(month, number < dayBefore ? 1 : 0);
        periods.put(position, number + " " + month);
        dayBefore = number;
        continue;
      }
      dayBefore = 0;
      int at = position;
      dated
          .map(
              date ->
                  isOverWeeks(parts)
                      ? (String.join(" ", parts).matches("(?is).*(ending|w/e).*")
                              ? "week ending "
                              : "week of ")
                          + datesOf(date)
                      : date)
          .or(
              () ->
                  parts.stream().filter(part -> NUMBERED_WEEK.matcher(part).matches()).findFirst())
          .or(() -> ownMonth)
          .or(
              () ->
                  day.filter(
                      number -> dayNumber(at - 1).isPresent() || dayNumber(at + 1).isPresent()))
          .ifPresent(period -> periods.put(at, period));
    }
  }

  private static boolean isOverWeeks(List<String> parts) {
    return parts.stream().anyMatch(part -> part.matches("(?is)(w/?[cobe]\\b|week|wk|kw|woche).*"));
  }

  /** Reads a run of weekdays that starts at a position, and returns its last position. */
  private int findWeekdays(int start, int width) {
    int bestLength = 0;
    DayOfWeek bestFirst = DayOfWeek.MONDAY;
    for (DayOfWeek first : DayOfWeek.values()) {
      int length = 0;
      while (length < 7
          && start + length < width
          && meant(start + length).contains(first.plus(length))) {
        length++;
      }
      if (length > bestLength) {
        bestLength = length;
        bestFirst = first;
      }
    }
    // Alone, a letter is too little to go by.
    if (bestLength == 0
        || (bestLength == 1 && parts(start).stream().allMatch(part -> part.length() < 3))) {
      return start;
    }
    for (int offset = 0; offset < bestLength; offset++) {
      weekdays.put(start + offset, bestFirst.plus(offset));
    }
    return start + bestLength - 1;
  }

  private Set<DayOfWeek> meant(int position) {
    List<String> parts = parts(position);
    return parts.isEmpty() || periods.containsKey(position)
        ? Set.of()
        : Weekdays.meantByHeader(
            parts.get(parts.size() - 1).replaceAll("(?i)\\b(spots?|units|qty)\\b|[_#()\\s]", ""));
  }

  private Optional<String> dayNumber(int position) {
    return position < 0
        ? Optional.empty()
        : parts(position).stream()
            .filter(part -> !isDated(part) && !NUMBERED_WEEK.matcher(part).matches())
            .flatMap(part -> match(DAY_NUMBER, part).stream())
            .map(number -> number.group(1))
            .reduce((upper, lower) -> lower);
  }

  private List<String> parts(int position) {
    return header.stream()
        .map(row -> row.cell(position))
        .filter(part -> !part.isEmpty() && part.length() < 60)
        .distinct()
        .toList();
  }

  private static String shifted(String month, int months) {
    MatchResult written = month(month).orElseThrow();
    YearMonth shifted =
        YearMonth.of(yearOf(written).orElse(2000), Dates.month(written.group(1)))
            .plusMonths(months);
    return monthName(shifted.getMonthValue())
        + (yearOf(written).isPresent() ? " " + shifted.getYear() : "");
  }

  private static String monthName(int number) {
    return Month.of(number).getDisplayName(TextStyle.SHORT, Locale.US);
  }

  private static boolean isDated(String cell) {
    return cell.length() < 60 && FlightDates.spansIn(datesOf(cell)).size() == 1;
  }

  private static Optional<MatchResult> match(Pattern form, String text) {
    return Optional.of(form.matcher(text))
        .filter(java.util.regex.Matcher::matches)
        .map(java.util.regex.Matcher::toMatchResult);
  }
}
