package io.spotwatch.web;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the daemon listens, and who may ask.
 *
 * @param port 0 for any free one
 * @param token required unless {@code bind} is a loopback address
 * @param hosts further names under which it is reached, as through a proxy
 */
public record HttpSettings(String bind, int port, @Nullable String token, List<String> hosts) {
  public static final HttpSettings DEFAULT = new HttpSettings("127.0.0.1", 8460, null, List.of());

  /** Judged by the text alone: a name that resolves to loopback today may not tomorrow. */
  public static boolean isLoopback(String host) {
    return host.matches("(?i)localhost|127(\\.\\d{1,3}){3}|\\[?::1]?");
  }

  /** Leaves out the token. */
  @Override
  public String toString() {
    return bind + ":" + port;
  }
}
