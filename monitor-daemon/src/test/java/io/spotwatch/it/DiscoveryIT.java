package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Discovery by the command, and in the daemon. */
class DiscoveryIT {
  private static final Sound SHOES = Sound.ad(101, 15);
  private static final Sound BANK = Sound.ad(102, 10);
  private static final Sound SOFA = Sound.ad(103, 20);

  /** Shoes at 10 s, the known coffee, the bank at 41 s and the sofa at 61 s. */
  private static final Sound FIRST =
      Sound.speech(201, 10)
          .then(
              SHOES,
              Studio.COFFEE,
              Sound.speech(202, 10),
              BANK,
              Sound.speech(203, 10),
              SOFA,
              Sound.speech(204, 15));

  /** The bank at 5 s, the sofa at 25 s, coffee, and shoes at 61 and 86 s. */
  private static final Sound SECOND =
      Sound.speech(205, 5)
          .then(
              BANK,
              Sound.speech(206, 10),
              SOFA,
              Sound.speech(207, 10),
              Studio.COFFEE,
              SHOES,
              Sound.speech(208, 10),
              SHOES,
              Sound.speech(209, 15));

  @TempDir Path folder;

  @BeforeEach
  void prepare() throws IOException {
    Studio.saveAds(folder);
    FIRST.save(folder.resolve("logs/one_2026-01-05_06-00-00.wav"));
    SECOND.save(folder.resolve("logs/two_2026-01-05_07-00-00.wav"));
  }

  private static JsonNode list(Product daemon, String query) throws Exception {
    return Json.read(daemon.get("/api/v1/candidates" + query).body(), JsonNode.class).get("items");
  }

  private static HttpResponse<String> post(Product daemon, String id, String action, String json)
      throws Exception {
    return Product.send(
        daemon
            .request("/api/v1/candidates/" + id + "/" + action)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json)));
  }

  private static String idOfLength(JsonNode candidates, int seconds) {
    return candidates
        .valueStream()
        .filter(one -> Math.round(one.get("seconds").asDouble()) == seconds)
        .findFirst()
        .orElseThrow()
        .get("id")
        .asText();
  }

  @Test
  void whatTheCommandSavesIsALibraryThatFindsEveryAiring() throws Exception {
    List<JsonNode> found =
        Product.run(
                0,
                folder,
                "discover",
                "--templates",
                "ads",
                "--logger",
                "--zone",
                "UTC",
                "logs",
                "--save",
                "new",
                "--format",
                "jsonl")
            .out()
            .lines()
            .map(EventSchema::parse)
            .toList();

    assertThat(found).extracting(one -> one.get("airings").size()).containsExactly(3, 2, 2);
    assertThat(Bus.secondsAfterStart(Instant.parse(found.get(0).at("/airings/0/start").asText())))
        .isCloseTo(10, within(0.3));
    assertThat(
            EventSchema.detections(
                Product.run(0, folder, "scan", "--templates", "new", "logs", "--format", "jsonl")
                    .out()
                    .lines()))
        .hasSize(7)
        .allMatch(Detection::complete);
    assertThat(Product.run(0, folder, "discover", "logs", "--min-airings", "3").out())
        .hasLineCount(2);
    assertThat(Product.run(2, folder, "discover", "logs", "missing.wav").err())
        .contains("missing.wav");
  }

  @Test
  void theDaemonOffersEachAdOnceAndKeepsWhatPeopleDecide() throws Exception {
    String shoes;
    try (Bus bus = new Bus()) {
      String yaml =
          bus.yaml()
              + """
          discovery: {every: 10s}
          timeZone: UTC
          channels:
            - {id: one, file: {path: logs/one_2026-01-05_06-00-00.wav, start: 2026-01-05T06:00:00Z}}
            - {id: two, file: {path: logs/two_2026-01-05_07-00-00.wav, start: 2026-01-05T07:00:00Z}}
          """;
      try (Product daemon = Product.daemon(folder, yaml)) {
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(list(daemon, "").findValuesAsText("airingCount"))
                        .containsExactly("3", "2", "2"));
        JsonNode offered = list(daemon, "");
        shoes = idOfLength(offered, 15);
        String bank = idOfLength(offered, 10);
        assertThat(daemon.metric("spotwatch_discovery_candidates")).isEqualTo(3);
        assertThat(daemon.get("/api/v1/candidates/" + bank + "/audio").statusCode()).isEqualTo(200);

        assertThat(post(daemon, bank, "dismiss", "{}").statusCode()).isEqualTo(200);
        assertThat(post(daemon, bank, "name", "{\"id\": \"late\"}").statusCode()).isEqualTo(409);
        assertThat(post(daemon, shoes, "name", "{\"id\": \"coffee\"}").body())
            .contains("coffee", "error");
        assertThat(post(daemon, shoes, "merge", "{\"into\": \"nothing\"}").statusCode())
            .isEqualTo(400);
        Product.eventually().until(() -> bus.records(bus.topics().candidates()).size() == 3);
        daemon.stop();
      }

      try (Product daemon = Product.daemon(folder, yaml)) {
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(list(daemon, "").findValuesAsText("airingCount"))
                        .containsExactly("3", "2"));
        assertThat(list(daemon, "?state=dismissed")).hasSize(1);
        assertThat(
                post(daemon, shoes, "name", "{\"id\": \"shoes\", \"advertiser\": \"Sole Trader\"}")
                    .statusCode())
            .isEqualTo(200);
        assertThat(
                post(daemon, idOfLength(list(daemon, ""), 20), "merge", "{\"into\": \"tyres\"}")
                    .body())
            .contains("tyres-2");

        assertThat(bus.awaitDetections(7))
            .filteredOn(one -> !one.templateId().equals("coffee"))
            .allMatch(Detection::complete)
            .extracting(Detection::advertiser)
            .containsExactly("Sole Trader", "Zoom", "Zoom", "Sole Trader", "Sole Trader");
        assertThat(bus.awaitDetections(7))
            .filteredOn(one -> one.templateId().equals("tyres-2"))
            .extracting(one -> one.metadata().get("versionOf"))
            .containsExactly("tyres", "tyres");
        assertThat(list(daemon, "")).isEmpty();
        daemon.stop();
      }
      assertThat(bus.records(bus.topics().candidates()))
          .hasSize(3)
          .allSatisfy(
              record ->
                  assertThat(
                          EventSchema.parse(new String(record.value(), UTF_8)).get("id").asText())
                      .isEqualTo(record.key()));
    }

    assertThat(
            Product.run(
                    0,
                    folder,
                    "discover",
                    "--data",
                    "data",
                    "--templates",
                    "ads",
                    "--format",
                    "jsonl")
                .out()
                .lines()
                .map(EventSchema::parse))
        .extracting(one -> Math.round(one.get("seconds").asDouble()))
        .containsExactly(10L);
  }
}
