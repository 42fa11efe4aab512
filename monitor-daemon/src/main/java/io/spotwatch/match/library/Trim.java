package io.spotwatch.match.library;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a person says that an ad begins and ends in its file. An end left null is detected. */
public record Trim(@Nullable Double startSeconds, @Nullable Double endSeconds) {
  public static final Trim DETECTED = new Trim(null, null);

  private static final Pattern POSITION =
      Pattern.compile(
          "(?:(?:(\\d{1,2}):)?(\\d{1,3}):(?=[0-5]\\d(?:\\D|$)))?(\\d{1,5}(?:[.,]\\d*)?|[.,]\\d+)\\h*(?:s|secs?|seconds?)?",
          Pattern.CASE_INSENSITIVE);

  /**
   * Reads a position in a file: 8, 8.5, 8,5 s, 1:08.5 or 00:01:08.5.
   *
   * @throws IllegalArgumentException if it is none of these
   */
  static double parseSeconds(String text) {
    Matcher position = POSITION.matcher(text.strip());
    if (!position.matches()) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a position in the file; write it in seconds, like 8.5");
    }
    return 3600 * whole(position.group(1))
        + 60 * whole(position.group(2))
        + Double.parseDouble(position.group(3).replace(',', '.'));
  }

  private static int whole(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
