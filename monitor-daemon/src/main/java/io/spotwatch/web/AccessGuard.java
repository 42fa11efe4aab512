package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Budget;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Decides whether a request is served: by where it comes from, its caller's role, and the budget.
 */
record AccessGuard(HttpSettings settings, SignIn signIn, Budget budget) {
  private static final Set<String> HEALTH_PATHS = Set.of("/healthz", "/readyz");

  /** These tell nothing, and so need no token. */
  private static final Pattern OPEN_PATHS =
      Pattern.compile("/|/console/([a-z-]+/)?[a-z-]+\\.[a-z]+|/sign-(in|out)|/healthz|/readyz");

  private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS");

  private static final String CALLER = "caller";
  private static final String STILL_VALID = "stillValid";

  static Caller callerOf(Context request) {
    return Objects.requireNonNull(request.attribute(CALLER));
  }

  static boolean isSignedIn(Context request) {
    return request.attribute(CALLER) != null;
  }

  static boolean isStaff(Context request) {
    return isSignedIn(request) && !callerOf(request).scope().isLimited();
  }

  /** For a request that lasts: tells whether its access has not ended since. */
  static BooleanSupplier validityOf(Context request) {
    return Objects.requireNonNull(request.attribute(STILL_VALID));
  }

  void admit(Context request) {
    request.header("X-Content-Type-Options", "nosniff");
    request.header("Referrer-Policy", "same-origin");
    request.header(
        "Content-Security-Policy",
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'");
    if (HEALTH_PATHS.contains(request.path())) {
      return;
    }
    String host = Objects.requireNonNullElse(request.header("Host"), "");
    if (!isOurName(host.replaceFirst(":\\d+$", ""))) {
      throw new HttpResponseException(
          403, "This daemon does not answer to that host name; add it to http.hosts");
    }
    if (!SAFE_METHODS.contains(request.method().name()) && SignIn.isFromAnotherSite(request)) {
      throw new HttpResponseException(403, "Changes are not accepted from other sites");
    }
    Supplier<Optional<Caller>> asking = signIn.callerOf(request);
    Optional<Caller> caller = asking.get();
    if (caller.isEmpty() && !OPEN_PATHS.matcher(request.path()).matches()) {
      throw new HttpResponseException(
          401, "The token is missing or wrong; send it as \"Authorization: Bearer TOKEN\"");
    }
    caller.ifPresent(known -> request.attribute(CALLER, known));
    request.attribute(STILL_VALID, (BooleanSupplier) () -> asking.get().isPresent());
    Admission.begin(request, budget, caller.map(Caller::name).orElse(""));
  }

  /** Refuses a caller the route that was matched. */
  static void checkRole(Context request) {
    if (OPEN_PATHS.matcher(request.path()).matches()) {
      return;
    }
    Caller caller = callerOf(request);
    Audience audience =
        request.routeRoles().stream().map(Audience.class::cast).findFirst().orElse(Audience.STAFF);
    Role needed = audience.leastRole(SAFE_METHODS.contains(request.method().name()));
    if (caller.role().compareTo(needed) < 0) {
      throw new HttpResponseException(
          403, "This needs the role " + needed + ", and the token has " + caller.role());
    }
    if (caller.scope().isLimited() && audience != Audience.CLIENTS) {
      throw new HttpResponseException(
          403, "This is about every advertiser, and the token is limited to some");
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
}
