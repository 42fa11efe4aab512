package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.support.Inbox;
import io.spotwatch.support.ObjectServer;
import io.spotwatch.support.PostgresServer;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Daemons on a real PostgreSQL and a real bucket. */
class SharedStoreIT {
  private static final String RADIO =
      "channels: [{id: radio, file: {path: ../radio.wav, start: 2026-01-05T06:00:00Z}}]\n";
  private static final String PERIOD = "from=2026-01-05T06:00:04Z&to=2026-01-05T06:00:11Z";
  private static final String TOKEN = "the-owners-token";

  @TempDir Path folder;

  private static String newSite(PostgresServer database, ObjectServer objects) {
    return PostgresServer.yaml(database.newDatabase(false)) + ObjectServer.yaml(objects.newPlace());
  }

  private Product daemon(String name, String yaml) throws IOException {
    return Product.daemon(folder.resolve(name), ObjectServer.ENVIRONMENT, yaml);
  }

  private Product.Finished run(int status, String name, Object... arguments) throws IOException {
    try (Product command =
        Product.launch(
            Product.LAUNCHER, folder.resolve(name), ObjectServer.ENVIRONMENT, arguments)) {
      return command.awaitExit(status);
    }
  }

  private static HttpRequest.Builder api(Product daemon, String path) {
    return daemon.request("/api/v1" + path).header("Authorization", "Bearer " + TOKEN);
  }

  private static JsonNode get(Product daemon, String path) throws Exception {
    HttpResponse<String> answer = Product.send(api(daemon, path));
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return Json.read(answer.body(), JsonNode.class);
  }

  private static HttpResponse<byte[]> bytes(HttpRequest.Builder request) throws Exception {
    return Product.send(request, HttpResponse.BodyHandlers.ofByteArray());
  }

  private static HttpRequest.Builder with(String method, String body, HttpRequest.Builder request) {
    return request.method(method, HttpRequest.BodyPublishers.ofString(body));
  }

  /** Both airings, each with its clip, and the archive's audio. */
  private void assertHasTheBroadcast(Product daemon) throws Exception {
    Product.eventually()
        .untilAsserted(
            () ->
                assertThat(get(daemon, "/detections").get("items").findValuesAsText("templateId"))
                    .containsExactly("tyres", "coffee"));
    for (JsonNode found : get(daemon, "/detections").get("items")) {
      assertThat(
              Digests.of(
                  bytes(api(daemon, "/detections/" + found.get("id").asText() + "/evidence"))
                      .body()))
          .isEqualTo(found.at("/evidence/sha256").asText());
    }
    Product.eventually()
        .until(() -> bytes(api(daemon, "/channels/radio/audio?" + PERIOD)).statusCode() == 200);
    assertThat(
            Tools.locate(
                Studio.COFFEE,
                Files.write(
                    folder.resolve("heard.wav"),
                    bytes(api(daemon, "/channels/radio/audio?" + PERIOD)).body())))
        .isLessThan(0.1);
  }

  @Test
  void eachDaemonServesTheWholeSiteAndCarriesOnAlone() throws Exception {
    Studio.saveAds(folder.resolve("first"));
    Sound late = Sound.ad(3, 8);
    Studio.BROADCAST.then(late, Studio.song(6)).save(folder.resolve("radio.wav"));
    try (Inbox inbox = new Inbox()) {
      String site =
          newSite(PostgresServer.shared(), ObjectServer.shared())
              + "archive: {}\nhttp: {port: 0, token: "
              + TOKEN
              + "}\nalerts: [{events: [channelDown], after: 1s, webhook: {url: \""
              + inbox.webhook()
              + "\"}}]\n";
      try (Product first = daemon("first", site + "channels: []");
          Product second = daemon("second", site + "channels: []")) {
        assertThat(get(second, "/templates").get("items").findValuesAsText("id"))
            .containsExactly("coffee", "tyres");
        try (Stream<String> events =
            Product.send(
                    api(second, "/events").timeout(Duration.ofSeconds(60)),
                    HttpResponse.BodyHandlers.ofLines())
                .body()) {
          Product.configure(folder.resolve("first"), site + RADIO);
          first.signal("HUP");
          assertThat(events.limit(80))
              .anyMatch(line -> line.contains("\"type\":\"detection\"") && line.contains("coffee"));
        }
        assertHasTheBroadcast(second);
        String coffee = get(second, "/detections?templateId=coffee").at("/items/0/id").asText();
        HttpResponse<byte[]> part =
            bytes(api(second, "/detections/" + coffee + "/evidence").header("Range", "bytes=1-3"));
        assertThat(part.statusCode()).isEqualTo(206);
        assertThat(part.body()).asString(UTF_8).isEqualTo("ggS");

        String cookie =
            Product.send(with("POST", "{\"token\": \"" + TOKEN + "\"}", first.request("/sign-in")))
                .headers()
                .firstValue("Set-Cookie")
                .orElseThrow()
                .replaceAll("^[^=]*|;.*", "");
        assertThat(
                Product.send(
                        second
                            .request("/api/v1/status")
                            .header(
                                "Cookie",
                                "spotwatch-" + URI.create(second.address()).getPort() + cookie))
                    .statusCode())
            .isEqualTo(200);

        SideCalls editors = new SideCalls("editor", 2);
        SideCalls.Call<Integer> edit =
            editors.start(
                () ->
                    Product.send(
                            with(
                                "PATCH",
                                "{\"campaign\": \"Winter\"}",
                                api(first, "/templates/coffee")))
                        .statusCode());
        assertThat(
                Product.send(
                        with(
                            "PATCH", "{\"campaign\": \"Spring\"}", api(second, "/templates/tyres")))
                    .statusCode())
            .isEqualTo(200);
        assertThat(edit.await()).isEqualTo(200);
        assertThat(
                Product.send(
                        api(second, "/templates?name=late.wav")
                            .POST(
                                HttpRequest.BodyPublishers.ofFile(
                                    late.save(folder.resolve("late.wav")))))
                    .statusCode())
            .isEqualTo(201);
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(
                            get(first, "/detections").get("items").findValuesAsText("templateId"))
                        .containsExactly("late", "tyres", "coffee"));
        assertThat(get(first, "/templates").findValuesAsText("campaign"))
            .containsExactly("Winter", "Spring");
        assertThat(
                run(
                        0,
                        "second",
                        "search",
                        "../late.wav",
                        "--config",
                        "spotwatch.yaml",
                        "--format",
                        "jsonl")
                    .out())
            .hasLineCount(1);

        assertThat(
                Product.send(
                        with(
                            "POST",
                            "{\"id\": \"dead\", \"url\": \"http://127.0.0.1:"
                                + Tools.freePort()
                                + "/\"}",
                            api(second, "/stations")))
                    .statusCode())
            .isEqualTo(201);
        Product.eventually()
            .until(() -> inbox.posts.stream().anyMatch(post -> post.body().contains("\"dead\"")));
        first.kill();
        second.awaitLog("takes over: alerts");
        Product.eventually()
            .until(
                () ->
                    get(second, "/channels")
                        .get("items")
                        .valueStream()
                        .anyMatch(
                            channel ->
                                channel.get("id").asText().equals("dead")
                                    && channel.get("local").asBoolean()));
        assertThat(
                Product.send(
                        with(
                            "POST",
                            "{\"action\": \"reject\"}",
                            api(second, "/detections/" + coffee + "/corrections")))
                    .statusCode())
            .isEqualTo(201);
        Product.eventually().until(() -> second.out().contains("\"reject\""));
        assertThat(
                inbox.posts.stream()
                    .filter(post -> post.body().contains("\"dead\""))
                    .map(post -> post.json().get("id"))
                    .distinct())
            .hasSize(1);
        second.stop();
      }
    }
  }

  @Test
  void monitoringGoesOnThroughAnOutageAndARestartInIt() throws Exception {
    Studio.saveAds(folder.resolve("host"));
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    try (PostgresServer database = new PostgresServer("-c fsync=off");
        ObjectServer objects = new ObjectServer()) {
      String site = newSite(database, objects) + "archive: {}\n";
      try (Product first = daemon("host", site + "channels: []")) {
        first.stop();
      }
      database.kill();
      objects.kill();
      try (Product blind = daemon("host", site + RADIO)) {
        blind.awaitLog("tyres aired");
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(blind.get("/api/v1/status").body())
                        .contains("events wait in", "cannot be reached"));
        assertThat(blind.get("/api/v1/detections").statusCode()).isEqualTo(503);
        assertThat(blind.get("/api/v1/channels").statusCode()).isEqualTo(200);
        assertThat(blind.err())
            .doesNotContain(PostgresServer.PASSWORD, ObjectServer.SECRET, "\tat ");
      }
      try (Product back =
          daemon("host", site + "http: {port: 0, token: " + TOKEN + "}\nchannels: []")) {
        database.start();
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(get(back, "/status").path("storageAlarm").asText())
                        .contains("the bucket", "cannot be reached"));
        objects.start();
        assertHasTheBroadcast(back);
        Product.eventually().until(() -> !get(back, "/status").hasNonNull("storageAlarm"));
        assertThat(back.awaitDetections(2))
            .hasSize(2)
            .allMatch(found -> found.evidence().path().startsWith("s3://spotwatch/"));
        back.stop();
      }
    }
  }

  @Test
  void aMistakeIsNamedAtTheStartWithNoSecret() throws Exception {
    String database = PostgresServer.yaml(PostgresServer.shared().newDatabase(true));
    String objects = ObjectServer.yaml(ObjectServer.shared().newPlace());
    Map<String, String> mistakes =
        Map.of(
            database.replace("7f3a", "7f3b") + objects,
            "password authentication failed",
            database.replaceFirst(":\\d+/(\\w+)", ":" + Tools.freePort() + "/$1?password=pg-secret")
                + objects,
            "cannot be reached",
            database + objects.replace("bucket: spotwatch", "bucket: other"),
            "does not exist",
            database + ObjectServer.yaml(ObjectServer.shared().newPlace()),
            "is not the one that holds",
            PostgresServer.yaml(PostgresServer.shared().newDatabase(true)) + objects,
            "belongs to another database",
            database,
            "audio is in a bucket");
    Studio.saveAds(folder.resolve("host"));
    try (Product daemon = daemon("host", database + objects + "channels: []")) {
      daemon.stop();
    }

    for (Map.Entry<String, String> mistake : mistakes.entrySet()) {
      Product.configure(folder.resolve("host"), mistake.getKey() + "channels: []");
      assertThat(run(2, "host", "run", "--config", "spotwatch.yaml").err())
          .contains(mistake.getValue())
          .doesNotContain("secret-", "pg-secret");
    }
  }

  @Test
  void aBackupMovesASiteToTheServersAndBack() throws Exception {
    Studio.saveAds(folder.resolve("small"));
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    String console = "archive: {}\nhttp: {port: 0, token: " + TOKEN + "}\n";
    String large =
        console + newSite(PostgresServer.shared(), ObjectServer.shared()) + "channels: []";
    JsonNode airings;
    try (Product small = daemon("small", console + RADIO)) {
      assertHasTheBroadcast(small);
      assertThat(
              Product.send(
                      with(
                          "POST",
                          "line,station,isci,date,from,to,spots\n1,radio,coffee,2026-01-05,06:00,06:03,1\n",
                          api(small, "/orders?name=order.csv&zone=UTC")))
                  .statusCode())
          .isEqualTo(201);
      airings = get(small, "/detections");
      run(0, "small", "backup", "--config", "spotwatch.yaml", "-o", "../first.tar");
    }
    Product.configure(folder.resolve("large"), large);
    byte[] damaged = Files.readAllBytes(folder.resolve("first.tar"));
    damaged[damaged.length / 3] ^= 1;
    Files.write(folder.resolve("damaged.tar"), damaged);
    assertThat(run(2, "large", "restore", "--config", "spotwatch.yaml", "../damaged.tar").err())
        .contains("the backup is damaged");
    run(0, "large", "restore", "--config", "spotwatch.yaml", "../first.tar");
    assertThat(run(2, "large", "restore", "--config", "spotwatch.yaml", "../first.tar").err())
        .contains("is not empty");
    try (Product elsewhere = daemon("elsewhere", large)) {
      assertHasTheBroadcast(elsewhere);
      assertThat(get(elsewhere, "/detections")).isEqualTo(airings);
      assertThat(
              Product.send(
                      with(
                          "POST",
                          "{\"name\": \"desk\", \"role\": \"viewer\"}",
                          api(elsewhere, "/tokens")))
                  .statusCode())
          .isEqualTo(201);
      run(0, "large", "backup", "--config", "spotwatch.yaml", "-o", "../second.tar");
    }
    Product.configure(folder.resolve("again"), console + "channels: []");
    run(0, "again", "restore", "--config", "spotwatch.yaml", "../second.tar");
    try (Product again = daemon("again", console + "channels: []")) {
      assertHasTheBroadcast(again);
      assertThat(get(again, "/detections")).isEqualTo(airings);
      assertThat(get(again, "/tokens").findValuesAsText("name")).containsExactly("desk");
      assertThat(
              get(
                      again,
                      "/orders/"
                          + get(again, "/orders").at("/items/0/id").asText()
                          + "/reconciliation")
                  .at("/items/0/verdict")
                  .asText())
          .isEqualTo("aired");

      Folders.deleteTree(folder.resolve("again/data/evidence"));
      assertThat(
              Product.send(
                      api(again, "/detections/" + airings.at("/items/0/id").asText() + "/evidence"))
                  .body())
          .contains("missing")
          .doesNotContain("retention");
      assertThat(
              run(0, "again", "backup", "--config", "spotwatch.yaml", "-o", "../second.tar").err())
          .contains("is missing from the store");
    }
  }
}
