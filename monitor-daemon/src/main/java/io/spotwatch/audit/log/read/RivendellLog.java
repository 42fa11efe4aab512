package io.spotwatch.audit.log.read;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.time.Dates;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes a table of one of Rivendell's as-run exports. They are in order of time, and most give only
 * their first day, or none.
 */
final class RivendellLog {
  private static final String CLOCK = "(?<time>\\d?\\d:\\d\\d:\\d\\d(?: [AP]M)?)";
  private static final String CART = " *(?<cart>\\d{1,6}) +";

  /** A row of each. A title is cut or padded to its width. */
  private static final List<Pattern> LAYOUTS =
      Stream.of(
              // Text Log, Technical Playout Report, NaturalLog and Mr. Master.
              " ?"
                  + CLOCK
                  + "   *(?<cart>\\d{1,6})  (?:\\d{3}|rml|   )  .{23}  (?<length>\\d\\d:\\d\\d)  .*",
              // Cut Log, whose length is the cart's and not what was played.
              " ?"
                  + CLOCK
                  + "   *(?<cart>\\d{1,6})  .{23}  (?:\\d{3}|rml|   )  .{20}  (?<length>)\\d\\d:\\d\\d",
              // RadioTraffic.com, CounterPoint, WideOrbit and Music1: scheduled time, time,
              // scheduled length, length.
              "\\S{8} " + CLOCK + " \\S+ (?<length>\\d+:\\d\\d:\\d\\d)" + CART + ".*",
              // CBSI DeltaFlex and VisualTraffic.
              "(?<time>\\d{4})\\|.{4}\\|.{29}\\|" + CART + "\\|.{12}\\|(?<length>\\d{3})\\|.*",
              // Results Report, which writes the day of the month in place of the seconds.
              "\\d\\d-\\d\\d-\\d\\d,(?<time>\\d\\d:\\d\\d):\\d\\d,on-air,(?<cart>\\d+),\\d+,\".*\",(?<length>\\d\\d:\\d\\d),.*")
          .map(Pattern::compile)
          .toList();

  private static final Pattern TITLE =
      Pattern.compile("Rivendell RDAirPlay .*Report for (.+?)(?: - (.+?))?\\s*$");
  private static final Pattern OWN_DATE =
      Pattern.compile("^(?:Air Log for CBSI \\d+\\|)?(\\d\\d)[-/](\\d\\d)[-/](\\d\\d)[|,]");
  private static final Pattern IN_FILE_NAME =
      Pattern.compile("(?<!\\d)(20\\d\\d)[-_]?(0[1-9]|1[0-2])[-_]?([0-3]\\d)(?!\\d)[^/]*$");

  private final String name;
  private final ReadingContext context;

  private RivendellLog(String name, ReadingContext context) {
    this.name = name;
    this.context = context;
  }

  static List<Sheet.Row> rows(String name, String text, ReadingContext context) {
    return new RivendellLog(name, context).rows(text.lines().toList());
  }

  private List<Sheet.Row> rows(List<String> lines) {
    Optional<MatchResult> title = TITLE.matcher(lines.get(0)).results().findFirst();
    List<Sheet.Row> rows =
        new ArrayList<>(List.of(new Sheet.Row(0, List.of("time", "cart", "length", "status"))));
    LocalDate day = firstDay(title.map(dates -> dates.group(1)).or(() -> dateIn(lines.get(0))));
    Duration before = Duration.ZERO;
    for (int index = title.isPresent() ? 3 : lines.get(0).startsWith("Air Log") ? 1 : 0;
        index < lines.size();
        index++) {
      Allowance.checkpoint();
      String line = lines.get(index);
      if (line.isBlank()) {
        continue;
      }
      String place = name + ", row " + (index + 1) + ": ";
      java.util.regex.Matcher row =
          LAYOUTS.stream()
              .filter(any -> line.length() <= Cell.MAX_LENGTH)
              .map(layout -> layout.matcher(line))
              .filter(java.util.regex.Matcher::matches)
              .findFirst()
              .orElseThrow(
                  () ->
                      new InputException(
                          place
                              + Messages.quote(line)
                              + " is not a row of an as-run report; export it again, as a Text Log or for traffic reconciliation"));
      Duration time = parse(place, () -> Dates.timeOfDay(row.group("time")));
      LocalDate inTurn = day.plusDays(time.compareTo(before) < 0 ? 1 : 0);
      day = dateIn(line).map(date -> parse(place, () -> day(date))).orElse(inTurn);
      before = time;
      if (!line.contains("  rml  ")) {
        rows.add(
            new Sheet.Row(
                index + 1,
                List.of(
                    Json.toSecond(day.atStartOfDay().plus(time), ' '),
                    row.group("cart"),
                    row.group("length"),
                    line.stripTrailing().endsWith("   No") ? "not aired" : "aired")));
      }
    }
    String last = title.map(dates -> dates.group(2)).orElse(null);
    if (last != null && day.isBefore(parse(name + ": ", () -> day(last)))) {
      throw new InputException(
          name
              + ": its rows have no dates, and do not show where each of its days begins; export each day by itself");
    }
    return rows;
  }

  private LocalDate firstDay(Optional<String> written) {
    String date =
        context
            .answers()
            .value(Field.DATE)
            .or(() -> written)
            .or(
                () ->
                    IN_FILE_NAME
                        .matcher(name)
                        .results()
                        .findFirst()
                        .map(parts -> parts.group(1) + "-" + parts.group(2) + "-" + parts.group(3)))
            .orElseThrow(
                () ->
                    new InputException(
                        name
                            + ": this export of Rivendell has no date; put one like 2026-01-05 in the file's name, or use "
                            + context.howToState(Field.DATE, "2026-01-05")));
    return parse(name + ": ", () -> day(date));
  }

  private static Optional<String> dateIn(String line) {
    return OWN_DATE
        .matcher(line)
        .results()
        .findFirst()
        .map(parts -> "20" + parts.group(1) + "-" + parts.group(2) + "-" + parts.group(3));
  }

  /** Rivendell writes the month first, unless a site has changed that. */
  private LocalDate day(String text) {
    Dates.Order stated = context.conventions().dateOrder();
    return Dates.among(
            List.of(),
            stated == null && text.matches("(0\\d|1[0-2])/.*") ? Dates.Order.MDY : stated,
            context.options().dateOrder())
        .parse(text)
        .date();
  }

  private static <T> T parse(String place, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException wrong) {
      throw new InputException(place + wrong.getMessage(), wrong);
    }
  }
}
