package io.spotwatch.web.alert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.net.Http;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Certificates;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Origin.Answer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;
import org.subethamail.smtp.server.SMTPServer;

/** Chat services' bodies, and real HTTP and SMTP servers on loopback with their certificates. */
class DestinationsTest {
  /** Loopback, under a name that is not taken for this host's. */
  private static final String ELSEWHERE = "[::ffff:127.0.0.1]";

  private static final Http PLAIN = new Http(Map.of());
  private static final Alert ALERT =
      Alert.test(Bus.START)
          .withText("Spotwatch: <!channel> @everyone is down\n*a*_b ``` & " + "é".repeat(9000));

  @TempDir static Path folder;
  private static Certificates certificate;
  private static Http trusting;

  private final List<String> taken = new CopyOnWriteArrayList<>();
  private SMTPServer smtp;

  @BeforeAll
  static void issue() throws Exception {
    certificate = Certificates.issue(folder, "mail", "dns:localhost,ip:127.0.0.1");
    trusting = new Http(Map.of("SSL_CERT_FILE", certificate.pem().toString()));
  }

  @AfterEach
  void stop() {
    if (smtp != null) {
      smtp.stop();
    }
  }

  private Answer take(Origin.Request request) throws IOException {
    taken.add(new String(request.exchange().getRequestBody().readAllBytes(), UTF_8));
    return Answer.status(202);
  }

  private JsonNode sentAs(WebhookFormat format) throws IOException {
    try (Origin origin = new Origin(this::take)) {
      new Webhook(URI.create(origin.url("/hook")), null, format).send(ALERT, PLAIN);
    }
    return Json.read(taken.remove(0), JsonNode.class);
  }

  @ParameterizedTest
  @CsvSource({
    "https://hooks.slack.com/services/T/B/x,SLACK",
    "https://discord.com/api/webhooks/1/x,DISCORD",
    "https://canary.discordapp.com/api/webhooks/1/x/slack,SLACK",
    "https://prod-12.westeurope.logic.azure.com:443/workflows/x?sig=y,TEAMS",
    "https://default1.2a.environment.api.powerplatform.com/powerautomate/x,TEAMS",
    "https://chat.example/hooks/abcdefghijklmnopqrstuvwxyz,MATTERMOST",
    "https://notdiscord.com/hooks/billing,JSON"
  })
  void theAddressShowsTheService(URI url, WebhookFormat format) {
    assertThat(WebhookFormat.of(url)).isEqualTo(format);
  }

  @Test
  void eachServiceGetsItsOwnBodyWithinItsLimitAndWithNoMarkup() throws IOException {
    assertThat(sentAs(WebhookFormat.JSON).get("type").asText()).isEqualTo("alert");
    assertThat(sentAs(WebhookFormat.SLACK).get("text").asText())
        .startsWith("Spotwatch: &lt;!channel&gt;");
    JsonNode mattermost = sentAs(WebhookFormat.MATTERMOST);
    assertThat(mattermost.fieldNames()).toIterable().containsExactly("text");
    assertThat(mattermost.get("text").asText())
        .matches("```\n[^`]*\n```")
        .doesNotContain("<!channel>");
    JsonNode discord = sentAs(WebhookFormat.DISCORD);
    assertThat(discord.get("content").asText()).hasSize(2000).endsWith("…\n```");
    assertThat(discord.at("/allowed_mentions/parse").toString()).isEqualTo("[]");
    JsonNode teams = sentAs(WebhookFormat.TEAMS);
    assertThat(teams.get("type").asText()).isEqualTo("message");
    assertThat(teams.at("/attachments/0/contentType").asText())
        .isEqualTo("application/vnd.microsoft.card.adaptive");
    assertThat(teams.at("/attachments/0/content/type").asText()).isEqualTo("AdaptiveCard");
    assertThat(teams.at("/attachments/0/content/body/0/inlines/0/text").asText())
        .isEqualTo("Spotwatch: <!channel> @everyone is down");
    assertThat(teams.toString().getBytes(UTF_8).length).isLessThan(28_000);
  }

  @Test
  void aTeamsConnectorThatFailsWithStatus200HasNotBeenSentTo() throws IOException {
    try (Origin origin =
        new Origin(request -> Answer.of("Webhook message delivery failed with error: 429"))) {
      Webhook teams =
          new Webhook(
              URI.create(origin.url("/" + "x".repeat(40) + "abc")), null, WebhookFormat.TEAMS);

      assertThatThrownBy(() -> teams.send(ALERT, PLAIN))
          .hasMessageEndingWith("/…abc answered: Webhook message delivery failed with error: 429");
    }
  }

  @Test
  void aRefusalIsToldInItsOwnWordsLessTheAddressAndARedirectIsOne() throws IOException {
    try (Origin origin =
        new Origin(
            request ->
                request.name().equals("moved")
                    ? Answer.redirect("/")
                    : new Answer(
                        400,
                        ("Invalid\npost type at " + request.path()).getBytes(UTF_8),
                        Map.of()))) {
      assertThatThrownBy(
              () ->
                  new Webhook(
                          URI.create(origin.url("/hooks/very-secret-token")),
                          null,
                          WebhookFormat.JSON)
                      .send(ALERT, PLAIN))
          .hasMessageContaining("answered 400: Invalid post type at /hooks/***;");
      assertThatThrownBy(
              () ->
                  new Webhook(URI.create(origin.url("/moved")), null, WebhookFormat.JSON)
                      .send(ALERT, PLAIN))
          .hasMessageContaining("answered 302");
    }
  }

  @Test
  void aWebhookTakesTheStreamsAuthoritiesAndProxy() throws IOException {
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8);
    server.setHttpsConfigurator(new HttpsConfigurator(certificate.server()));
    try (Origin secure = new Origin(server, this::take);
        Origin proxy = new Origin(this::take)) {
      Webhook webhook =
          new Webhook(URI.create("https://localhost:" + secure.port()), null, WebhookFormat.JSON);

      assertThatThrownBy(() -> webhook.send(ALERT, PLAIN)).hasMessageContaining("is not trusted");
      webhook.send(ALERT, trusting);
      new Webhook(URI.create("http://chat.invalid/hook"), null, WebhookFormat.JSON)
          .send(ALERT, new Http(Map.of("http_proxy", proxy.url(""))));

      assertThat(taken).hasSize(2);
    }
  }

  private Mailbox mailbox(String start, UnaryOperator<SMTPServer.Builder> kind) {
    smtp =
        kind.apply(SMTPServer.port(0).bindAddress(InetAddress.getLoopbackAddress()))
            .authenticationHandlerFactory(
                new EasyAuthenticationHandlerFactory(
                    (user, password, context) -> {
                      taken.add(user + ":" + password);
                      if (!password.equals("p@ss")) {
                        throw new LoginFailedException();
                      }
                    }))
            .messageHandler((context, from, to, data) -> taken.add(to))
            .build();
    smtp.start();
    return new Mailbox(
        "to@example.com", "from@example.com", URI.create(start + ":" + smtp.getPortAllocated()));
  }

  private static SMTPServer.Builder insistingOnTls(SMTPServer.Builder server) {
    return server.requireTLS().enableTLS().startTlsSocketFactory(certificate.server());
  }

  @ParameterizedTest
  @CsvSource({"127.0.0.1", ELSEWHERE})
  void aRelayWithItsOwnCertificateGetsMailThatNeedsNoPassword(String host) throws IOException {
    mailbox("smtp://" + host, DestinationsTest::insistingOnTls).send(ALERT, PLAIN);

    assertThat(taken).containsExactly("to@example.com");
  }

  @Test
  void aPasswordGoesOverStartTlsToThisHost() throws IOException {
    mailbox("smtp://me:p%40ss@localhost", server -> insistingOnTls(server).requireAuth(true))
        .send(ALERT, trusting);

    assertThat(taken).containsExactly("me:p@ss", "to@example.com");
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void aPasswordLeavesThisHostOnlyForAServerThatIsVerified(boolean offersTls) {
    Mailbox mailbox =
        mailbox(
            "smtp://me:p%40ss@" + ELSEWHERE, server -> offersTls ? insistingOnTls(server) : server);

    assertThatThrownBy(() -> mailbox.send(ALERT, PLAIN)).isInstanceOf(IOException.class);
    assertThat(taken).isEmpty();
  }

  @Test
  void smtpsIsVerifiedByTheStreamsAuthorities() throws IOException {
    Mailbox mailbox =
        mailbox(
            "smtps://me:p%40ss@localhost",
            server -> server.serverSocketFactory(certificate.server()));

    assertThatThrownBy(() -> mailbox.send(ALERT, PLAIN)).isInstanceOf(IOException.class);
    assertThat(taken).isEmpty();
    mailbox.send(ALERT, trusting);
    assertThat(taken).containsExactly("me:p@ss", "to@example.com");
  }
}
