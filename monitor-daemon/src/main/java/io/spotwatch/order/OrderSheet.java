package io.spotwatch.order;

import io.spotwatch.io.InputException;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.sheet.Conventions;
import io.spotwatch.sheet.Sheet;
import io.spotwatch.sheet.Workbooks;
import io.spotwatch.time.Dates;
import java.time.Duration;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads order lines from a spreadsheet. A cell that cannot be read stops it, naming the cell. */
public final class OrderSheet {
  public static final int MAX_BYTES = 10 << 20;

  private static final long MAX_UNITS = 200_000;
  private static final int MAX_CELL_LENGTH = 200;
  private static final int MAX_DAYS = 3 * 366;

  private static final Sheet.Columns COLUMNS =
      new Sheet.Columns(
          Map.ofEntries(
              Map.entry(
                  "line",
                  List.of("line no", "line #", "line number", "line id", "order line", "ln", "#")),
              Map.entry(
                  "channel", List.of("station", "network", "outlet", "call letters", "call sign")),
              Map.entry(
                  "creative",
                  List.of(
                      "creatives",
                      "isci",
                      "ad-id",
                      "isci/ad-id",
                      "ad-id/isci",
                      "isci code",
                      "copy",
                      "copy id",
                      "spot id",
                      "template id",
                      "template",
                      "ad")),
              Map.entry(
                  "startDate",
                  List.of(
                      "flight start",
                      "from date",
                      "date from",
                      "first day",
                      "start",
                      "air date",
                      "date")),
              Map.entry("endDate", List.of("flight end", "to date", "date to", "last day", "end")),
              Map.entry("days", List.of("days of week", "weekdays", "dow", "day")),
              Map.entry("from", List.of("start time", "time from", "from time", "earliest")),
              Map.entry("to", List.of("end time", "time to", "to time", "latest")),
              Map.entry("time", List.of("times", "time period", "window", "daypart")),
              Map.entry(
                  "count",
                  List.of(
                      "spots",
                      "units",
                      "# spots",
                      "# of spots",
                      "no of spots",
                      "number of spots",
                      "quantity",
                      "qty",
                      "spots per day",
                      "spots/day")),
              Map.entry(
                  "weeklyCount",
                  List.of("spots per week", "spots/week", "spots/wk", "units per week")),
              Map.entry("per", List.of("period")),
              Map.entry(
                  "separation",
                  List.of(
                      "sep",
                      "min separation",
                      "minimum separation",
                      "separation (min)",
                      "separation minutes"))));

  private final Sheet sheet;
  private final Dates dates;
  private final ReportSettings settings;

  private OrderSheet(Sheet sheet, Dates dates, ReportSettings settings) {
    this.sheet = sheet;
    this.dates = dates;
    this.settings = settings;
  }

  /**
   * Reads CSV or xlsx.
   *
   * @param dateOrderOption how this user states the order of day and month, for messages
   */
  public static List<OrderLine> read(
      String name,
      byte[] content,
      Conventions conventions,
      String dateOrderOption,
      ReportSettings settings) {
    Sheet sheet = Workbooks.read(name, content, conventions.codePage(), COLUMNS);
    for (String column :
        List.of(
            "channel",
            "creative",
            "startDate",
            sheet.columns().containsKey("weeklyCount") ? "weeklyCount" : "count")) {
      if (!sheet.columns().containsKey(column)) {
        throw new InputException(
            name
                + ": there is no \""
                + column
                + "\" column; the header row should be like line,channel,creative,startDate,endDate,days,from,to,count");
      }
    }
    OrderSheet reader =
        new OrderSheet(
            sheet,
            Dates.among(
                sheet.values("startDate", "endDate"), conventions.dateOrder(), dateOrderOption),
            settings);
    // A row with neither a creative nor a start date is a total or a note.
    List<OrderLine> lines =
        sheet.rows().stream()
            .filter(
                row -> !(sheet.value(row, "creative") + sheet.value(row, "startDate")).isEmpty())
            .map(reader::line)
            .toList();
    if (lines.isEmpty()) {
      throw new InputException(name + ": there are no order lines under the header; add some");
    }
    if (lines.stream()
            .mapToLong(
                line ->
                    Math.max(1, line.count() / (line.perWeek() ? 7 : 1))
                        * (ChronoUnit.DAYS.between(line.startDate(), line.endDate()) + 1))
            .sum()
        > MAX_UNITS) {
      throw new InputException(
          name + ": the lines buy more than the limit of " + MAX_UNITS + " units; split the sheet");
    }
    return lines;
  }

  private OrderLine line(Sheet.Row row) {
    LocalDate start = cell(row, "startDate", text -> dates.parse(required(text)).date());
    LocalDate end =
        cell(
            row,
            "endDate",
            text -> {
              LocalDate last = text.isEmpty() ? start : dates.parse(text).date();
              if (last.isBefore(start) || last.isAfter(start.plusDays(MAX_DAYS))) {
                throw new IllegalArgumentException(
                    "the line runs from "
                        + start
                        + " to "
                        + last
                        + "; it must end after it starts, and within three years");
              }
              return last;
            });
    boolean weeklyColumn =
        !sheet.columns().containsKey("count") || !sheet.value(row, "weeklyCount").isEmpty();
    int count = cell(row, weeklyColumn ? "weeklyCount" : "count", OrderSheet::count);
    List<Duration> window = window(row, count);
    return new OrderLine(
        sheet.columns().containsKey("line") && !sheet.value(row, "line").isEmpty()
            ? sheet.value(row, "line")
            : "row " + row.number(),
        cell(row, "channel", OrderSheet::required),
        List.of(cell(row, "creative", OrderSheet::required)),
        start,
        end,
        cell(row, "days", Weekdays::parse),
        window.get(0),
        window.get(1),
        count,
        weeklyColumn || cell(row, "per", OrderSheet::isWeekly),
        cell(row, "separation", OrderSheet::separation));
  }

  private List<Duration> window(Sheet.Row row, int count) {
    boolean inOneCell = !sheet.columns().containsKey("from");
    String first = sheet.value(row, inOneCell ? "time" : "from");
    if (first.isEmpty() && sheet.value(row, "to").isEmpty()) {
      return List.of(settings.dayStart(), settings.dayStart());
    }
    List<Duration> ends =
        inOneCell && first.matches(".+(\\p{Pd}| to ).+")
            ? cell(row, "time", Dates::timeRange)
            : List.of(
                cell(row, inOneCell ? "time" : "from", text -> Dates.timeOfDay(required(text))),
                cell(row, "to", text -> Dates.timeOfDay(text.isEmpty() ? first : text)));
    Duration from = ends.get(0);
    Duration to = ends.get(1);
    // "6a to 6a" buys the whole day, but one spot at 08:15 means that minute. An end like 11:59p
    // includes its minute too.
    boolean exactTime =
        from.equals(to)
            && (sheet.value(row, "to").isEmpty()
                || (count == 1 && !from.isZero() && !from.equals(settings.dayStart())));
    return List.of(
        from,
        exactTime || to.toMinutesPart() == 59
            ? to.truncatedTo(ChronoUnit.MINUTES).plusMinutes(1)
            : to);
  }

  private <T> T cell(Sheet.Row row, String column, Function<String, T> parser) {
    try {
      if (!column.equals("creative") && sheet.value(row, column).length() > MAX_CELL_LENGTH) {
        throw new IllegalArgumentException(
            "the cell is over "
                + MAX_CELL_LENGTH
                + " characters; check for a quotation mark that is not closed");
      }
      return parser.apply(sheet.value(row, column));
    } catch (IllegalArgumentException fault) {
      throw new InputException(sheet.where(row, column) + ": " + fault.getMessage(), fault);
    }
  }

  private static String required(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the cell is empty; fill it in on every line");
    }
    return text;
  }

  private static int count(String text) {
    if (!text.matches("(?i)\\d{1,4}([.,]0{1,2})?\\s*(x|spots?)?")) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a count; write a whole number like 3");
    }
    return Integer.parseInt(text.replaceFirst("\\D.*", ""));
  }

  private static boolean isWeekly(String text) {
    String unit = text.toLowerCase(Locale.ROOT).replaceFirst("^(per\\s*|/)", "");
    if (!unit.matches("|d|day|daily|w|wk|week|weekly")) {
      throw new IllegalArgumentException("\"" + text + "\" is not a period; write day or week");
    }
    return unit.startsWith("w");
  }

  /** A bare number is minutes, and 0:30 is half an hour. */
  private static Duration separation(String text) {
    MatchResult amount =
        Pattern.compile(
                "(?i)^(\\d{1,4}(?:[.,]\\d{1,2})?)?\\s*(|m|mins?\\.?|minutes?|s|secs?|seconds?|h|hrs?|hours?)$")
            .matcher(text)
            .results()
            .findFirst()
            .orElse(null);
    if (amount != null) {
      double number =
          amount.group(1) == null ? 0 : Double.parseDouble(amount.group(1).replace(',', '.'));
      String unit = amount.group(2).toLowerCase(Locale.ROOT);
      return Duration.ofSeconds(
          Math.round(number * (unit.startsWith("s") ? 1 : unit.startsWith("h") ? 3600 : 60)));
    }
    if (text.matches("0?\\d:[0-5]\\d(:[0-5]\\d)?")) {
      return Dates.timeOfDay(text);
    }
    throw new IllegalArgumentException(
        "\"" + text + "\" is not a clear separation; write it like 15m, 90s or 1h");
  }
}
