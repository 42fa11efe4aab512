package io.spotwatch.audio.relay;

import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * A server, and the path that is wanted of it.
 *
 * <p>The decoder speaks only plain HTTP, so it is shown https://example.com/a as
 * http://https--.example.com/a. Relative addresses and cookies then work as they would have.
 *
 * @param authority the host, with the port if one was written
 * @param path with the query
 */
record Endpoint(boolean isSecure, String authority, String path) {
  private static final String MARK = "https--.";
  private static final String IPV6_MARK = ".ipv6--";
  private static final Pattern URL = Pattern.compile("(?is)([a-z]+)://(?:[^/?#]*@)?([^/?#]+)(.*)");
  private static final Pattern HOST_AND_PORT = Pattern.compile("^\\[?(.*?)\\]?(?::(\\d{1,5}))?$");

  /** An address at the start of a line, of a quoted attribute or of an XML element. */
  private static final Pattern IN_TEXT =
      Pattern.compile("(?im)(^\\h*|=\"|>\\s*)(https:)?//([^/?#\\s\"<]*@)?(?:\\[([^\\]\\s]+)\\])?");

  /** Reads an address, in its real form or as the decoder was shown it. */
  static Endpoint of(String url) throws IOException {
    java.util.regex.Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw new IOException("\"" + url + "\" is not an address");
    }
    String authority = parts.group(2);
    boolean isMarked = authority.startsWith(MARK);
    authority = authority.substring(isMarked ? MARK.length() : 0);
    int mark = authority.indexOf(IPV6_MARK);
    if (mark > 0) {
      authority =
          "["
              + authority.substring(0, mark).replace('_', ':')
              + "]"
              + authority.substring(mark + IPV6_MARK.length());
    }
    String path = parts.group(3).replaceFirst("#.*", "");
    return new Endpoint(
        isMarked || parts.group(1).toLowerCase(Locale.ROOT).endsWith("s"),
        authority,
        path.startsWith("/") ? path : "/" + path);
  }

  /**
   * A text with its secure addresses as the decoder is to see them.
   *
   * @param cameSecurely whether an address like //host/path is a secure one
   */
  static String disguise(String text, boolean cameSecurely) {
    return IN_TEXT
        .matcher(text)
        .replaceAll(
            found ->
                java.util.regex.Matcher.quoteReplacement(
                    found.group(2) == null && !cameSecurely
                        ? found.group()
                        : found.group(1)
                            + "http://"
                            + Objects.requireNonNullElse(found.group(3), "")
                            + MARK
                            + (found.group(4) == null
                                ? ""
                                : found.group(4).replace(':', '_') + IPV6_MARK)));
  }

  /** A message of the decoder's, with its addresses as they really are. */
  static String reveal(String text) {
    return text.replaceAll("http://([^/\\s]*@)?" + Pattern.quote(MARK), "https://$1");
  }

  String host() {
    return HOST_AND_PORT.matcher(authority).replaceFirst("$1");
  }

  int port() {
    String written = HOST_AND_PORT.matcher(authority).replaceFirst("$2");
    return written.isEmpty() ? (isSecure ? 443 : 80) : Integer.parseInt(written);
  }
}
