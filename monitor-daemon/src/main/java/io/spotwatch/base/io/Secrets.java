package io.spotwatch.base.io;

import java.util.regex.Pattern;

/** Keeps credentials out of logs, events and pages. */
public final class Secrets {
  private static final Pattern USER_INFO = Pattern.compile("(?<=://)[^\\s/]*@");
  private static final Pattern QUERY = Pattern.compile("(://[^\\s?]*)\\?\\S*[^\\s:,.']");

  private Secrets() {}

  /** Blanks the user, password and query of every URL in a text. */
  public static String redact(String text) {
    return QUERY.matcher(USER_INFO.matcher(text).replaceAll("***@")).replaceAll("$1?***");
  }
}
