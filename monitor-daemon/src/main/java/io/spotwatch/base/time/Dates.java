package io.spotwatch.base.time;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times of day, as people and spreadsheets write them. */
public final class Dates {
  /** Which comes first in a date like 01/02/2026. */
  public enum Order {
    DMY,
    MDY
  }

  private static final int MAX_LENGTH = 100;
  private static final String TIME =
      "\\d{1,2}(?::\\d\\d(?::\\d\\d(?:[.,]\\d+)?)?\\s*(?:[ap]\\.?m?\\.?)?|\\s*[ap]\\.?m\\.?)";
  private static final Pattern WITH_TIME =
      Pattern.compile("(.*?\\d\\.?)(?:t|,?\\s+)(" + TIME + ")\\s*(z|utc|[+-]\\d\\d(?::?\\d\\d)?)?");
  private static final Pattern WEEKDAY =
      Pattern.compile("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\\s+");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})[-/. ]+(\\d{1,2})[-/. ]+(\\d{1,2})\\.?");
  private static final Pattern COMPACT = Pattern.compile("(20\\d\\d)(\\d\\d)(\\d\\d)");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})[-/.] ?(\\d{4}|\\d\\d)\\.?");
  private static final Pattern DAY_THEN_NAME =
      Pattern.compile("(\\d{1,2})(?:st|nd|rd|th)?[-/. ]*([a-zä]{3,})[-/., ]*(\\d{4}|\\d\\d)");
  private static final Pattern NAME_THEN_DAY =
      Pattern.compile("([a-zä]{3,})[-/. ]*(\\d{1,2})(?:st|nd|rd|th)?[-/., ]+(\\d{4}|\\d\\d)");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(\\d{1,2}?)(?:[:.h]?(\\d\\d))?(?:[:.](\\d\\d)(?:[.,;:]\\d+)?)?\\s*(?:([apnm])\\.?m?\\.?|h|hrs?|uhr)?");
  private static final Pattern RANGE_SEPARATOR = Pattern.compile("\\p{Pd}|~| (to|bis|until) ");
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final List<String> GERMAN_MONTHS =
      List.of("jän", "feb", "mär", "apr", "mai", "jun", "jul", "aug", "sep", "okt", "nov", "dez");
  private static final LocalDate SPREADSHEET_DAY_ZERO = LocalDate.of(1899, 12, 30);

  /** A date, with the time of day and the offset if they were written. */
  public record Stamp(LocalDate date, @Nullable Duration time, @Nullable ZoneOffset offset) {
    /** False for a local time that a change of the clocks skipped or repeated. */
    public boolean isOneMoment(ZoneId zone) {
      return zone.getRules()
              .getValidOffsets(date.atStartOfDay().plus(time == null ? Duration.ZERO : time))
              .size()
          == 1;
    }

    /** The moment meant; the start of the day if there is no time. */
    public Instant start(ZoneId zone) {
      return date.atStartOfDay()
          .plus(time == null ? Duration.ZERO : time)
          .atZone(offset == null ? zone : offset)
          .toInstant();
    }

    /**
     * The moment meant, or the end of the day if there is no time. 0:00 with no offset counts as no
     * time, because spreadsheets add it to dates.
     */
    public Instant end(ZoneId zone) {
      return time == null || (time.isZero() && offset == null)
          ? date.plusDays(1).atStartOfDay(zone).toInstant()
          : start(zone);
    }
  }

  private final @Nullable Order order;
  private final Order dottedOrder;
  private final String orderOption;

  private Dates(@Nullable Order order, @Nullable Order dottedOrder, String orderOption) {
    this.order = order;
    // Few who separate with dots put the month first, so it takes a person to say so.
    this.dottedOrder = dottedOrder == null ? Order.DMY : dottedOrder;
    this.orderOption = orderOption;
  }

  /**
   * A reader for the dates of one file. Without a stated order, a date like 19/01/2026 among {@code
   * cells} settles it for the others.
   *
   * @param orderOption how the user states the order, for messages
   */
  public static Dates among(Collection<String> cells, @Nullable Order stated, String orderOption) {
    Set<Order> seen = EnumSet.noneOf(Order.class);
    for (String cell : cells) {
      if (cell.length() > MAX_LENGTH) {
        // It is refused, by name, when it is parsed.
        continue;
      }
      MatchResult date = YEAR_LAST.matcher(clean(cell)).results().findFirst().orElse(null);
      if (date != null && date.start() == 0 && number(date, 1) > 12) {
        seen.add(Order.DMY);
      } else if (date != null && date.start() == 0 && number(date, 3) > 12) {
        seen.add(Order.MDY);
      }
    }
    return new Dates(
        stated != null || seen.size() != 1 ? stated : seen.iterator().next(), stated, orderOption);
  }

  /** The same, with only this stated of dates like 01.02.2026. */
  public Dates withDotted(@Nullable Order stated) {
    return new Dates(order, stated, orderOption);
  }

  /**
   * Reads a date with an optional time.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public Stamp parse(String cell) {
    String text = WEEKDAY.matcher(clean(cell)).replaceFirst("");
    try {
      if (text.matches("[3-7]\\d{4}([.,]\\d+)?")) {
        double days = Double.parseDouble(text.replace(',', '.'));
        Duration time = days % 1 == 0 ? null : Duration.ofSeconds(Math.round(days % 1 * 86_400));
        return new Stamp(SPREADSHEET_DAY_ZERO.plusDays((long) days), time, null);
      }
      MatchResult timed = match(WITH_TIME, text);
      if (timed == null) {
        return new Stamp(date(text, cell), null, null);
      }
      String zone = timed.group(3);
      ZoneOffset offset =
          zone == null
              ? null
              : Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
      Duration time = timeOfDay(timed.group(2));
      MatchResult fraction = match(Pattern.compile(".*:\\d\\d[.,](\\d+).*"), timed.group(2));
      if (fraction != null) {
        time = time.plusMillis(Math.round(1000 * Double.parseDouble("0." + fraction.group(1))));
      }
      return new Stamp(date(timed.group(1), cell), time, offset);
    } catch (DateTimeException impossible) {
      throw new IllegalArgumentException(
          "\"" + cell + "\" is not a date in the calendar; write it like 2026-01-19", impossible);
    }
  }

  /**
   * Reads a time of day as the time since midnight. Broadcast logs count on past 24:00, up to
   * 30:00.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Duration timeOfDay(String cell) {
    String text =
        clean(cell)
            .replaceFirst("^(12(:00)? ?)?(noon|midday)$|^12(:?00)? ?(md|nn)$", "12n")
            .replaceFirst("^(12(:00)? ?)?(mid(night)?|mn)$", "12m")
            .replace("xm", "a");
    if (text.matches("0[.,](\\d|\\d{3,})")) {
      return Duration.ofSeconds(Math.round(Double.parseDouble(text.replace(',', '.')) * 86_400));
    }
    MatchResult clock = match(CLOCK, text);
    if (clock != null) {
      int hour = number(clock, 1);
      String half = clock.group(4);
      boolean valid = half == null ? hour <= 30 : hour <= 12 && (hour == 12 || "ap".contains(half));
      if (valid && number(clock, 2) < 60 && number(clock, 3) < 60) {
        int hours = half == null ? hour : hour % 12 + ("pn".contains(half) ? 12 : 0);
        return Duration.ofHours(hours).plusMinutes(number(clock, 2)).plusSeconds(number(clock, 3));
      }
    }
    throw new IllegalArgumentException(
        "\"" + cell + "\" is not a time of day; write it like 06:00, 6a or 6:30 PM");
  }

  /**
   * Reads the two ends of a range like "6a-10a".
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static List<Duration> timeRange(String cell) {
    List<String> ends = RANGE_SEPARATOR.splitAsStream(clean(cell)).toList();
    if (ends.size() != 2) {
      throw new IllegalArgumentException(
          "\"" + cell + "\" is not a clear range of times; write it like 06:00-10:00 or 3p-7p");
    }
    return timeRange(ends.get(0), ends.get(1));
  }

  /**
   * Reads the two ends of a range. Where only one says its half of the day, as in "3-7p" and
   * "10-3p", the other takes the half that makes the range shortest.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static List<Duration> timeRange(String start, String end) {
    Duration from = timeOfDay(start);
    Duration to = timeOfDay(end);
    if (lacksHalf(start, end)) {
      from = to.minusSeconds(withinHalfADay(to.minus(from)));
      return List.of(from.isNegative() ? from.plusDays(1) : from, to);
    }
    return List.of(
        from, lacksHalf(end, start) ? from.plusSeconds(withinHalfADay(to.minus(from))) : to);
  }

  private static boolean lacksHalf(String time, String other) {
    return clean(time).matches("([1-9]|1[0-2])([:.]?\\d\\d)?")
        && clean(other).matches("[^hu]*[apnm][^hu]*|.*night");
  }

  private static long withinHalfADay(Duration length) {
    return Math.floorMod(length.toSeconds() - 1, Duration.ofHours(12).toSeconds()) + 1;
  }

  private LocalDate date(String text, String cell) {
    MatchResult date =
        match(
            text.length() == 8 && text.chars().allMatch(Character::isDigit) ? COMPACT : YEAR_FIRST,
            text);
    if (date != null) {
      return LocalDate.of(number(date, 1), number(date, 2), number(date, 3));
    }
    date = match(DAY_THEN_NAME, text);
    if (date != null) {
      return LocalDate.of(year(date, 3), month(date.group(2)), number(date, 1));
    }
    date = match(NAME_THEN_DAY, text);
    if (date != null) {
      return LocalDate.of(year(date, 3), month(date.group(1)), number(date, 2));
    }
    date = match(YEAR_LAST, text);
    if (date == null) {
      throw new IllegalArgumentException(
          "\"" + cell + "\" is not a date; write it like 2026-01-19");
    }
    int first = number(date, 1);
    int second = number(date, 3);
    Order used = date.group(2).equals(".") ? dottedOrder : order;
    if (used == null && first != second && first <= 12 && second <= 12) {
      throw new IllegalArgumentException(
          "\""
              + cell
              + "\" can be read day first or month first; write it like 2026-01-19, or set "
              + orderOption
              + " to dmy or mdy");
    }
    boolean monthFirst = used == null ? second > 12 : used == Order.MDY;
    return monthFirst
        ? LocalDate.of(year(date, 4), first, second)
        : LocalDate.of(year(date, 4), second, first);
  }

  /** The patterns backtrack, so long text is refused before it reaches them. */
  private static String clean(String cell) {
    if (cell.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "\""
              + cell.substring(0, 30)
              + "...\" is too long for a date or a time; write it like 2026-01-19 or 06:00");
    }
    return cell.toLowerCase(Locale.ROOT).replaceAll("[\\s\\p{Z}]+", " ").strip();
  }

  private static @Nullable MatchResult match(Pattern pattern, String text) {
    java.util.regex.Matcher matcher = pattern.matcher(text);
    return matcher.matches() ? matcher.toMatchResult() : null;
  }

  /** The number of the month that a word of three or more letters begins like; 0 for none. */
  public static int month(String name) {
    String start = name.substring(0, 3).toLowerCase(Locale.ROOT);
    return Math.max(MONTHS.indexOf(start), GERMAN_MONTHS.indexOf(start)) + 1;
  }

  private static int year(MatchResult date, int group) {
    return number(date, group) + (date.group(group).length() == 2 ? 2000 : 0);
  }

  private static int number(MatchResult match, int group) {
    return match.group(group) == null ? 0 : Integer.parseInt(match.group(group));
  }
}
