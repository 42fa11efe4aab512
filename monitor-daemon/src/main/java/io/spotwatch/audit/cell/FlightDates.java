package io.spotwatch.audit.cell;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Dates;
import java.time.Duration;
import java.time.LocalDate;
import java.time.MonthDay;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dates of one order: single days, ranges and lists, with or without their year. */
public final class FlightDates {
  private static final Pattern RANGE_SEPARATOR =
      Pattern.compile("(?i)\\p{Pd}|~| (to|thru|through|until|bis|au|al) ");
  private static final Pattern WEEKDAY =
      Pattern.compile(
          "(?i)^(mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so|[mtwrfsu]|tues|thurs?|\\p{L}+day)\\b[.,]*\\s+");
  private static final Pattern SLASHED =
      Pattern.compile(
          "(?<![\\d/])(?<!\\d{4}-)\\d\\d?/\\d\\d?(?!\\d)|(?<![\\d-])\\d\\d?-\\d\\d?(?=-\\d{2,4}(?!\\d))");

  /** Like JAN04-4W. */
  private static final Pattern FOR_WEEKS =
      Pattern.compile("(?i)(.+?) ?- ?([1-9]\\d?) ?w(ks?|eeks?)?");

  private static final String DAY = "\\d\\d?(?:st|nd|rd|th)?";
  private static final Pattern YEARLESS =
      Pattern.compile(
          "(?iu)\\d\\d?/\\d\\d?|\\d\\d?\\.\\d\\d?\\.|"
              + DAY
              + "[-/. ]*\\p{L}{3,9}\\.?|\\p{L}{3,9}[-/. ]*"
              + DAY);

  private static final Pattern TIME_OF_DAY =
      Pattern.compile("(?i)\\d:\\d\\d|\\d ?[ap]\\.?m\\b|^\\d{5}[.,]\\d");

  /** A leap year, in which every day and month exist. */
  private static final LocalDate ANY_YEAR = LocalDate.of(2024, 7, 1);

  private static final List<FlightDates> EITHER_ORDER =
      Stream.of(Dates.Order.values())
          .map(order -> new FlightDates(Dates.among(List.of(), order, ""), Duration.ZERO, false))
          .toList();

  /** From one day to another, both included. */
  public record Span(LocalDate first, LocalDate last) {
    public Stream<LocalDate> days() {
      return first.datesUntil(last.plusDays(1));
    }
  }

  private final Dates dates;
  private final Duration dayStart;
  private final boolean dropsTimes;
  private final Memo<List<Object>, List<Span>> spans = new Memo<>();
  private final Memo<List<Object>, LocalDate> endDates = new Memo<>();

  private FlightDates(Dates dates, Duration dayStart, boolean dropsTimes) {
    this.dates = dates;
    this.dayStart = dayStart;
    this.dropsTimes = dropsTimes;
  }

  /**
   * With no {@code order} of day and month, a date like 19/01 among {@code cells} settles it.
   *
   * @param dotted the order of dates like 01.02.2026, if a person has stated one
   * @param orderOption how a person states it, for messages
   */
  public static FlightDates among(
      List<String> cells,
      Dates.@Nullable Order order,
      Dates.@Nullable Order dotted,
      String orderOption,
      Duration dayStart,
      boolean dropsTimes) {
    List<String> evidence =
        Stream.concat(
                cells.stream(),
                cells.stream()
                    .filter(cell -> cell.length() <= Cell.MAX_LENGTH)
                    .flatMap(cell -> SLASHED.matcher(cell).results())
                    .map(date -> date.group() + "/2000"))
            .toList();
    return new FlightDates(
        Dates.among(evidence, order, orderOption).withDotted(dotted), dayStart, dropsTimes);
  }

  /**
   * What a cell would mean in some order of day and month; empty if it holds no dates. A bare
   * number is none.
   */
  public static List<Span> spansIn(String cell) {
    if (cell.length() < 3
        || cell.chars().noneMatch(Character::isDigit)
        || cell.matches("(?!20\\d{6}$)\\d+([.,]\\d+)?")) {
      return List.of();
    }
    List<Span> found = List.of();
    for (FlightDates reader : EITHER_ORDER) {
      try {
        found = reader.readSpans(cell, ANY_YEAR);
        if (found.stream().noneMatch(span -> span.last.isBefore(span.first))) {
          break;
        }
      } catch (IllegalArgumentException notInThisOrder) {
        // The other order may do.
      }
    }
    return found;
  }

  /** Whether a cell's dates need a year from elsewhere. */
  public boolean lacksYear(String cell) {
    return !spans(cell, ANY_YEAR).equals(spans(cell, ANY_YEAR.plusYears(4)));
  }

  /**
   * Reads a date. With no year, it is the one nearest to {@code near}.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public LocalDate date(String cell, LocalDate near) {
    String text = WEEKDAY.matcher(cell.strip()).replaceFirst("");
    if (!YEARLESS.matcher(text).matches()) {
      Dates.Stamp stamp = stamp(text);
      // The small hours belong to the broadcast day before.
      return stamp.time() != null && stamp.time().compareTo(dayStart) < 0
          ? stamp.date().minusDays(1)
          : stamp.date();
    }
    String separator = text.contains("/") ? "/" : text.matches("[\\d.]+") ? "" : " ";
    try {
      MonthDay day = MonthDay.from(stamp(text + separator + ANY_YEAR.getYear()).date());
      return IntStream.rangeClosed(near.getYear() - 1, near.getYear() + 1)
          .mapToObj(day::atYear)
          .min(Comparator.comparingLong(date -> Math.abs(ChronoUnit.DAYS.between(near, date))))
          .orElseThrow();
    } catch (IllegalArgumentException unreadable) {
      throw new IllegalArgumentException(
          String.valueOf(unreadable.getMessage())
              .replace(text + separator + ANY_YEAR.getYear(), text),
          unreadable);
    }
  }

  /**
   * A cell's date and time; empty if it gives no time of day.
   *
   * @throws IllegalArgumentException if it has one among several dates
   */
  public Optional<Dates.Stamp> moment(String cell) {
    if (dropsTimes || !TIME_OF_DAY.matcher(cell).find()) {
      return Optional.empty();
    }
    try {
      return Optional.of(stamp(WEEKDAY.matcher(cell.strip()).replaceFirst("")))
          .filter(stamp -> stamp.time() != null);
    } catch (IllegalArgumentException several) {
      if (TIME_OF_DAY.matcher(cell.replaceAll(" 0?0:00(:00)?", " ")).find()) {
        throw new IllegalArgumentException(
            Messages.quote(cell)
                + " has several dates, and a time; give each date a cell, or the time a column",
            several);
      }
      return Optional.empty();
    }
  }

  /** Spreadsheets add 0:00 to dates, so that is no time. */
  private Dates.Stamp stamp(String text) {
    Dates.Stamp stamp = dates.parse(text);
    return dropsTimes || Duration.ZERO.equals(stamp.time())
        ? new Dates.Stamp(stamp.date(), null, null)
        : stamp;
  }

  /** Reads an end date. With no year, it is the first such day from {@code start} on. */
  public LocalDate endDate(String cell, LocalDate start) {
    return endDates.get(List.of(cell, start), any -> date(cell, start.plusDays(182)));
  }

  /** Reads a date, or a range like "12/14/26-12/20/26", "Dec 14-20" or "14.-20.12.2026". */
  public Span span(String written, LocalDate near) {
    // The number of a week, or of the weeks, may stand beside the dates.
    String cell =
        written
            .replaceFirst("(?i) ?\\(\\d+ ?(weeks?|wks?|days)\\)$", "")
            .replaceFirst("(?i)^(?:kw|week|wk) ?\\d+ \\((.+)\\)$", "$1");
    java.util.regex.Matcher forWeeks = FOR_WEEKS.matcher(cell);
    if (forWeeks.matches()) {
      LocalDate first = date(forWeeks.group(1), near);
      return new Span(first, first.plusWeeks(Integer.parseInt(forWeeks.group(2))).minusDays(1));
    }
    IllegalArgumentException failure;
    try {
      LocalDate day = date(cell, near);
      // "Dec 14-20" is a week, and not a day of 2020.
      if (!cell.matches("(?U)(\\p{L}+\\.? |\\d\\d?/)\\d\\d? ?\\p{Pd} ?\\d\\d")) {
        return new Span(day, day);
      }
      failure =
          new IllegalArgumentException(
              Messages.quote(cell)
                  + " is not a range of dates; write it like 2026-01-19 to 2026-01-25");
    } catch (IllegalArgumentException notOneDate) {
      failure = notOneDate;
    }
    for (MatchResult separator : RANGE_SEPARATOR.matcher(cell).results().toList()) {
      try {
        return range(
            cell.substring(0, separator.start()).strip(),
            cell.substring(separator.end()).strip(),
            near);
      } catch (IllegalArgumentException notHere) {
        failure = String.valueOf(notHere.getMessage()).contains("day first") ? notHere : failure;
      }
    }
    throw failure;
  }

  /** Reads a list of dates and ranges. */
  public List<Span> spans(String cell, LocalDate near) {
    return spans.get(List.of(cell, near), any -> readSpans(cell, near));
  }

  private List<Span> readSpans(String cell, LocalDate near) {
    try {
      return List.of(span(cell, near));
    } catch (IllegalArgumentException notOne) {
      List<String> items =
          Pattern.compile("(?i)[;&\\n]|,(?! ?\\d{4}(?![-/\\d]))| and ")
              .splitAsStream(cell)
              .map(String::strip)
              .toList();
      if (items.size() < 2) {
        throw notOne;
      }
      return items.stream().map(item -> span(item, near)).toList();
    }
  }

  private Span range(String start, String end, LocalDate near) {
    String first = start;
    String last = end;
    if (start.matches(DAY + "\\.?") && end.matches(DAY + "[. ].*")) {
      first = start.replace(".", "") + end.replaceFirst("^" + DAY, "");
    } else if (start.matches("(?U)\\p{L}{3,}\\.? " + DAY) && end.matches(DAY + "(,? \\d{4})?")) {
      last = start.replaceFirst(DAY + "$", "") + end;
    }
    LocalDate lastDay = date(last, near);
    boolean endHasYear = lastDay.equals(date(last, near.plusYears(2)));
    LocalDate firstDay = date(first, endHasYear ? lastDay.minusDays(182) : near);
    return new Span(firstDay, date(last, firstDay.plusDays(182)));
  }
}
