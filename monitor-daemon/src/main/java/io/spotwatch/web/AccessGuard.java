package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Objects;
import java.util.Set;

/**
 * Decides who may ask. Programs send the token as a bearer token; browsers are asked for it as a
 * password, which they then send with every page, request and clip.
 */
final class AccessGuard {
  private static final Set<String> OPEN_PATHS = Set.of("/healthz", "/readyz");
  private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS");

  private final HttpSettings settings;

  AccessGuard(HttpSettings settings) {
    this.settings = settings;
  }

  void check(Context request) {
    request.header("X-Content-Type-Options", "nosniff");
    request.header("Referrer-Policy", "same-origin");
    request.header(
        "Content-Security-Policy",
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'");
    if (OPEN_PATHS.contains(request.path())) {
      return;
    }
    String host = Objects.requireNonNullElse(request.header("Host"), "");
    if (!isOurName(host.replaceFirst(":\\d+$", ""))) {
      throw new HttpResponseException(
          403, "This daemon does not answer to that host name; add it to http.hosts");
    }
    if (settings.token() != null
        && !MessageDigest.isEqual(settings.token().getBytes(UTF_8), offeredToken(request))) {
      request.header(
          "WWW-Authenticate",
          "Basic realm=\"Spotwatch: any user name, and the token as the password\"");
      throw new HttpResponseException(
          401, "The token is missing or wrong; send it as \"Authorization: Bearer TOKEN\"");
    }
    if (!SAFE_METHODS.contains(request.method().name()) && isCrossSite(request, host)) {
      throw new HttpResponseException(403, "Changes are not accepted from other sites");
    }
  }

  /**
   * A foreign name that leads here is a web page rebinding its DNS to reach the daemon. A daemon
   * open to the network has its token against that, and names that it cannot know unless told.
   */
  private boolean isOurName(String name) {
    return HttpSettings.isLoopback(name)
        || name.matches("[\\d.]+|\\[[\\p{XDigit}:.]+]")
        || name.equalsIgnoreCase(settings.bind())
        || settings.hosts().stream().anyMatch(name::equalsIgnoreCase)
        || (settings.hosts().isEmpty() && !HttpSettings.isLoopback(settings.bind()));
  }

  /** Browsers say where a request comes from; programs say nothing, and are no such threat. */
  private static boolean isCrossSite(Context request, String host) {
    String site = request.header("Sec-Fetch-Site");
    String origin = request.header("Origin");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    return origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host);
  }

  private static byte[] offeredToken(Context request) {
    String[] parts = Objects.requireNonNullElse(request.header("Authorization"), "").split(" +", 2);
    String token = parts.length == 2 && parts[0].equalsIgnoreCase("Bearer") ? parts[1] : "";
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
      try {
        token = new String(Base64.getDecoder().decode(parts[1]), UTF_8).replaceFirst("^[^:]*:", "");
      } catch (IllegalArgumentException malformed) {
        token = "";
      }
    }
    return token.getBytes(UTF_8);
  }
}
