package io.spotwatch.ingest.logger;

import io.spotwatch.base.io.Folders;
import java.io.File;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One way to read the time and the station in a file's path.
 *
 * @param order of the date's fields, like "ymd"
 * @param offset null if the name has none
 * @param zoneName like CEST; empty if the name has none
 * @param precision the smallest unit that is written
 * @param hasLooseMinute whether the time is two numbers like 06-07, which could be two hours
 * @param station as the name gives it; empty if it does not
 * @param folders those that are not a part of the date, the nearest last
 */
record NameReading(
    String order,
    LocalDateTime time,
    @Nullable ZoneOffset offset,
    String zoneName,
    Duration precision,
    boolean hasLooseMinute,
    String station,
    List<String> folders) {

  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");

  static final String WEEKDAY = "(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?";

  /** What recorders call their files and folders when nobody has told them the station. */
  private static final Pattern NO_STATION =
      Pattern.compile(
          "(?i)(archive|rec|record(ing)?s?|log(ger|s)?|air-?check|audio|out(put)?|capture|stream|dump"
              + "|"
              + WEEKDAY
              + "|\\(?\\d{1,3}\\)?)?");

  private static final Pattern DATE_FOLDER =
      Pattern.compile("(?i)(19|20)\\d\\d([-_. ]?\\d\\d){0,2}|\\d\\d?|" + String.join("|", MONTHS));

  /** A month's number, from its digits or its English name; 0 if it is neither. */
  static int month(String text) {
    return Character.isDigit(text.charAt(0))
        ? Integer.parseInt(text)
        : MONTHS.indexOf(text.substring(0, 3).toLowerCase(Locale.ROOT)) + 1;
  }

  /** An hour from 0 to 23. {@code half} is "am", "pm" or null. */
  static int hour(int written, @Nullable String half) {
    if (half == null) {
      return written;
    }
    return written > 12 ? -1 : written % 12 + (half.matches("(?i)p.*") ? 12 : 0);
  }

  /** The first of some texts that could be a station's name, trimmed; empty if none could. */
  static String stationAmong(String... texts) {
    return Stream.of(texts)
        .map(text -> text.replaceAll("^[-_.,@\\s\\]]+|[-_.,@\\s\\[]+$|\\s*\\(\\d+\\)$", ""))
        .map(text -> text.replaceFirst("(?i)[-_.,\\s]+" + WEEKDAY + "$", ""))
        .filter(text -> !NO_STATION.matcher(text).matches())
        .findFirst()
        .orElse("");
  }

  /** The folders in a path that are not a date's. */
  static List<String> foldersIn(String folders) {
    return Pattern.compile("/")
        .splitAsStream(folders)
        .filter(name -> !name.isEmpty() && !DATE_FOLDER.matcher(name).matches())
        .toList();
  }

  /** A file's whole path as text, less its extension. */
  static String textOf(Path file) {
    Path whole = file.toAbsolutePath().normalize();
    String extension = Folders.extension(whole);
    boolean isExtension = extension.matches("\\d*\\p{L}[\\p{L}\\d]*");
    String name = isExtension ? Folders.stem(whole) : String.valueOf(whole.getFileName());
    return Normalizer.normalize(
        String.valueOf(whole.resolveSibling(name)).replace(File.separatorChar, '/'),
        Normalizer.Form.NFC);
  }
}
