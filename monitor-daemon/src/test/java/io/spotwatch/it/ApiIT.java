package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApiIT {
  @TempDir static Path folder;
  private static Product daemon;

  @BeforeAll
  static void scanAndServe() throws IOException {
    Studio.saveAds(folder);
    Studio.BROADCAST.then(Studio.song(31)).save(folder.resolve("monday.wav"));
    for (String channel : List.of("radio 1", "o'brien/2", "radio 1")) {
      Product.run(
          0,
          folder,
          "scan",
          "--templates",
          "ads",
          "--data",
          "data",
          "--start",
          "2026-01-05T06:00:00Z",
          "--channel",
          channel,
          "monday.wav");
    }
    daemon = Product.daemon(folder, "timeZone: Europe/Berlin\nchannels: []");
  }

  @AfterAll
  static void stop() throws IOException {
    daemon.stop();
    daemon.close();
  }

  private static JsonNode json(int status, HttpRequest.Builder request) throws Exception {
    HttpResponse<String> answer = Product.send(request);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(status);
    return Json.read(answer.body(), JsonNode.class);
  }

  private static JsonNode get(String path) throws Exception {
    return json(200, daemon.request("/api/v1/" + path));
  }

  private static HttpRequest.Builder post(String path, byte[] body) {
    return daemon.request("/api/v1/" + path).POST(HttpRequest.BodyPublishers.ofByteArray(body));
  }

  /** Sends a request as written, since the JDK's client will not set Host or lie about a length. */
  private static String raw(String request) throws IOException {
    try (Socket socket =
        new Socket(InetAddress.getLoopbackAddress(), URI.create(daemon.address()).getPort())) {
      socket.getOutputStream().write((request + "\r\n\r\n ").getBytes(US_ASCII));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII))
          .readLine();
    }
  }

  @Test
  void detectionsAreFilteredAndPaged() throws Exception {
    JsonNode first = get("detections?limit=3");
    JsonNode rest = get("detections?limit=3&cursor=" + first.get("next").asText());

    assertThat(first.get("items"))
        .hasSize(3)
        .allSatisfy(item -> EventSchema.parse(item.toString()));
    assertThat(rest.get("items")).hasSize(1);
    assertThat(rest.get("next").isNull()).isTrue();
    assertThat(get("detections?channel=o%27brien%2F2&complete=false&advertiser=zoom").get("items"))
        .hasSize(1);
    assertThat(
            get("detections?from=2026-01-05T07:00:10&to=2026-01-05")
                .get("items")
                .findValuesAsText("templateId"))
        .containsExactly("tyres", "tyres");
    assertThat(get("detections?channel=%27%20OR%201=1--").get("items")).isEmpty();
    assertThat(get("channels/o%27brien%2F2/timeline?from=2026-01-05&to=2026-01-05").get("notHeard"))
        .hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({
    "detections?from=yesterday, 400",
    "detections?cursor=x, 400",
    "detections?limit=0, 400",
    "report?format=doc, 400",
    "report?zone=Mars, 400",
    "detections/x, 404",
    "nothing, 404",
    "channels/x/audio, 404"
  })
  void errorsAreJson(String path, int status) throws Exception {
    assertThat(json(status, daemon.request("/api/v1/" + path)).get("error").asText()).isNotBlank();
  }

  @Test
  void evidenceIsServedWholeAndInRanges() throws Exception {
    JsonNode detection = get("detections?limit=1").get("items").get(0);
    String path = "/api/v1/detections/" + detection.get("id").asText() + "/evidence";
    byte[] whole =
        Product.send(daemon.request(path), HttpResponse.BodyHandlers.ofByteArray()).body();
    HttpResponse<byte[]> part =
        Product.send(
            daemon.request(path).header("Range", "bytes=100-199"),
            HttpResponse.BodyHandlers.ofByteArray());

    assertThat(Digests.of(whole)).isEqualTo(detection.at("/evidence/sha256").asText());
    assertThat(part.statusCode()).isEqualTo(206);
    assertThat(part.headers().firstValue("Content-Range"))
        .contains("bytes 100-199/" + whole.length);
    assertThat(part.body()).isEqualTo(Arrays.copyOfRange(whole, 100, 200));
    assertThat(
            Product.send(
                    daemon.request(path).header("Range", "bytes=-10"),
                    HttpResponse.BodyHandlers.ofByteArray())
                .body())
        .hasSize(10);
    json(416, daemon.request(path).header("Range", "bytes=99999999-"));
  }

  @Test
  void aTemplateIsAddedEditedComparedAndRetired() throws Exception {
    ByteArrayOutputStream form = new ByteArrayOutputStream();
    form.writeBytes(
        "--b\r\nContent-Disposition: form-data; name=id\r\n\r\ncut/down\r\n--b\r\nContent-Disposition: form-data; name=file; filename=\"../x.wav\"\r\n\r\n"
            .getBytes(UTF_8));
    form.writeBytes(Wav.toBytes(Studio.TYRES.cut(0, 6).toSamples()));
    form.writeBytes("\r\n--b--\r\n".getBytes(UTF_8));
    HttpRequest.Builder upload =
        post("templates", form.toByteArray())
            .header("Content-Type", "multipart/form-data; boundary=b");

    assertThat(json(201, upload).get("file").asText()).isEqualTo("cut_down.wav");
    json(409, upload);
    assertThat(
            json(400, post("templates?name=notes.mp3", "not audio".getBytes(UTF_8)))
                .get("error")
                .asText())
        .startsWith("notes.mp3: ");
    HttpRequest.Builder one = daemon.request("/api/v1/templates/cut%2Fdown");
    assertThat(
            json(
                    200,
                    one.method(
                        "PATCH",
                        HttpRequest.BodyPublishers.ofString("{\"activeTo\": \"2026-03-01\"}")))
                .get("activeTo")
                .asText())
        .isEqualTo("2026-03-01T23:00:00.000Z");
    Product.eventually()
        .until(() -> daemon.get("/api/v1/shared-audio").body().contains("\"otherId\":\"tyres\""));
    Product.eventually()
        .until(
            () ->
                daemon
                    .get("/api/v1/templates/cut%2Fdown/similar?method=compression")
                    .body()
                    .startsWith("{\"items\":[{\"templateId\":\"tyres\""));
    assertThat(Product.send(one.DELETE()).statusCode()).isEqualTo(204);
    JsonNode page = get("templates?limit=1");
    assertThat(
            get("templates?cursor=" + page.get("next").asText())
                .get("items")
                .findValuesAsText("id"))
        .containsExactly("tyres");
  }

  @Test
  void aScannedRecordingCountsAsHeardForItsLengthInTheApiAndTheCommandAlike() throws Exception {
    String orders =
        "Line;Station;Ad-ID;Date;From;To;Spots\n1;Radio 1;coffee;05.01.2026;7:00;7:01;2\n2;radio 1;coffee;05.01.2026;7:00;7:02;1\n";
    Files.writeString(folder.resolve("orders.csv"), orders);

    JsonNode result =
        get(
            "orders/"
                + json(201, post("orders?name=o.csv", orders.getBytes(UTF_8))).get("id").asText()
                + "/reconciliation");

    assertThat(result.get("items").findValuesAsText("verdict"))
        .containsExactly("aired", "missed", "unverifiable", "unordered", "unordered", "unordered");
    assertThat(
            Json.read(
                Product.run(
                        0,
                        folder,
                        "reconcile",
                        "orders.csv",
                        "--data",
                        "data",
                        "--zone",
                        "Europe/Berlin",
                        "--format",
                        "json")
                    .out(),
                JsonNode.class))
        .isEqualTo(result);
    assertThat(
            Product.run(0, folder, "report", "--config", "spotwatch.yaml", "--format", "csv").out())
        .hasLineCount(5)
        .isEqualTo(daemon.get("/api/v1/report?format=csv").body());
  }

  @Test
  void eventsAreStreamedAsTheyAreStored() throws Exception {
    try (Stream<String> lines =
        Product.send(daemon.request("/api/v1/events"), HttpResponse.BodyHandlers.ofLines())
            .body()) {
      Product.configure(
          folder, "timeZone: Europe/Berlin\nchannels: [{id: broken, file: missing.wav}]");
      daemon.signal("HUP");

      List<String> event =
          CompletableFuture.supplyAsync(
                  () -> lines.filter(line -> line.length() > 1).limit(2).toList())
              .get(60, TimeUnit.SECONDS);

      assertThat(event.get(0)).isEqualTo("event: channelState");
      assertThat(EventSchema.parse(event.get(1).substring("data: ".length())).get("state").asText())
          .isEqualTo("down");
    }
  }

  @Test
  void otherSitesForeignHostsAndHugeUploadsAreRefused() throws Exception {
    json(
        403,
        daemon
            .request("/api/v1/templates/coffee")
            .DELETE()
            .header("Origin", "http://other.example"));
    json(
        403,
        daemon.request("/api/v1/templates/coffee").DELETE().header("Sec-Fetch-Site", "cross-site"));

    assertThat(raw("GET /api/v1/detections HTTP/1.1\r\nHost: rebound.example")).contains("403");
    assertThat(
            raw(
                "POST /api/v1/templates?name=a.wav HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000000"))
        .contains("413");
    assertThat(raw("GET /console/..%2Fopenapi.json HTTP/1.1\r\nHost: localhost"))
        .doesNotContain("200");
    get("templates/coffee");
  }

  @Test
  void everyListAndItemIsAsTheOpenApiDocumentSays() throws Exception {
    JsonNode document = get("openapi.json");
    Set<String> checked = new HashSet<>();
    for (Map.Entry<String, JsonNode> path : document.get("paths").properties()) {
      JsonNode schema = path.getValue().at("/get/responses/200/content/application~1json/schema");
      String address = path.getKey().replace("/templates/{id}", "/templates/coffee");
      if (schema.isObject()
          && !address.contains("{")
          && !address.matches(".*/(candidates|report)")) {
        ObjectNode whole =
            ((ObjectNode) schema.deepCopy()).set("components", document.get("components"));
        JsonNode answer = Json.read(Product.send(daemon.request(address)).body(), JsonNode.class);

        assertThat(
                JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                    .getSchema(whole)
                    .validate(answer))
            .as(address)
            .isEmpty();
        checked.add(path.getKey());
      }
    }

    assertThat(checked)
        .contains("/api/v1/detections", "/api/v1/templates", "/api/v1/status")
        .hasSizeGreaterThan(12);
    assertThat(document.at("/components/schemas/Detection/required"))
        .extracting(JsonNode::asText)
        .contains("templateId")
        .doesNotContain("evidence");
    assertThat(document.at("/components/schemas/TemplateList/properties").has("items")).isTrue();
  }
}
