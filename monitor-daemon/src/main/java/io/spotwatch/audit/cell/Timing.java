package io.spotwatch.audit.cell;

import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.time.Dates;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a cell says about when units may air: "6a-10a", "M-F 3-7p ET", "Morning" or "ROS".
 *
 * @param days null if it names none
 * @param zone null if it names none
 */
public record Timing(List<Window> windows, @Nullable Set<DayOfWeek> days, @Nullable ZoneId zone) {
  private static final String CLOCK =
      "(?:\\d{1,2}(?:[:.h]?\\d\\d)?(?::\\d\\d)? ?(?:noon|midnight|midday|mid|m[dn]|nn|xm|[ap]\\.?m?\\.?|hrs?|[nmh]|uhr)?|noon|midnight|midday|mid)(?![\\p{L}\\d])";
  private static final Pattern RANGE =
      Pattern.compile(
          "(?i)(?<![\\d:.])("
              + CLOCK
              + ") ?(?:\\p{Pd}|~|to|bis|until|till|às|à|hasta) ?("
              + CLOCK
              + ")");
  private static final Pattern WHOLE_DAY =
      Pattern.compile(
          "(?i)r\\.?o\\.?[sd]\\.?|run[ -]of[ -](schedule|station|day)|any( ?time)?|all([ -]day)?|24 ?(h|hrs?|hours?)|24/7|ganztägig");
  private static final Pattern RESTRICTION =
      Pattern.compile("(?i).*(\\d|\\b(ex|excl?|excluding|except|not?|but)\\b).*");

  /** The trade's names for the usual five dayparts. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "(am|morning)drive(time)?|amd|mornings", "Morning",
          "middays|mid|md", "Midday",
          "(pm|afternoon)drive(time)?|pmd|afternoons", "Afternoon",
          "evenings|eve?", "Evening",
          "overnights|ovn", "Overnight");

  /**
   * Reads a cell. Beside a range of times, a name like "AM Drive" is only a label, as it is before
   * ROS.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Timing parse(String cell, ReportSettings settings) {
    String text = cell.replaceAll("[\\s\\p{Z}]+", " ");
    List<Window> whole = named(text, settings);
    if (!whole.isEmpty()) {
      return new Timing(whole, null, null);
    }
    String[] around = RANGE.split(text, -1);
    if (IntStream.range(1, around.length - 1)
        .anyMatch(at -> !around[at].matches("(?i)\\W*(and)?\\W*"))) {
      return onTheirOwnDays(text, settings);
    }
    List<Window> windows = new ArrayList<>();
    RANGE
        .matcher(text)
        .results()
        .forEach(
            range -> {
              List<Duration> ends = Dates.timeRange(range.group(1), range.group(2));
              // "6a-6a" buys the whole day, but "08:15-08:15" means that minute.
              windows.add(window(ends.get(0), ends.get(1), ends.get(0).toMinutesPart() != 0));
            });
    List<String> words =
        new ArrayList<>(
            Pattern.compile("[ ()\\[\\]@|]+")
                .splitAsStream(RANGE.matcher(text).replaceAll(" "))
                .filter(word -> !word.isEmpty())
                .toList());
    ZoneId zone = words.isEmpty() ? null : Zones.find(words.get(words.size() - 1)).orElse(null);
    if (zone != null) {
      words.remove(words.size() - 1);
    }
    Set<DayOfWeek> days = takeDays(words);
    String rest =
        String.join(" ", words).replaceAll("^[\\p{Punct}\\p{Pd} ]+|[\\p{Pd},;:/& ]+$", "");
    if (windows.isEmpty()) {
      return new Timing(
          rest.isEmpty() && days != null ? List.of() : namedOrExact(rest, cell, settings),
          days,
          zone);
    }
    if (RESTRICTION.matcher(rest).matches()
        || takeDays(words) != null
        || Stream.of(rest.split("[ ,;]+")).anyMatch(word -> word.length() > 2 && isDays(word))) {
      throw saysMore(cell);
    }
    return new Timing(windows, days, zone);
  }

  /** Like "M-Sa 8p-10p/Su 7p-10p". A range with no days has those of the one before. */
  private static Timing onTheirOwnDays(String text, ReportSettings settings) {
    List<MatchResult> ranges = RANGE.matcher(text).results().toList();
    List<Window> windows = new ArrayList<>();
    Set<DayOfWeek> all = EnumSet.noneOf(DayOfWeek.class);
    Set<DayOfWeek> days = null;
    for (int at = 0; at < ranges.size(); at++) {
      String before =
          text.substring(at == 0 ? 0 : ranges.get(at - 1).end(), ranges.get(at).start())
              .replaceFirst("(?i)^\\W*(and )?", "")
              .replace(":", "")
              .strip();
      days = before.isEmpty() ? days : isDays(before) ? Weekdays.parse(before) : null;
      if (days == null) {
        throw saysMore(text);
      }
      all.addAll(days);
      Window window = parse(ranges.get(at).group(), settings).windows.get(0);
      windows.add(new Window(window.from(), window.to(), days));
    }
    String after = text.substring(ranges.get(ranges.size() - 1).end()).strip();
    return new Timing(
        windows, all, after.isEmpty() ? null : Zones.find(after).orElseThrow(() -> saysMore(text)));
  }

  private static IllegalArgumentException saysMore(String cell) {
    return new IllegalArgumentException(
        Messages.quote(cell)
            + " says more than days and times; write it like M-F 6a-10a, Sa 8a-12p");
  }

  /** An end like 11:59p includes its minute. Equal ends, if {@code exact}, mean their minute. */
  public static Window window(Duration from, Duration to, boolean exact) {
    Duration minute = to.truncatedTo(ChronoUnit.MINUTES);
    return exact && from.equals(to)
        ? new Window(minute, minute.plusMinutes(1))
        : new Window(from, to.toMinutesPart() == 59 ? minute.plusMinutes(1) : to);
  }

  private static List<Window> namedOrExact(String text, String cell, ReportSettings settings) {
    List<List<Window>> parts =
        Pattern.compile(" ?[,;/&+] ?| and ")
            .splitAsStream(text)
            .map(name -> named(name, settings))
            .toList();
    if (!parts.isEmpty() && parts.stream().noneMatch(List::isEmpty)) {
      return parts.stream().flatMap(List::stream).toList();
    }
    if (text.matches("(?i)[\\p{L} ]+ ros") && !RESTRICTION.matcher(text).matches()) {
      return named("ROS", settings);
    }
    if (text.matches("(?i)\\d.*|noon|mid(night)?")) {
      Duration time = Dates.timeOfDay(text);
      return List.of(window(time, time, true));
    }
    throw new IllegalArgumentException(
        Messages.quote(cell)
            + " is neither a range of times nor a known daypart; write it like 6a-10a, or add it to the dayparts"
            + " (report.dayparts, or --daypart NAME=FROM-TO)");
  }

  private static List<Window> named(String name, ReportSettings settings) {
    String key = Sheet.normalise(name);
    Stream<String> synonyms =
        SYNONYMS.entrySet().stream()
            .filter(entry -> key.matches(entry.getKey()))
            .map(entry -> Sheet.normalise(entry.getValue()));
    return Stream.concat(Stream.of(key), synonyms)
        .flatMap(
            wanted ->
                settings.dayparts().stream()
                    .filter(part -> Sheet.normalise(part.name()).equals(wanted)))
        .findFirst()
        .map(part -> List.of(new Window(part.from(), part.to())))
        .orElse(
            WHOLE_DAY.matcher(name).matches()
                ? List.of(new Window(settings.dayStart(), settings.dayStart()))
                : List.of());
  }

  /** Removes the longest run of words, at either end, that names days. */
  private static @Nullable Set<DayOfWeek> takeDays(List<String> words) {
    for (int length = Math.min(words.size(), 14); length > 0; length--) {
      for (int first : new int[] {0, words.size() - length}) {
        List<String> run = words.subList(first, first + length);
        String text = String.join(" ", run).replaceAll("^[,;:/ ]+|[,;:/ ]+$| \\p{Pd}$", "");
        if (text.matches("(?s).*\\p{L}.*") && !text.matches("(?i)all|any") && isDays(text)) {
          run.clear();
          return Weekdays.parse(text);
        }
      }
    }
    return null;
  }

  private static boolean isDays(String text) {
    try {
      return !Weekdays.parse(text).isEmpty();
    } catch (IllegalArgumentException other) {
      return false;
    }
  }
}
