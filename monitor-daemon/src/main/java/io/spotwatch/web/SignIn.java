package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.security.BasicAuthCredentials;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.FailedTries;
import io.spotwatch.web.access.Sessions;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Finds out who is asking. A program sends its token with each request; a browser trades it for a
 * session's cookie.
 */
final class SignIn {
  record Credentials(String token) {}

  private final HttpSettings settings;
  private final Tokens tokens;
  private final Sessions sessions;
  private final FailedTries failures;

  SignIn(HttpSettings settings, Tokens tokens, Clock clock) {
    this.settings = settings;
    this.tokens = tokens;
    sessions = tokens.sessions(clock);
    failures = new FailedTries(clock);
  }

  void addTo(RoutesConfig routes) {
    routes.post("/sign-in", this::signIn);
    routes.post("/sign-out", this::signOut);
  }

  /** Whose a request is, whenever that is asked, since one that lasts may outlive its token. */
  Supplier<Optional<Caller>> callerOf(Context request) {
    String header = request.header("Authorization");
    if (header != null) {
      String token = tokenIn(request, header);
      // A program that keeps sending one outdated token is not guessing.
      countTry(request, token, Digests.of(token.getBytes(UTF_8)));
      return () -> holderOf(token);
    }
    String session = request.cookie(cookieName(request));
    if (session != null) {
      return isFromAnotherSite(request)
          ? Optional::empty
          : () -> holderOf(sessions.tokenOf(session), true);
    }
    boolean isProxied =
        Stream.of("Forwarded", "X-Forwarded-For", "X-Real-IP")
            .anyMatch(name -> request.header(name) != null);
    return () -> Optional.of(Caller.OWNER).filter(any -> !isProxied && !needsToken());
  }

  /** Browsers say where a request comes from; programs say nothing, and are no such threat. */
  static boolean isFromAnotherSite(Context request) {
    String site = request.header("Sec-Fetch-Site");
    String origin = request.header("Origin");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    return origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(request.header("Host"));
  }

  /** Whether the request came by a session, which can be ended. */
  static boolean hasSession(Context request) {
    return request.header("Authorization") == null && request.cookie(cookieName(request)) != null;
  }

  private void signIn(Context request) throws IOException {
    String token = Bodies.read(request, Credentials.class).token().strip();
    countTry(request, token, new Object());
    Caller holder =
        holderOf(token)
            .orElseThrow(
                () -> new HttpResponseException(401, "This token is wrong, or has been removed"));
    endSession(request);
    setCookie(request, sessions.open(holder, Digests.of(token.getBytes(UTF_8))), Sessions.LIFETIME);
  }

  private void endSession(Context request) throws IOException {
    String session = request.cookie(cookieName(request));
    if (session != null) {
      sessions.close(session);
    }
  }

  private void signOut(Context request) throws IOException {
    endSession(request);
    setCookie(request, "", Duration.ZERO);
    request.header("Clear-Site-Data", "\"cache\"");
  }

  /**
   * A named token cannot be guessed, so it always passes, and nobody can lock its holder out.
   * http.token is a person's choice, so it must wait like a wrong one.
   */
  private void countTry(Context request, String token, Object guess) {
    Optional<Caller> holder = holderOf(token);
    synchronized (failures) {
      if (failures.isBarred(request.ip()) && holder.orElse(Caller.OWNER).equals(Caller.OWNER)) {
        request.header("Retry-After", Long.toString(FailedTries.PERIOD.toSeconds()));
        throw new HttpResponseException(
            429, "Too many wrong tokens have come from this address; try again in a minute");
      }
      if (holder.isEmpty()) {
        failures.add(request.ip(), guess);
      }
    }
  }

  private boolean needsToken() {
    try {
      return settings.token() != null || !settings.hosts().isEmpty() || !tokens.list().isEmpty();
    } catch (InputException | UncheckedIOException unreadable) {
      return true;
    }
  }

  private Optional<Caller> holderOf(String token) {
    return holderOf(Digests.of(token.getBytes(UTF_8))::equals, Tokens.hasForm(token));
  }

  /** Digests are compared, so the time that it takes tells nothing of a token. */
  private Optional<Caller> holderOf(Predicate<String> isItsSha256, boolean mayBeNamed) {
    if (settings.token() != null
        && isItsSha256.test(Digests.of(settings.token().getBytes(UTF_8)))) {
      return Optional.of(Caller.OWNER);
    }
    try {
      return mayBeNamed ? tokens.holderOf(isItsSha256) : Optional.empty();
    } catch (InputException | UncheckedIOException unreadable) {
      LoggerFactory.getLogger(SignIn.class)
          .error("No named token is accepted: {}", unreadable.getMessage());
      return Optional.empty();
    }
  }

  /** With no Path, it holds for the folder of this route, also behind a proxy's prefix. */
  private static void setCookie(Context request, String session, Duration lifetime) {
    boolean isHttps =
        "https".equalsIgnoreCase(request.header("X-Forwarded-Proto"))
            || Objects.requireNonNullElse(request.header("Origin"), "").startsWith("https:");
    request
        .status(204)
        .header(
            "Set-Cookie",
            "%s=%s; Max-Age=%s; HttpOnly; SameSite=Strict%s"
                .formatted(
                    cookieName(request), session, lifetime.toSeconds(), isHttps ? "; Secure" : ""));
  }

  /** Browsers share cookies between ports, and a host may have several daemons. */
  private static String cookieName(Context request) {
    return "spotwatch-" + request.req().getServerPort();
  }

  private static String tokenIn(Context request, String header) {
    return Optional.ofNullable(request.basicAuthCredentials())
        .map(BasicAuthCredentials::getPassword)
        .orElseGet(() -> header.replaceFirst("(?is)^Bearer +|.*", ""));
  }
}
