package io.spotwatch.ingest.logger;

import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The form of a logger's names, as a user states it: "{channel}_%d%m%y-%H%M". */
public record NamePattern(String text) {
  private static final Map<String, String> FIELDS =
      Map.ofEntries(
          Map.entry("%Y", "(?<Y>\\d{4})"),
          Map.entry("%y", "(?<y>\\d\\d)"),
          Map.entry("%m", "(?<m>\\d\\d?)"),
          Map.entry("%b", "(?<b>[a-z]{3})[a-z]*?"),
          Map.entry("%d", "(?<d>\\d\\d?)"),
          Map.entry("%j", "(?<j>\\d{3})"),
          Map.entry("%H", "(?<H>\\d\\d?)"),
          Map.entry("%I", "(?<I>\\d\\d?)"),
          Map.entry("%p", "(?<p>[ap]m)"),
          Map.entry("%M", "(?<M>\\d\\d)"),
          Map.entry("%S", "(?<S>\\d\\d)"),
          Map.entry("%s", "(?<s>\\d{9,10})"),
          Map.entry("%z", "(?<z>Z|[+-]\\d\\d:?(?:\\d\\d)?)"),
          Map.entry("{channel}", "(?<channel>[^/]+?)"),
          Map.entry("%a", "[^/\\d]+?"),
          Map.entry("%%", "%"),
          Map.entry("*", "[^/]*?"));

  private static final Map<String, String> OTHER_SPELLINGS =
      Map.ofEntries(
          Map.entry("%F", "%Y-%m-%d"),
          Map.entry("%T", "%H:%M:%S"),
          Map.entry("%B", "%b"),
          Map.entry("%A", "%a"),
          Map.entry("yyyy", "%Y"),
          Map.entry("YYYY", "%Y"),
          Map.entry("yy", "%y"),
          Map.entry("MM", "%m"),
          Map.entry("dd", "%d"),
          Map.entry("DD", "%d"),
          Map.entry("HH", "%H"),
          Map.entry("mm", "%M"),
          Map.entry("ss", "%S"));

  private static final Pattern TOKEN = Pattern.compile("(?s)%.?|\\{\\w*\\}|.");
  private static final Map<String, Pattern> COMPILED = new ConcurrentHashMap<>();

  /**
   * Reads strftime's fields, or else letters like yyyyMMdd_HHmmss.
   *
   * @throws IllegalArgumentException with what is expected
   */
  public static NamePattern parse(String written) {
    String text =
        Pattern.compile(written.contains("%") ? "%." : "yyyy|YYYY|yy|MM|dd|DD|HH|mm|ss")
            .matcher(written)
            .replaceAll(found -> OTHER_SPELLINGS.getOrDefault(found.group(), "$0"));
    List<String> tokens = TOKEN.matcher(text).results().map(MatchResult::group).toList();
    boolean hasYear = tokens.contains("%Y") || tokens.contains("%y");
    boolean hasMonth = tokens.contains("%m") || tokens.contains("%b");
    boolean hasDay = tokens.contains("%j") || (hasMonth && tokens.contains("%d"));
    if (tokens.stream()
            .anyMatch(token -> token.matches("%.?|\\{.*\\}") && !FIELDS.containsKey(token))
        || !(tokens.contains("%s") || (hasYear && hasDay))
        || tokens.contains("%I") != tokens.contains("%p")) {
      throw new IllegalArgumentException(
          "a pattern with a whole date, like {channel}_%d%m%y-%H%M. Its fields are %Y %y %m %b %d %j %H, %I with %p, %M %S %s %z %a, {channel} and *");
    }
    return new NamePattern(text);
  }

  /**
   * One reading, or none if the end of the path, with or without its extension, is not of this
   * form.
   */
  List<NameReading> read(Path file) {
    String stem = NameReading.textOf(file);
    String name = String.valueOf(file.getFileName());
    for (String path : List.of(stem, stem + name.substring(Math.max(0, name.lastIndexOf('.'))))) {
      java.util.regex.Matcher found =
          COMPILED.computeIfAbsent(text, NamePattern::compile).matcher(path);
      if (found.find()) {
        try {
          return List.of(reading(found, NameReading.foldersIn(path.substring(0, found.start()))));
        } catch (DateTimeException impossible) {
          return List.of();
        }
      }
    }
    return List.of();
  }

  private static Pattern compile(String text) {
    StringBuilder regex = new StringBuilder("(?i)(?<=^|/)");
    Set<String> seen = new HashSet<>();
    for (MatchResult token : TOKEN.matcher(text).results().toList()) {
      String field = FIELDS.getOrDefault(token.group(), Pattern.quote(token.group()));
      // A field may be in both a folder's name and the file's.
      regex.append(seen.add(token.group()) ? field : field.replaceFirst("\\(\\?<\\w+>", "(?:"));
    }
    return Pattern.compile(regex + "$");
  }

  private NameReading reading(java.util.regex.Matcher found, List<String> folders) {
    Function<String, Optional<String>> field =
        name ->
            text.contains(name.length() == 1 ? "%" + name : "{" + name + "}")
                ? Optional.of(found.group(name))
                : Optional.empty();
    Function<String, Integer> number = name -> field.apply(name).map(Integer::parseInt).orElse(0);
    String station = field.apply("channel").orElse("");
    if (text.contains("%s")) {
      LocalDateTime time =
          LocalDateTime.ofEpochSecond(Long.parseLong(found.group("s")), 0, ZoneOffset.UTC);
      return new NameReading(
          "ymd", time, ZoneOffset.UTC, "", Duration.ofSeconds(1), false, station, folders);
    }
    int year = text.contains("%Y") ? number.apply("Y") : 2000 + number.apply("y");
    LocalDate date =
        text.contains("%j")
            ? LocalDate.ofYearDay(year, number.apply("j"))
            : LocalDate.of(
                year,
                NameReading.month(field.apply("m").or(() -> field.apply("b")).orElseThrow()),
                number.apply("d"));
    int hour =
        NameReading.hour(
            number.apply(text.contains("%I") ? "I" : "H"), field.apply("p").orElse(null));
    Duration precision =
        text.contains("%S")
            ? Duration.ofSeconds(1)
            : text.contains("%M")
                ? Duration.ofMinutes(1)
                : Duration.ofHours(text.contains("%H") || text.contains("%I") ? 1 : 24);
    return new NameReading(
        "ymd",
        date.atTime(hour, number.apply("M"), number.apply("S")),
        field.apply("z").map(offset -> ZoneOffset.of(offset.toUpperCase(Locale.ROOT))).orElse(null),
        "",
        precision,
        false,
        station,
        folders);
  }
}
