package io.spotwatch.ingest.logger;

import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the usual ways of writing a start in a name or a path. A name with digits that it
 * cannot account for is not recognised, since a guess would misdate every airing in the file.
 */
final class UsualNames {
  private static final String MONTH_NAME =
      "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
  private static final String YEAR = "((?:19|20)\\d\\d)";
  private static final String GAP = "[-_./ ]";

  /** A way of writing a date, whose three groups may be in any of these orders. */
  private record DateForm(Pattern pattern, List<String> orders) {
    DateForm(String pattern, String... orders) {
      // The look-ahead finds candidates that overlap.
      this(Pattern.compile("(?i)(?<!\\d)(?=" + pattern + ")"), List.of(orders));
    }

    boolean hasShortYear() {
      return orders.size() == 3;
    }
  }

  /** The surest first. */
  private static final List<DateForm> DATES =
      List.of(
          new DateForm(YEAR + GAP + "?(\\d\\d)" + GAP + "?(\\d\\d)", "ymd"),
          new DateForm(
              YEAR + GAP + "(\\d\\d?|" + MONTH_NAME + ")" + GAP + "(\\d\\d?)(?!\\d)", "ymd"),
          new DateForm("(\\d\\d?)" + GAP + "?(" + MONTH_NAME + ")" + GAP + "?" + YEAR, "dmy"),
          new DateForm(
              "(?<![a-z])(" + MONTH_NAME + ")" + GAP + "?(\\d\\d?),?" + GAP + "?" + YEAR, "mdy"),
          new DateForm("(\\d\\d?)\\.(\\d\\d?)\\." + YEAR, "dmy"),
          new DateForm("(\\d\\d?)[-_/ ](\\d\\d?)[-_/ ]" + YEAR, "dmy", "mdy"),
          new DateForm("(\\d\\d)(\\d\\d)" + YEAR, "dmy", "mdy"),
          new DateForm(
              "(?<!(?:19|20)\\d\\d" + GAP + ")(\\d\\d)" + GAP + "?(\\d\\d)" + GAP + "?(\\d\\d)",
              "ymd",
              "dmy",
              "mdy"));

  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(?:(?<h1>\\d\\d?)(?<gap>[-_.:/ ])(?<m1>\\d\\d)(?:\\k<gap>(?<s1>\\d\\d))?"
              + "|(?<h2>\\d\\d?)h(?:(?<m2>\\d\\d)(?:(?:m|min)(?:(?<s2>\\d\\d)s?)?)?)?(?![a-z])"
              + "|(?<h3>\\d\\d|\\d(?= ?[ap]\\.?m))(?:(?<m3>\\d\\d)(?<s3>\\d\\d)?)?)"
              + "(?:(?:[.,]|(?<=\\d{6})(?=\\d\\d))(?<fraction>\\d{1,3}))?(?!\\d)"
              + "(?:[-_ \u202f]?(?<half>[ap]\\.?m|(?<=\\d)[ap])\\.?(?![a-z]))?");

  private static final Pattern DATE_TO_TIME =
      Pattern.compile("(?i) at | - |[-_ ]" + NameReading.WEEKDAY + "[-_ ]|[-_./ t@]{0,2}");

  private static final Pattern OFFSET =
      Pattern.compile(
          "[-_ ]?(?:Z|UTC|GMT)(?![A-Za-z+-])|[_ ]?(?:UTC|GMT)?(\\+(?:0\\d|1[0-4])|-(?:0[1-9]|1[0-2]))(?:[-:_]?(00|30|45))?(?![\\d])"
              + "|[-_ ]?(?:Z(?![A-Za-z])|(?:UTC|GMT)(?![A-Za-z]|\\+\\d))");

  private static final Pattern ZONE_NAME =
      Pattern.compile(
          "[-_ ]([ACEHMNP][SD]T|AK[SD]T|A[CEW][SD]T|NZ[SD]T|[BIJ]ST|[CEW]ES?T|MSK)(?![A-Za-z])");

  private static final Pattern EPOCH =
      Pattern.compile("(?<![\\d.])(1\\d{9})(?:\\.?(\\d{3}))?(?!\\d)[^/]*$");

  /** What may follow the time: a counter, hundredths of a second or the station's name. */
  private static final Pattern HARMLESS_REST =
      Pattern.compile("(?:[-_ ]00\\d\\d|(?:\\D*\\d{1,3}(?:\\.\\d)?(?!\\d))?)\\D*");

  /** Two digits that would be a year before this one are not taken for a year. */
  private static final int FIRST_SHORT_YEAR = 2010;

  private final int lastYear;

  UsualNames(Instant now) {
    lastYear = now.atZone(ZoneOffset.UTC).getYear() + 1;
  }

  /** Some digits of a path that make a date and a time. */
  private record Candidate(
      DateForm form, MatchResult date, String path, List<NameReading> readings) {
    int depth() {
      return path.lastIndexOf('/', date.end(3) - 1);
    }

    boolean hasShortYear() {
      return form.hasShortYear();
    }

    boolean spansFolders() {
      return path.substring(date.start(1), date.end(3)).contains("/");
    }

    /** After a date with its century, six more digits are a time that could not be read. */
    boolean followsFullDate() {
      String before = path.substring(path.lastIndexOf('/', date.start(1)) + 1, date.start(1));
      return hasShortYear()
          && DATES.stream()
              .anyMatch(other -> !other.hasShortYear() && other.pattern.matcher(before).find());
    }

    /**
     * In 19-01-2026-06-30-15, the year may end one date or begin another. In 25_05_15_202406, what
     * looks like a year may be a time.
     */
    boolean competesWith(Candidate other) {
      boolean overlaps = date.start(1) < other.date.end(3) && other.date.start(1) < date.end(3);
      boolean comesFirstAndEnds =
          other.date.start(1) <= date.start(1)
              && !Character.isDigit(path.charAt(other.date.end(3)));
      return overlaps && (hasShortYear() == other.hasShortYear() || comesFirstAndEnds);
    }

    /** Ranks rival dates: a real one has the same separator twice, and seldom a slash. */
    int neatness() {
      String first = path.substring(date.end(1), date.start(2));
      String second = path.substring(date.end(2), date.start(3)).replace(",", "");
      return !first.equals(second) ? 0 : spansFolders() ? 1 : 2;
    }
  }

  /** Each start time that the file's path could mean; none if it is not recognised. */
  List<NameReading> read(Path file) {
    String path = NameReading.textOf(file);
    for (boolean isDetached : List.of(false, true)) {
      List<Candidate> all = candidates(path, isDetached);
      if (!all.isEmpty()) {
        Candidate surest = surest(all);
        List<Candidate> rivals = all.stream().filter(surest::competesWith).toList();
        int neatest = rivals.stream().mapToInt(Candidate::neatness).max().orElseThrow();
        return rivals.stream()
            .filter(rival -> rival.neatness() == neatest)
            .flatMap(rival -> rival.readings.stream())
            .distinct()
            .toList();
      }
    }
    return byEpoch(path);
  }

  private List<Candidate> candidates(String path, boolean isDetached) {
    return DATES.stream()
        .flatMap(
            form ->
                form.pattern
                    .matcher(path)
                    .results()
                    .map(
                        date ->
                            new Candidate(
                                form, date, path, readings(path, form, date, isDetached))))
        .filter(candidate -> !candidate.readings.isEmpty() && !candidate.followsFullDate())
        .toList();
  }

  /** Prefers the date deepest in the path: an outer folder's may be that of a backup. */
  private static Candidate surest(List<Candidate> all) {
    Candidate best = all.get(0);
    for (Candidate next : all) {
      // In 2026/01/05/10/11, the later numbers would also pass for a date with a short year.
      if (next.depth() > best.depth() && !(next.hasShortYear() && next.spansFolders())) {
        best = next;
      }
    }
    return best;
  }

  private List<NameReading> readings(
      String path, DateForm form, MatchResult date, boolean isDetached) {
    int nameAt = path.lastIndexOf('/') + 1;
    java.util.regex.Matcher time = TIME.matcher(path).useTransparentBounds(true);
    int timeAt =
        isDetached ? detachedTime(path, date.end(3), nameAt) : attachedTime(path, date.end(3));
    if (timeAt < 0 || !time.region(timeAt, path.length()).lookingAt()) {
      return List.of();
    }
    String second = field(time, "s");
    String rest = path.substring(time.end());
    // The file's end may follow its start, written the same way.
    String sameShape = time.group().replaceAll("\\d", "\\\\d").replace(".", "\\.");
    String endTime =
        "^(?:[-_ ]|_?to_?| - )(?:" + date.group(1) + ".{4,7}?.?)?" + sameShape + "(?!\\d)";
    rest = field(time, "m") == null ? rest : rest.replaceFirst(endTime, "");
    // "UTC+2" is "UTC+02".
    rest =
        rest.replaceFirst("^([-_ ]?(?:UTC|GMT)[+-])(\\d)(?!\\d)", "$10$2")
            .replaceFirst("^-(?=(UTC|GMT)[+-]\\d)", "_");
    java.util.regex.Matcher offset = OFFSET.matcher(rest);
    ZoneOffset fixed = null;
    boolean hasOffset = offset.lookingAt();
    // After a hyphen, two digits alone are a counter or a fraction, or in ISO 8601 an offset.
    boolean mayBeCounter = hasOffset && offset.group().matches("-\\d\\d");
    if (mayBeCounter && path.charAt(timeAt - 1) == 'T') {
      return List.of();
    }
    if (hasOffset && !mayBeCounter) {
      String minutes = Objects.requireNonNullElse(offset.group(2), "00");
      fixed = offset.group(1) == null ? ZoneOffset.UTC : ZoneOffset.of(offset.group(1) + minutes);
      rest = rest.substring(offset.end());
    }
    java.util.regex.Matcher zone = ZONE_NAME.matcher(rest);
    String zoneName = zone.lookingAt() ? zone.group(1) : "";
    rest = rest.substring(zoneName.isEmpty() ? 0 : zone.end());
    if (!HARMLESS_REST.matcher(rest).matches() || rest.matches(".*/\\d+")) {
      return List.of();
    }
    int dateFolderEnd = path.lastIndexOf('/', date.start(1)) + 1;
    String between = path.substring(date.end(3), timeAt);
    String station =
        NameReading.stationAmong(
            path.substring(dateFolderEnd, date.start(1)),
            isDetached ? between.substring(between.lastIndexOf('/') + 1) : "",
            rest.substring(rest.lastIndexOf('/') + 1));
    List<String> folders =
        NameReading.foldersIn(
            path.substring(0, dateFolderEnd)
                + between.substring(0, between.lastIndexOf('/') + 1).replaceFirst("^[^/]*", ""));
    Duration precision =
        second != null
            ? Duration.ofSeconds(1)
            : field(time, "m") != null ? Duration.ofMinutes(1) : Duration.ofHours(1);
    boolean hasLooseMinute = time.group().matches("\\d+[-_]\\d+");
    List<NameReading> readings = new ArrayList<>();
    for (String order : form.orders) {
      try {
        LocalDateTime start = dateOf(date, order).atTime(timeOf(time));
        readings.add(
            new NameReading(
                order, start, fixed, zoneName, precision, hasLooseMinute, station, folders));
      } catch (DateTimeException impossible) {
        // The date cannot be in this order.
      }
    }
    return readings;
  }

  private static int attachedTime(String path, int dateEnd) {
    java.util.regex.Matcher gap = DATE_TO_TIME.matcher(path).region(dateEnd, path.length());
    return gap.lookingAt() ? gap.end() : -1;
  }

  /** With the date in a folder, the time is all of the file's name, or its end: radio_06-00. */
  private static int detachedTime(String path, int dateEnd, int nameAt) {
    String name = path.substring(nameAt);
    if (dateEnd >= nameAt || Character.isDigit(path.charAt(dateEnd))) {
      return -1;
    }
    if (name.matches("\\d\\d(\\D.*)?|\\d{4}(\\d\\d)?(\\D.*)?")) {
      return nameAt;
    }
    // An hour alone could not be told from the number of a track.
    java.util.regex.Matcher end =
        Pattern.compile(
                "(?i)(?:\\D+\\d{1,3}(?:\\.\\d)?)??\\D+?(?<=[-_ ])(\\d\\d(h.*|([-_.:]?\\d\\d){1,2})|\\d\\d? ?[ap]m)")
            .matcher(name);
    return end.matches() ? nameAt + end.start(1) : -1;
  }

  private LocalDate dateOf(MatchResult date, String order) {
    String written = date.group(order.indexOf('y') + 1);
    int year = Integer.parseInt(written) + (written.length() == 2 ? 2000 : 0);
    if (written.length() == 2
        ? year < FIRST_SHORT_YEAR || year > lastYear
        : year < LocalDate.EPOCH.getYear()) {
      throw new DateTimeException("not a year");
    }
    return LocalDate.of(
        year,
        NameReading.month(date.group(order.indexOf('m') + 1)),
        Integer.parseInt(date.group(order.indexOf('d') + 1)));
  }

  private static LocalTime timeOf(java.util.regex.Matcher time) {
    String fraction = time.group("fraction");
    if (fraction != null && field(time, "s") == null) {
      throw new DateTimeException("only seconds have a fraction");
    }
    return LocalTime.of(
        NameReading.hour(number(field(time, "h")), time.group("half")),
        number(field(time, "m")),
        number(field(time, "s")),
        fraction == null ? 0 : Integer.parseInt((fraction + "00").substring(0, 3)) * 1_000_000);
  }

  private static @Nullable String field(java.util.regex.Matcher time, String name) {
    return Stream.of(time.group(name + 1), time.group(name + 2), time.group(name + 3))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  private static int number(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  private static List<NameReading> byEpoch(String path) {
    java.util.regex.Matcher epoch = EPOCH.matcher(path);
    if (!epoch.find()) {
      return List.of();
    }
    int nameAt = path.lastIndexOf('/') + 1;
    return List.of(
        new NameReading(
            "ymd",
            LocalDateTime.ofEpochSecond(
                Long.parseLong(epoch.group(1)), number(epoch.group(2)) * 1_000_000, ZoneOffset.UTC),
            ZoneOffset.UTC,
            "",
            Duration.ofSeconds(1),
            false,
            NameReading.stationAmong(
                path.substring(nameAt, epoch.start()),
                path.substring(Math.max(epoch.end(1), epoch.end(2)))),
            NameReading.foldersIn(path.substring(0, nameAt))));
  }
}
