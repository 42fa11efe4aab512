package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.access.Caller;
import io.spotwatch.access.Role;
import io.spotwatch.access.Tokens;
import io.spotwatch.io.InputException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.slf4j.LoggerFactory;

/**
 * Decides who may ask. Programs send the token as a bearer token; browsers are asked for it as a
 * password, which they then send with every page, request and clip.
 */
final class AccessGuard {
  private static final Set<String> OPEN_PATHS = Set.of("/healthz", "/readyz");
  private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS");

  private static final String CALLER = "caller";
  private static final String STILL_VALID = "stillValid";

  private final HttpSettings settings;

  private final Tokens tokens;

  AccessGuard(HttpSettings settings, Tokens tokens) {
    this.tokens = tokens;
    this.settings = settings;
  }

  static Caller callerOf(Context request) {
    return Objects.requireNonNull(request.attribute(CALLER));
  }

  /** For a request that lasts: tells whether its token has not been removed since. */
  static BooleanSupplier validityOf(Context request) {
    return Objects.requireNonNull(request.attribute(STILL_VALID));
  }

  /** Refuses a caller the route that was matched. */
  static void checkRole(Context request) {
    if (OPEN_PATHS.contains(request.path())) {
      return;
    }
    Caller caller = callerOf(request);
    Role needed =
        request.routeRoles().contains(Audience.ADMINS)
            ? Role.ADMIN
            : SAFE_METHODS.contains(request.method().name()) ? Role.VIEWER : Role.OPERATOR;
    if (caller.role().compareTo(needed) < 0) {
      throw new HttpResponseException(
          403, "This needs the role " + needed + ", and the token has " + caller.role());
    }
    if (caller.scope().isLimited() && !request.routeRoles().contains(Audience.CLIENTS)) {
      throw new HttpResponseException(
          403, "This is about every advertiser, and the token is limited to some");
    }
  }

  /**
   * A browser keeps its password until that is refused, so this refuses the caller named by "not".
   */
  static void switchUser(Context request) {
    if (callerOf(request).name().equals(request.queryParam("not"))) {
      throw challenge(
          request, "You are signed out. Load this page again to sign in with another token");
    }
    request.redirect("./");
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
    String token = offeredToken(request);
    Caller caller =
        identify(token)
            .orElseThrow(
                () ->
                    challenge(
                        request,
                        "The token is missing or wrong; send it as \"Authorization: Bearer TOKEN\""));
    request.attribute(CALLER, caller);
    request.attribute(STILL_VALID, (BooleanSupplier) () -> identify(token).isPresent());
    if (!SAFE_METHODS.contains(request.method().name()) && isCrossSite(request, host)) {
      throw new HttpResponseException(403, "Changes are not accepted from other sites");
    }
  }

  private Optional<Caller> identify(String token) {
    boolean isOwner =
        settings.token() == null
            ? !Tokens.resembles(token)
            : MessageDigest.isEqual(settings.token().getBytes(UTF_8), token.getBytes(UTF_8));
    try {
      return isOwner ? Optional.of(Caller.OWNER) : tokens.holderOf(token);
    } catch (InputException unreadable) {
      LoggerFactory.getLogger(AccessGuard.class)
          .error("No named token is accepted: {}", unreadable.getMessage());
      return Optional.empty();
    }
  }

  private static HttpResponseException challenge(Context request, String message) {
    request.header(
        "WWW-Authenticate",
        "Basic realm=\"Spotwatch: any user name, and the token as the password\"");
    return new HttpResponseException(401, message);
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

  private static String offeredToken(Context request) {
    String[] parts = Objects.requireNonNullElse(request.header("Authorization"), "").split(" +", 2);
    String token = parts.length == 2 && parts[0].equalsIgnoreCase("Bearer") ? parts[1] : "";
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
      try {
        token = new String(Base64.getDecoder().decode(parts[1]), UTF_8).replaceFirst("^[^:]*:", "");
      } catch (IllegalArgumentException malformed) {
        token = "";
      }
    }
    return token;
  }
}
