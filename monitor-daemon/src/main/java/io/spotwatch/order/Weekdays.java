package io.spotwatch.order;

import java.time.DayOfWeek;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The days of the week, as traffic systems and people write them. */
final class Weekdays {
  private static final Pattern NAME =
      Pattern.compile(
          "mon(day)?|tue(sday|s)?|wed(nesday|s)?|thu(rsday|rs|r)?|fri(day)?|sat(urday)?|sun(day)?|mo|tu|we|th|fr|sa|su|[mtwrfsu]|-");

  private Weekdays() {}

  /**
   * Reads "Mon-Fri", "M-F", "Sa,Su", "MTWTF--", "MWF" and their like. Nothing means every day.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  static Set<DayOfWeek> parse(String cell) {
    String text =
        cell.toLowerCase(Locale.ROOT)
            .replaceAll("\\b(to|thru|through)\\b|\\p{Pd}", "-")
            .replaceAll("\\band\\b", ",")
            .replaceAll("[\\s\\p{Z}]", "")
            .replaceFirst("^(|all|daily|everyday|alldays)$", "mon-sun")
            .replaceFirst("^weekdays?$", "mon-fri")
            .replaceFirst("^weekends?$|^s-s$|^ss$", "sat-sun");
    Set<DayOfWeek> days =
        text.matches(
                "[-._0nmxy1][-._0ntxy1][-._0nwxy1][-._0ntrxy1][-._0nfxy1][-._0nsxy1][-._0nsuxy1]")
            ? byPosition(text)
            : byName(text.replaceAll("[,;/&+.]", " "));
    if (days.isEmpty()) {
      throw new IllegalArgumentException(
          "\"" + cell + "\" is not a clear set of days; write it like Mon-Fri, Tue,Thu or MTWTF--");
    }
    return days;
  }

  private static Set<DayOfWeek> byPosition(String text) {
    return IntStream.range(0, 7)
        .filter(day -> "-._0n".indexOf(text.charAt(day)) < 0)
        .mapToObj(day -> DayOfWeek.of(day + 1))
        .collect(Collectors.toSet());
  }

  /** Empty if the text is not all names, or a lone T or S could be either day. */
  private static Set<DayOfWeek> byName(String text) {
    List<String> names = NAME.matcher(text).results().map(MatchResult::group).toList();
    Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
    if (!NAME.matcher(text).replaceAll("").isBlank()) {
      return days;
    }
    DayOfWeek previous = null;
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equals("-")) {
        if (previous == null || i + 1 == names.size() || names.get(i + 1).equals("-")) {
          return Set.of();
        }
        continue;
      }
      DayOfWeek day = day(names.get(i), previous, i + 1 < names.size() ? names.get(i + 1) : "");
      if (day == null) {
        return Set.of();
      }
      for (DayOfWeek between = previous;
          between != null && names.get(i - 1).equals("-") && between != day;
          between = between.plus(1)) {
        days.add(between);
      }
      days.add(day);
      previous = day;
    }
    return days;
  }

  /** T and S are told apart by their neighbours, as in MTWTF and SS. */
  private static @Nullable DayOfWeek day(String name, @Nullable DayOfWeek previous, String next) {
    if (name.equals("t")) {
      return next.matches("w.*|t|th.*|r")
          ? DayOfWeek.TUESDAY
          : previous == DayOfWeek.TUESDAY || previous == DayOfWeek.WEDNESDAY
              ? DayOfWeek.THURSDAY
              : null;
    }
    if (name.equals("s")) {
      return previous == DayOfWeek.SATURDAY
          ? DayOfWeek.SUNDAY
          : next.matches("s|su.*|u") ? DayOfWeek.SATURDAY : null;
    }
    if (name.equals("r") || name.equals("u")) {
      return name.equals("r") ? DayOfWeek.THURSDAY : DayOfWeek.SUNDAY;
    }
    return Stream.of(DayOfWeek.values())
        .filter(
            day ->
                day.name()
                    .toLowerCase(Locale.ROOT)
                    .startsWith(name.substring(0, Math.min(2, name.length()))))
        .findFirst()
        .orElse(null);
  }
}
