package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Orders;
import io.spotwatch.support.Product;
import io.spotwatch.support.Proofs;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Walks every route of the OpenAPI document with each role. */
class AccessIT {
  private static final List<String> ROLES = List.of("client", "viewer", "operator", "admin");
  private static final String OWNER = "the-owners-token";

  /** Whatever is the other advertiser's, or the firm's own, has this in it. */
  private static final String RIVAL = "rival";

  private static int closedPort;

  @TempDir static Path folder;
  private static Product daemon;
  private static final Map<String, String> TOKENS = new HashMap<>(Map.of("owner", OWNER));
  private static final Map<String, String> OWN_IDS =
      new HashMap<>(Map.of("templates", "own-ad", "channels", "radio"));
  private static final Map<String, String> RIVAL_IDS =
      new HashMap<>(Map.of("templates", "rival-ad", "channels", "radio"));
  private static final List<String> SECRETS = new ArrayList<>(List.of(RIVAL, "our margin"));

  @BeforeAll
  static void serve() throws Exception {
    closedPort = EmbeddedBroker.freePort(0);
    SECRETS.add(":" + closedPort);
    // The two ads share a passage, which also airs alone.
    Sound shared = Sound.ad(70, 6);
    Sound own = Studio.COFFEE.then(shared).then(Sound.ad(71, 4));
    Sound rival = Sound.ad(72, 6).then(shared).then(Sound.ad(73, 4));
    own.save(folder.resolve("ads/rival-pitch/cut.wav"));
    rival.save(folder.resolve("ads/rival-ad.wav"));
    Files.writeString(folder.resolve("ads/rival-broken.wav"), "not audio");
    Files.writeString(
        folder.resolve("ads/templates.csv"),
        """
        file,id,advertiser,title,Rival column,Our margin
        rival-pitch/cut.wav,own-ad,Bean There,Ours,1,rival 40 %
        rival-ad.wav,,Rival Ltd,Rival title,,
        """);
    Sound.speech(81, 4)
        .then(own, Sound.speech(82, 9), rival, Sound.speech(83, 9), shared, Sound.speech(84, 25))
        .save(folder.resolve("monday.wav"));
    daemon =
        Product.daemon(
            folder,
            "http: {port: 0, token: "
                + OWNER
                + "}\ntimeZone: UTC\ndiscovery: {}\nchannels: [{id: radio, file: {path: monday.wav, start: 2026-01-05T06:00:00Z}}, "
                + brokenChannels()
                + "]");
    for (String role : ROLES) {
      List<String> rights =
          role.equals("client")
              ? List.of("--role", "viewer", "--advertiser", "bean there")
              : List.of("--role", role);
      TOKENS.put(
          role,
          Product.run(
                  0,
                  folder,
                  Stream.concat(
                          Stream.of("tokens", "add", role, "--config", "spotwatch.yaml"),
                          rights.stream())
                      .toArray())
              .out()
              .strip());
    }
    for (Detection found : daemon.awaitDetections(3)) {
      (found.templateId().equals("own-ad") ? OWN_IDS : RIVAL_IDS)
          .putIfAbsent("detections", found.id());
      if (!found.templateId().equals("own-ad")) {
        SECRETS.addAll(List.of(found.id(), found.evidence().sha256()));
      }
    }
    String header =
        "line,channel,creative,startDate,from,to,count,Rival's remarks\n1,radio,own-ad,2026-01-05,06:00,06:01,3,except rival\n";
    SECRETS.add(folder.getFileName().toString());
    byte[] ownSheet =
        Orders.workbook(
            book -> {
              Orders.tab(
                  book,
                  "Rival pays more",
                  "channel|creative|startDate|from|to|count|Rival's remarks",
                  "radio|own-ad|2026-01-05|06:00|06:01|3|except rival");
              Orders.tab(book, "Rival's terms", "rival");
            });
    OWN_IDS.put(
        "orders",
        json(Product.send(
                daemon
                    .request("/api/v1/orders?name=for-rival-eyes.xlsx")
                    .header("Authorization", "Bearer " + OWNER)
                    .POST(HttpRequest.BodyPublishers.ofByteArray(ownSheet)),
                HttpResponse.BodyHandlers.ofByteArray()))
            .get("id")
            .asText());
    RIVAL_IDS.put(
        "orders",
        json(ask(
                "owner",
                "POST",
                "/api/v1/orders?name=with-rival.csv",
                header + "2,radio,rival-ad,2026-01-05,06:00,06:01,1,x\n"))
            .get("id")
            .asText());
    SECRETS.add(RIVAL_IDS.get("orders"));
    String log =
        "Station,Date,Time,ISCI,Rival's remarks\nradio,2026-01-05,06:00:01,own-ad,rival\nradio,2026-01-05,06:00:15,own-ad,rival\n";
    OWN_IDS.put(
        "logs",
        json(ask("owner", "POST", "/api/v1/logs?name=for-rival-eyes.csv", log)).get("id").asText());
    RIVAL_IDS.put(
        "logs",
        json(ask(
                "owner",
                "POST",
                "/api/v1/logs?name=with-rival.csv",
                log + "radio,2026-01-05,06:00:15,rival-ad,x\n"))
            .get("id")
            .asText());
    SECRETS.add(RIVAL_IDS.get("logs"));
  }

  /** Their reasons for being down name a file and an address. */
  private static String brokenChannels() {
    return "{id: gone, file: rival-missing.wav}, {id: down, url: 'http://127.0.0.1:"
        + closedPort
        + "/rival'}";
  }

  @AfterAll
  static void stop() throws IOException {
    daemon.close();
  }

  private static HttpResponse<byte[]> ask(String role, String method, String path, String body)
      throws Exception {
    return Product.send(
        daemon
            .request(path)
            .header("Authorization", "Bearer " + TOKENS.getOrDefault(role, role))
            .method(method, HttpRequest.BodyPublishers.ofString(body)),
        HttpResponse.BodyHandlers.ofByteArray());
  }

  private static JsonNode json(HttpResponse<byte[]> answer) {
    assertThat(answer.statusCode()).as(new String(answer.body(), UTF_8)).isLessThan(300);
    return Json.read(new String(answer.body(), UTF_8), JsonNode.class);
  }

  /**
   * Each operation's least role, by "METHOD /path". The event stream never ends, and has its own
   * test.
   */
  private static Map<String, String> operations() throws Exception {
    Map<String, String> roles = new TreeMap<>(Map.of("GET /metrics", "viewer"));
    json(ask("owner", "GET", "/api/v1/openapi.json", ""))
        .get("paths")
        .properties()
        .forEach(
            path ->
                path.getValue()
                    .properties()
                    .forEach(
                        method ->
                            roles.put(
                                method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey(),
                                method.getValue().get("x-role").asText())));
    roles.remove("GET /api/v1/events");
    return roles;
  }

  @Test
  void eachRouteTakesExactlyTheRolesThatTheDocumentSays() throws Exception {
    for (Map.Entry<String, String> operation : operations().entrySet()) {
      String[] words = operation.getKey().replace("{id}", "nothing").split(" ", -1);
      assertThat(ask("sw_unknown", words[0], words[1], "").statusCode())
          .as(operation.getKey())
          .isEqualTo(401);
      for (String role : ROLES) {
        assertThat(ask(role, words[0], words[1], "").statusCode() == 403)
            .as(role + " refused " + operation.getKey())
            .isEqualTo(ROLES.indexOf(role) < ROLES.indexOf(operation.getValue()));
      }
    }
  }

  @Test
  void noRouteTellsAClientAnythingOfAnotherAdvertiser() throws Exception {
    List<String> queries =
        new ArrayList<>(
            List.of(
                "",
                "advertiser=Rival%20Ltd",
                "advertiser=Riv",
                "templateId=rival-ad",
                "templateId=RIVAL-AD",
                "templateId=riv",
                "original=true",
                "by=ad",
                "ownAdvertisers=false",
                "from=2026-01-05T06:00&to=2026-01-05T06:01"));
    Stream.of(DocumentFormat.values())
        .forEach(format -> queries.add("format=" + format.name().toLowerCase(Locale.ROOT)));
    Set<String> answerTheClient = new TreeSet<>();
    Set<String> tellTheOwner = new TreeSet<>();
    for (String operation :
        operations().keySet().stream().filter(one -> one.startsWith("GET")).toList()) {
      for (Map<String, String> ids :
          operation.contains("{id}") ? List.of(OWN_IDS, RIVAL_IDS) : List.of(OWN_IDS)) {
        String kind = operation.replaceAll(".*/v1/(\\w+).*", "$1");
        String path = operation.substring(4).replace("{id}", ids.getOrDefault(kind, "nothing"));
        for (String query : queries) {
          HttpResponse<byte[]> answer = ask("client", "GET", path + "?" + query, "");
          if (answer.statusCode() == 200) {
            answerTheClient.add(kind);
          }
          // A name that the client typed may be said back to it.
          String text =
              (answer.headers().map() + Proofs.text(answer.body()))
                  .toLowerCase(Locale.ROOT)
                  .replace("arrival", "");
          assertThat(
                  query.matches("(?i).*rival.*")
                      ? text.replace(
                          query.replaceAll(".*=", "").replace("%20", " ").toLowerCase(Locale.ROOT),
                          "")
                      : text)
              .as(path + "?" + query)
              .doesNotContain(SECRETS);
          if (ids.equals(RIVAL_IDS) && !kind.equals("channels")) {
            assertThat(answer.statusCode()).as(path).isIn(400, 403, 404);
          }
        }
        if (Proofs.text(ask("owner", "GET", path, "").body()).contains(RIVAL)) {
          tellTheOwner.add(kind);
        }
      }
    }

    assertThat(answerTheClient)
        .contains("logs", "detections", "report", "templates", "orders", "channels");
    assertThat(tellTheOwner)
        .as("where there was something to leak")
        .contains("detections", "report", "templates", "orders", "channels", "review");
    assertThat(json(ask("client", "GET", "/api/v1/detections", "")).findValuesAsText("advertiser"))
        .isNotEmpty()
        .containsOnly("Bean There");
    assertThat(
            json(ask(
                    "client",
                    "GET",
                    "/api/v1/orders/" + OWN_IDS.get("orders") + "/reconciliation",
                    ""))
                .get("channels"))
        .isEqualTo(
            json(ask(
                    "owner",
                    "GET",
                    "/api/v1/orders/" + OWN_IDS.get("orders") + "/reconciliation",
                    ""))
                .get("channels"));
    assertThat(Proofs.unzip(ask("client", "GET", "/api/v1/report?format=zip", "").body()).keySet())
        .contains("clips/radio_2026-01-05_" + startOfOwn() + "_own-ad.ogg");
  }

  @Test
  void aQuestionThatIsNotUnderstoodIsRefusedAndNotAnsweredOtherwise() throws Exception {
    for (String query : List.of("category=Auto", "Channel=radio", "channel=a&channel=b")) {
      assertThat(ask("viewer", "GET", "/api/v1/detections?" + query, "").statusCode())
          .isEqualTo(400);
    }
    assertThat(
            ask("owner", "POST", "/api/v1/orders/preview?name=a.csv&format=csv", "no,order")
                .statusCode())
        .isEqualTo(400);
  }

  private static String startOfOwn() {
    return daemon.detections().get(0).start().toString().substring(11, 19).replace(':', '-');
  }

  @Test
  void aClientsEventsAreItsOwnAndEndWithItsToken() throws Exception {
    Path other = Files.createDirectories(folder.resolve("events"));
    String yaml = "templates: ../ads\nchannels: ";
    try (Product second = Product.daemon(other, yaml + "[]")) {
      String token =
          Product.run(
                  0,
                  other,
                  "tokens",
                  "add",
                  "c",
                  "--role",
                  "viewer",
                  "--advertiser",
                  "Bean There",
                  "-c",
                  "spotwatch.yaml")
              .out()
              .strip();
      try (InputStream stream =
          Product.send(
                  second.request("/api/v1/events").header("Authorization", "Bearer " + token),
                  HttpResponse.BodyHandlers.ofInputStream())
              .body()) {
        Product.configure(
            other,
            yaml
                + "[{id: radio, file: {path: ../monday.wav, start: 2026-01-05T06:00:00Z}}, "
                + brokenChannels()
                + "]");
        second.signal("HUP");
        second.awaitDetections(3);
        assertThat(Product.run(0, other, "tokens", "list", "-c", "spotwatch.yaml").out())
            .contains("Bean There")
            .doesNotContain(token);
        assertThat(
                Stores.jdbi(other.resolve("data"))
                    .<String, RuntimeException>withHandle(
                        handle ->
                            handle.select("SELECT json FROM tokens").mapTo(String.class).one()))
            .doesNotContain(token.substring(3));
        Product.run(0, other, "tokens", "remove", "c", "-c", "spotwatch.yaml");

        assertThat(new String(stream.readAllBytes(), UTF_8))
            .contains("own-ad", "channelState")
            .doesNotContainPattern("(?<!ar)" + RIVAL)
            .doesNotContain("started", ":" + closedPort);
      }
      assertThat(
              Product.send(
                      second.request("/api/v1/status").header("Authorization", "Bearer " + token))
                  .statusCode())
          .isEqualTo(401);
      assertThat(second.get("/api/v1/stations").statusCode())
          .as("loopback with no token")
          .isEqualTo(200);
    }
  }
}
