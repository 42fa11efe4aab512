package io.spotwatch.app.config;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.time.Dates;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parsers for single values. Each throws IllegalArgumentException with what it expects. */
public final class Values {
  private static final Pattern AMOUNT =
      Pattern.compile("(\\d{1,12}(?:[.,]\\d{1,6})?)\\s*([a-z]+)\\s*");
  private static final Map<String, Long> MILLIS =
      Map.of(
          "ms", 1L,
          "s", 1000L,
          "sec", 1000L,
          "m", 60_000L,
          "min", 60_000L,
          "h", 3_600_000L,
          "d", 86_400_000L,
          "w", 604_800_000L);
  private static final Map<String, Long> BYTES =
      Map.of(
          "b", 1L,
          "kb", 1000L,
          "mb", 1_000_000L,
          "gb", 1_000_000_000L,
          "tb", 1_000_000_000_000L,
          "kib", 1024L,
          "mib", 1_048_576L,
          "gib", 1_073_741_824L,
          "tib", 1_099_511_627_776L);

  /** Like 20GB. */
  record Size(long bytes) {
    static long bytesOr(@Nullable Size given, long usual) {
      return given == null ? usual : given.bytes;
    }
  }

  /** A programme's number, or {@link TrackChoice#EVERY_PROGRAM}. */
  public record Program(int number) {}

  private Values() {}

  public static Program program(String text) {
    try {
      return new Program(
          text.equalsIgnoreCase("all")
              ? TrackChoice.EVERY_PROGRAM
              : integer(0, 65_535).apply(text));
    } catch (IllegalArgumentException wrong) {
      throw new IllegalArgumentException("a whole number up to 65535, or all", wrong);
    }
  }

  public static LoudnessStandard loudness(String text) {
    return oneOf(List.of(LoudnessStandard.values())).apply(text);
  }

  public static Duration duration(String text) {
    return Duration.ofMillis(
        amount(text, MILLIS, "a duration with its unit, like 500ms, 3s, 10m, 12h or 30d"));
  }

  /** A parser of whole numbers or of durations, between limits that are written as users would. */
  static Function<String, ?> between(String least, String most) {
    if (least.matches("\\d+")) {
      return integer(Integer.parseInt(least), Integer.parseInt(most));
    }
    return text -> {
      Duration value = duration(text);
      if (value.compareTo(duration(least)) < 0 || value.compareTo(duration(most)) > 0) {
        throw new IllegalArgumentException("a duration from " + least + " to " + most);
      }
      return value;
    };
  }

  static Size size(String text) {
    long bytes = amount(text, BYTES, "a size with its unit, like 500MB or 20GB");
    if (bytes < 1000) {
      throw new IllegalArgumentException("at least 1kB");
    }
    return new Size(bytes);
  }

  public static Function<String, Integer> integer(int least, int most) {
    return text -> {
      String digits = text.replace("_", "");
      if (!digits.matches("\\d{1,9}")
          || Integer.parseInt(digits) < least
          || Integer.parseInt(digits) > most) {
        throw new IllegalArgumentException("a whole number from " + least + " to " + most);
      }
      return Integer.parseInt(digits);
    };
  }

  public static boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new IllegalArgumentException("true or false");
    };
  }

  /** Choices are written as they print, in any case. */
  static <T> Function<String, T> oneOf(List<T> choices) {
    List<String> names =
        choices.stream()
            .map(Object::toString)
            .map(name -> name.matches("[A-Z]+") ? name.toLowerCase(Locale.ROOT) : name)
            .toList();
    return text ->
        choices.stream()
            .filter(choice -> choice.toString().equalsIgnoreCase(text))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("one of " + String.join(", ", names)));
  }

  static InputSelector input(String text) {
    try {
      return switch (text.toLowerCase(Locale.ROOT)) {
        case "mix", "mono" -> InputSelector.MIX;
        case "left" -> InputSelector.LEFT;
        case "right" -> InputSelector.RIGHT;
        default -> InputSelector.numbered(integer(1, PcmFormat.MAX_CHANNELS).apply(text));
      };
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException(
          "one of mix, left, right, or a number from 1 to " + PcmFormat.MAX_CHANNELS, unknown);
    }
  }

  static URI url(String text, String schemes, String expected) {
    try {
      URI url = new URI(text);
      if (url.getHost() != null
          && url.getScheme() != null
          && url.getScheme().matches("(?i)" + schemes)
          && url.getPort() <= 65_535) {
        return url;
      }
    } catch (URISyntaxException malformed) {
      // Its message would quote the password.
    }
    throw new IllegalArgumentException(expected);
  }

  public static Function<String, String> matching(String pattern, String expected) {
    return text -> {
      if (!text.matches(pattern)) {
        throw new IllegalArgumentException(expected);
      }
      return text;
    };
  }

  public static Duration timeOfDay(String text) {
    try {
      return Duration.ofSeconds(Dates.timeOfDay(text).toSeconds() % Duration.ofDays(1).toSeconds());
    } catch (IllegalArgumentException unclear) {
      throw new IllegalArgumentException("a time of day like 06:00", unclear);
    }
  }

  public static ZoneId zone(String text) {
    try {
      return ZoneId.of(
          ZoneId.getAvailableZoneIds().stream()
              .filter(text::equalsIgnoreCase)
              .findFirst()
              .orElse(text));
    } catch (DateTimeException unknown) {
      throw new IllegalArgumentException(
          "a time zone like UTC, Europe/Berlin or America/New_York", unknown);
    }
  }

  /** Like 48000x2, for 16-bit samples. */
  public static PcmFormat rawFormat(String text) {
    java.util.regex.Matcher parts = Pattern.compile("(?i)(\\d{1,6})(?:x(\\d\\d?))?").matcher(text);
    try {
      if (parts.matches()) {
        return PcmFormat.s16(
            Integer.parseInt(parts.group(1)),
            Integer.parseInt(Objects.requireNonNullElse(parts.group(2), "1")));
      }
    } catch (IllegalArgumentException outOfRange) {
      // It is refused below.
    }
    throw new IllegalArgumentException(
        "a sample rate from 8000 to 192000, and the channels if there are several, like 48000x2");
  }

  public static Charset codePage(String text) {
    try {
      return Charset.forName(text);
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException("a code page like windows-1250", unknown);
    }
  }

  /** A date with an optional time and offset. The caller supplies the time zone. */
  public static Dates.Stamp stamp(String text) {
    try {
      return Dates.among(List.of(), null, "dateOrder").parse(text);
    } catch (IllegalArgumentException unclear) {
      throw new IllegalArgumentException("a time like 2026-01-05T06:00:00Z", unclear);
    }
  }

  /** Sums parts like "1h30m". */
  private static long amount(String text, Map<String, Long> units, String expected) {
    String lower = text.toLowerCase(Locale.ROOT);
    List<MatchResult> parts = AMOUNT.matcher(lower).results().toList();
    if (parts.isEmpty()
        || !AMOUNT.matcher(lower).replaceAll("").isEmpty()
        || !parts.stream()
            .allMatch(
                part ->
                    units.containsKey(part.group(2)) && !part.group(1).matches("\\d+,\\d{3}"))) {
      throw new IllegalArgumentException(expected);
    }
    return Math.round(
        parts.stream()
            .mapToDouble(
                part ->
                    Double.parseDouble(part.group(1).replace(',', '.'))
                        * Objects.requireNonNull(units.get(part.group(2))))
            .sum());
  }
}
