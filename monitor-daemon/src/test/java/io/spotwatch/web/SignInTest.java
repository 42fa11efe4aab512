package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Sessions;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SignInTest {
  private static final String OWNER = "the-owners-token";

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(Bus.START);
  private WebServer server;

  private void serve(String token, String... hosts) throws IOException {
    HttpSettings settings = new HttpSettings("127.0.0.1", 0, token, List.of(hosts));
    server =
        new WebServer(
            settings,
            new Tokens(new Shelves(StoreSettings.in(folder))),
            clock,
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT),
            Optional::empty,
            config -> {
              new TokenRoutes(new Tokens(new Shelves(StoreSettings.in(folder))), settings, clock)
                  .routes()
                  .forEach(route -> route.addTo(config.routes));
              config.routes.get(
                  "/full",
                  request -> {
                    throw new IOException("No space left on device");
                  });
            });
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private HttpResponse<String> ask(String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(server.address() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    return Product.send(headers.length == 0 ? request : request.headers(headers));
  }

  private int status(String... headers) throws Exception {
    return ask("GET", "metrics", "", headers).statusCode();
  }

  private int bearer(String token) throws Exception {
    return status("Authorization", "Bearer " + token);
  }

  private HttpResponse<String> signIn(String token) throws Exception {
    return ask("POST", "sign-in", "{\"token\": \" " + token + " \"}");
  }

  private String sessionOf(String token) throws Exception {
    String cookie = signIn(token).headers().firstValue("Set-Cookie").orElseThrow();
    assertThat(cookie).contains("HttpOnly", "SameSite=Strict").doesNotContain(token);
    return cookie.replaceFirst(";.*", "");
  }

  private String addViewer() throws IOException {
    return new Tokens(new Shelves(StoreSettings.in(folder)))
        .add(new Caller("desk", Role.VIEWER, List.of()), clock.now());
  }

  @Test
  void noTokenIsNeededUntilThereIsOneButAWrongOneIsAlwaysRefused() throws Exception {
    serve(null);
    assertThat(List.of(status(), bearer("wrong"), status("X-Forwarded-For", "192.0.2.1")))
        .containsExactly(200, 401, 401);

    String token = addViewer();

    String basic = Base64.getEncoder().encodeToString(("anyone:" + token).getBytes(UTF_8));
    assertThat(
            List.of(
                status(),
                bearer("wrong"),
                bearer(token),
                status("Authorization", "Basic " + basic)))
        .containsExactly(401, 401, 200, 200);
    assertThat(Files.getPosixFilePermissions(folder.resolve("spotwatch.db")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    Stores.execute(folder, "UPDATE tokens SET json = '{'");
    assertThat(status()).isEqualTo(401);
  }

  @Test
  void behindAProxyATokenIsNeeded() throws Exception {
    serve(null, "ads.example");

    assertThat(status()).isEqualTo(401);
    assertThat(ask("GET", "healthz", "").statusCode()).isEqualTo(200);
  }

  @Test
  void aSessionServesOnlyThisSiteAndEndsWithSigningOutItsTokenOrItsTime() throws Exception {
    serve(OWNER);
    String token = addViewer();
    String first = sessionOf(token);
    String second = sessionOf(token);
    String owners = sessionOf(OWNER);

    assertThat(status("Cookie", first, "Sec-Fetch-Site", "same-origin")).isEqualTo(200);
    assertThat(status("Cookie", first, "Sec-Fetch-Site", "same-site")).isEqualTo(401);
    assertThat(status("Cookie", first, "Origin", "http://other.example")).isEqualTo(401);
    ask("POST", "sign-out", "", "Cookie", first);
    assertThat(List.of(status("Cookie", first), status("Cookie", second)))
        .containsExactly(401, 200);
    ask("DELETE", "api/v1/tokens/desk", "", "Cookie", owners);
    assertThat(List.of(status("Cookie", second), status("Cookie", owners)))
        .containsExactly(401, 200);
    clock.advance(Sessions.LIFETIME);
    assertThat(status("Cookie", owners)).isEqualTo(401);
  }

  @Test
  void guessingIsLimitedAndLocksOutNoNamedTokenOrSession() throws Exception {
    serve(OWNER);
    String token = addViewer();
    String session = sessionOf(OWNER);
    for (int count = 0; count < 20; count++) {
      assertThat(bearer("outdated")).isEqualTo(401);
    }
    for (int count = 1; count < 10; count++) {
      assertThat(count % 2 == 0 ? bearer("guess" + count) : signIn("guess").statusCode())
          .isEqualTo(401);
    }

    assertThat(
            List.of(
                signIn("guess").statusCode(),
                bearer(OWNER),
                bearer(token),
                status("Cookie", session)))
        .containsExactly(429, 429, 200, 200);
    clock.advance(Duration.ofMinutes(1));
    assertThat(bearer(OWNER)).isEqualTo(200);
  }

  @Test
  void theConsoleIsNeverLeftWithoutAnAdmin() throws Exception {
    serve(null);
    String body = "{\"name\": \"chief\", \"role\": \"%s\"}";

    assertThat(ask("POST", "api/v1/tokens", body.formatted("viewer")).statusCode()).isEqualTo(409);
    String token =
        ask("POST", "api/v1/tokens", body.formatted("admin"))
            .body()
            .replaceFirst(".*(sw_\\w+).*", "$1");

    assertThat(ask("DELETE", "api/v1/tokens/chief", "", "Authorization", "Bearer " + token).body())
        .contains("last admin");
    assertThat(ask("GET", "api/v1/tokens", "", "Authorization", "Bearer " + token).body())
        .contains("chief")
        .doesNotContain("sw_", "sha256");
  }

  @Test
  void aFullDiskIsNamedAsTheCause() throws Exception {
    serve(null);

    assertThat(ask("GET", "full", "").body()).contains("disk is full", "make room", "507");
  }
}
