package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.io.function.IOFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** PCM in and events out, through a real broker and the real daemon. */
@Execution(ExecutionMode.CONCURRENT)
class KafkaIT {
  @TempDir Path folder;
  private final Bus bus = new Bus();

  @BeforeEach
  void saveAds() throws IOException {
    Studio.saveAds(folder);
  }

  @AfterEach
  void closeBus() {
    bus.close();
  }

  @Test
  void channelsThatShareATopicYieldDetectionsSignalsEvidenceAndMetrics() throws Exception {
    Path stereo =
        Tools.ffmpeg(
            Studio.BROADCAST.save(folder.resolve("b.wav")),
            "-ar 44100 -ac 2 -f s16le",
            folder.resolve("b.raw"));
    try (Product daemon =
        Product.daemon(
            folder,
            bus.yaml()
                + "channels: [{id: headed, kafka: {}}, {id: bare, kafka: {sampleRate: 44100, channels: 2}}]")) {
      bus.send("headed", Studio.BROADCAST);
      bus.send("unlisted", Studio.BROADCAST);
      Instant sentAt = Instant.now();
      bus.sendBare("bare", Files.readAllBytes(stereo), 65_537);
      bus.end("headed");
      bus.end("bare");

      Map<String, List<Detection>> found =
          bus.awaitDetections(4).stream().collect(Collectors.groupingBy(Detection::channel));

      assertThat(found).containsOnlyKeys("headed", "bare");
      found.values().forEach(Studio::assertIsTheBroadcast);
      Detection coffee = found.get("headed").get(0);
      assertThat(Bus.secondsAfterStart(coffee.start())).isCloseTo(4, within(0.02));
      assertThat(found.get("bare").get(0).start())
          .isBetween(sentAt.plusMillis(3900), Instant.now().plusSeconds(4));
      assertThat(coffee.metadata()).containsExactly(entry("advertiser", "Bean There"));
      assertThat(Tools.locate(Studio.COFFEE, bus.evidence(coffee, folder)))
          .isCloseTo(3, within(0.03));
      assertThat(bus.signals())
          .anyMatch(
              signal ->
                  signal.type().equals("started") && coffee.triggerId().equals(signal.triggerId()));

      assertThat(daemon.get("/healthz").statusCode()).isEqualTo(200);
      assertThat(daemon.get("/readyz").statusCode()).isEqualTo(200);
      assertThat(daemon.metric("spotwatch_detections_total{channel=\"bare\"}")).isEqualTo(2);
      assertThat(daemon.metric("spotwatch_trigger_lag_seconds_sum{channel=\"bare\"}"))
          .isBetween(1.9, 4.0);
      assertThat(daemon.get("/metrics").body())
          .contains(
              "spotwatch_channel_lag_seconds{",
              "spotwatch_channel_level_dbfs{",
              "spotwatch_audio_dropped_seconds_total{",
              "spotwatch_triggers_total{",
              "spotwatch_outbox_depth ",
              "jvm_memory_used_bytes{");
      Product.Finished stopped = daemon.stop();
      assertThat(stopped.err()).contains("[headed] coffee aired");
      assertThat(stopped.out()).isEmpty();
    }
  }

  @Test
  void aLargeClipTravelsInChunksAndASmallOneInlineAndConsumeSavesBoth() throws Exception {
    Sound lengthy = Sound.ad(9, 45);
    lengthy.save(folder.resolve("ads/lengthy.wav"));
    try (Product daemon =
        Product.daemon(
            folder,
            bus.yaml()
                + "evidence: {format: wav, inline: true}\nchannels: [{id: radio, kafka: {}}]")) {
      // The recording stops dead at the ad's end, so only the quiet on the topic can conclude it.
      bus.send("radio", Studio.talk(4).then(lengthy, Studio.COFFEE));
      List<Detection> found = bus.awaitDetections(2);
      Product.eventually().until(() -> bus.airings().size() == 2);
      IOFunction<Integer, List<String>> consume =
          count ->
              Product.run(
                      0,
                      folder,
                      "consume",
                      "--bootstrap-servers",
                      bus.settings().bootstrapServers(),
                      "--topic",
                      bus.topics().airings(),
                      "--detections-topic",
                      bus.topics().detections(),
                      "--group",
                      bus.topics().airings(),
                      "--evidence-dir",
                      "clips",
                      "--count",
                      count)
                  .out()
                  .lines()
                  .toList();
      List<String> printed = consume.apply(2);
      Product.send(
          daemon
              .request("/api/v1/detections/" + found.get(0).id() + "/corrections")
              .POST(HttpRequest.BodyPublishers.ofString("{\"action\": \"reject\"}")));
      Product.send(
          daemon
              .request("/api/v1/templates/coffee")
              .method("PATCH", HttpRequest.BodyPublishers.ofString("{\"advertiser\": \"Beans\"}")));
      daemon.stop();

      assertThat(consume.apply(2))
          .as("what changed while it was away")
          .map(line -> Json.read(line, JsonNode.class))
          .extracting(
              line -> line.get("type").asText(),
              line -> line.get("id").asText(),
              line -> line.path("advertiser").asText())
          .containsExactlyInAnyOrder(
              tuple("withdrawal", found.get(0).id(), ""),
              tuple("airing", found.get(1).id(), "Beans"));
      assertThat(found.get(0).evidence().chunks()).isEqualTo(3);
      assertThat(found.get(1).evidence().base64()).isNotEmpty();
      assertThat(found).allMatch(Detection::complete);
      assertThat(printed)
          .map(line -> EventSchema.airing(line).detectionId())
          .containsExactlyInAnyOrder(found.get(0).id(), found.get(1).id());
      assertThat(Tools.locate(lengthy, folder.resolve("clips/" + found.get(0).id() + ".wav")))
          .isCloseTo(3, within(0.03));
      assertThat(Tools.locate(Studio.COFFEE, folder.resolve("clips/" + found.get(1).id() + ".wav")))
          .isCloseTo(3, within(0.03));
    }
  }

  @Test
  void theLongTimeOutsOfHostedBrokersWorkAndTheTopicTakesTheLargestRecordAllowed()
      throws Exception {
    byte[] pcm = Arrays.copyOf(Studio.BROADCAST.toBytes(), TopicSetup.MAX_PCM_RECORD_BYTES);
    Map<String, String> hosted =
        Map.of(
            "request.timeout.ms",
            "60000",
            "max.request.size",
            "20000000",
            "buffer.memory",
            "40000000");
    try (Bus large = new Bus(bus.settings().bootstrapServers(), hosted);
        Product daemon =
            Product.daemon(folder, large.yaml() + "channels: [{id: radio, kafka: {}}]")) {
      daemon.awaitLog("Reading 1 of 1");

      large.sendBare("radio", pcm, pcm.length);

      Studio.assertIsTheBroadcast(large.awaitDetections(2));
      try (Admin admin = large.admin()) {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, large.topics().pcm());
        assertThat(
                admin
                    .describeConfigs(List.of(topic))
                    .all()
                    .get()
                    .get(topic)
                    .get("max.message.bytes")
                    .source())
            .as("its own limit, not this broker's")
            .isEqualTo(ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG);
      }
    }
  }

  @Test
  void whereTopicsMayNotBeCreatedNoneIsAndEventsWaitForThem() throws Exception {
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    String yaml =
        bus.yaml().replace("partitions: 1", "create: false")
            + "channels: [{id: radio, file: {path: radio.wav, start: 2026-01-05T06:00:00Z}}]";
    try (Product daemon = Product.daemon(folder, yaml);
        Product capture =
            Product.start(
                folder,
                "capture",
                "-c",
                Files.writeString(
                    folder.resolve("edge.yaml"), "dataDir: edge\nhttp: {port: 0}\n" + yaml));
        Admin admin = bus.admin()) {
      daemon.awaitLog(bus.topics().detections() + " does not exist");
      capture.awaitLog(bus.topics().pcm() + " does not exist");
      assertThat(admin.listTopics().names().get())
          .noneMatch(topic -> topic.startsWith(bus.settings().groupId()));

      TopicSetup.ensure(bus.settings(), TopicSetup.events(bus.settings()));

      Studio.assertIsTheBroadcast(bus.awaitDetections(2));
    }
  }

  @Test
  void kcatCanBeTheProducerAndTheConsumer() throws Exception {
    Path kcat = Tools.need("kcat", "kcat");
    List<Object> produce =
        new ArrayList<>(
            List.of(
                kcat,
                "-P",
                "-b",
                bus.settings().bootstrapServers(),
                "-t",
                bus.topics().pcm(),
                "-k",
                "radio"));
    for (int part = 0; part < 3; part++) {
      produce.add(
          Files.write(
              folder.resolve("part" + part),
              Studio.BROADCAST.cut(10.0 * part, 10.0 * part + 10).toBytes()));
    }
    try (Product daemon =
        Product.daemon(folder, bus.yaml() + "channels: [{id: radio, kafka: {}}]")) {
      Tools.run(produce.toArray());
      bus.end("radio");
      bus.awaitDetections(2);

      Studio.assertIsTheBroadcast(
          EventSchema.detections(
              Tools.run(
                      kcat,
                      "-C",
                      "-q",
                      "-e",
                      "-b",
                      bus.settings().bootstrapServers(),
                      "-t",
                      bus.topics().detections())
                  .lines()));
      daemon.stop();
    }
  }
}
