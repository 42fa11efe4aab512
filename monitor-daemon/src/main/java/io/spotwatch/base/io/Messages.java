package io.spotwatch.base.io;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Keeps messages readable. */
public final class Messages {
  private static final int SHOWN = 10;
  private static final int MAX_QUOTED_LENGTH = 100;
  private static final Pattern LINE_BREAKS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]+");

  private Messages() {}

  /** The first few, and a line that counts the rest. */
  public static List<String> abridged(List<String> messages) {
    return messages.size() <= SHOWN + 1
        ? messages
        : Stream.concat(
                messages.stream().limit(SHOWN),
                Stream.of("and the like of " + (messages.size() - SHOWN) + " more files"))
            .toList();
  }

  /** Like "1 channel" or "2 channels". */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** A user's text on one line, and cut short if it is long. */
  public static String line(String text) {
    String shown =
        text.length() > MAX_QUOTED_LENGTH ? text.substring(0, MAX_QUOTED_LENGTH) + "..." : text;
    return LINE_BREAKS.matcher(shown).replaceAll(" ");
  }

  /** The same, in quotation marks. */
  public static String quote(String text) {
    return "\"" + line(text) + "\"";
  }
}
