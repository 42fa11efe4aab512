package io.spotwatch.audit.cell;

import java.time.DayOfWeek;
import java.time.format.TextStyle;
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
public final class Weekdays {
  private static final Pattern NAME =
      Pattern.compile(
          "mon(day)?|tue(sday|s)?|wed(nesday|s)?|thu(rsday|rs|r)?|fri(day)?|sat(urday)?|sun(day)?|mo|tu|we|th|fr|sa|su|[mtwrfsu]|-");

  /** German, French and Spanish, from Monday on. */
  private static final List<Set<String>> FOREIGN_NAMES =
      List.of(
          Set.of("lun"),
          Set.of("di", "mar"),
          Set.of("mi", "mer", "mié"),
          Set.of("do", "jeu", "jue"),
          Set.of("ven", "vie"),
          Set.of("sam", "sáb"),
          Set.of("so", "dim", "dom"));

  private Weekdays() {}

  /**
   * Reads "Mon-Fri", "M-F", "Sa,Su", "MTWTF--", "MWF" and their like. Nothing means every day.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Set<DayOfWeek> parse(String cell) {
    String text =
        cell.toLowerCase(Locale.ROOT)
            .replaceAll("\\b(to|thru|through)\\b|\\p{Pd}", "-")
            .replaceAll("\\band\\b", ",")
            .replaceAll("\\bonly\\b|(?<=day)s\\b(?<!weekdays|all days|7 days)", "")
            .transform(Weekdays::inEnglish)
            .replaceAll("[\\s\\p{Z}]", "")
            // A mask like MTuW-F-- is by position, whatever the length of its names.
            .replaceAll(
                "(?=.*(?:--|^-|-$))(?:(t)[uh]|(s)[au])|(?<=--.{0,9})(?:(t)[uh]|(s)[au])",
                "$1$2$3$4")
            .replaceFirst("^(|all|any|daily|everyday|alldays|7days|täglich)$", "mon-sun")
            .replaceFirst("^(weekdays?|wkdy|wkdays?)$", "mon-fri")
            // A week that runs from Monday to an S is the whole week in every traffic system.
            .replaceFirst("^m-s$", "mon-sun")
            .replaceFirst("^weekends?$|^wknd$|^s-s$|^ss$", "sat-sun");
    Set<DayOfWeek> days =
        text.matches(
                "[-._0nmxy1][-._0ntxy12][-._0nwxy13][-._0ntrhxy14][-._0nfxy15][-._0nsxy16][-._0nsuxy17]")
            ? byPosition(text)
            : byName(text.replaceAll("[,;/&+.]", " "));
    if (days.isEmpty()) {
      throw new IllegalArgumentException(
          "\"" + cell + "\" is not a clear set of days; write it like Mon-Fri, Tue,Thu or MTWTF--");
    }
    return days;
  }

  /** The days that a grid's header may mean: a lone T or S means two. Empty if it is no day. */
  public static Set<DayOfWeek> meantByHeader(String header) {
    String name = inEnglish(header.toLowerCase(Locale.ROOT).replace(".", ""));
    String start = name.equals("r") ? "th" : name.equals("u") ? "su" : name;
    return Stream.of(DayOfWeek.values())
        .filter(day -> !start.isEmpty() && day.name().toLowerCase(Locale.ROOT).startsWith(start))
        .collect(Collectors.toSet());
  }

  /** The shortest plain form, like "Mon-Fri" or "Mon, Wed". */
  public static String describe(Set<DayOfWeek> days) {
    List<DayOfWeek> sorted = days.stream().sorted().toList();
    List<String> names =
        sorted.stream().map(day -> day.getDisplayName(TextStyle.SHORT, Locale.ENGLISH)).toList();
    int last = sorted.size() - 1;
    return last >= 2 && sorted.get(0).plus(last) == sorted.get(last)
        ? names.get(0) + "-" + names.get(last)
        : String.join(", ", names);
  }

  private static String inEnglish(String text) {
    return Pattern.compile("\\p{L}+")
        .matcher(text)
        .replaceAll(
            word ->
                IntStream.range(0, 7)
                    .filter(day -> FOREIGN_NAMES.get(day).contains(word.group()))
                    .mapToObj(
                        day ->
                            DayOfWeek.of(day + 1).name().substring(0, 2).toLowerCase(Locale.ROOT))
                    .findFirst()
                    .orElse(word.group()));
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
      String next =
          names.stream().skip(i + 1L).filter(name -> !name.equals("-")).findFirst().orElse("");
      DayOfWeek day = day(names.get(i), previous, next);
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
