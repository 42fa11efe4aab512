package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Chaos;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Several processes on one broker. */
@Execution(ExecutionMode.CONCURRENT)
@Order(4)
class FleetIT {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void anAiringThatStraddlesTheDeathOfItsNodeIsReportedOnceAndWhole(AudioCodec codec)
      throws Exception {
    Sound programme =
        Studio.song(40).then(Studio.COFFEE, Studio.talk(4), Studio.TYRES, Studio.song(6));
    List<String> channels = IntStream.range(0, 6).mapToObj(i -> "station-" + i).toList();
    Studio.saveAds(folder.resolve("a"));
    Studio.saveAds(folder.resolve("b"));
    try (Bus bus = new Bus()) {
      bus.codec = codec;
      bus.create(bus.topics().pcm(), 2, Map.of());
      String yaml = bus.yaml() + "channels: [{id: '*', kafka: {}}]";
      try (Product doomed = Product.daemon(folder.resolve("a"), yaml);
          Product survivor = Product.daemon(folder.resolve("b"), yaml)) {
        doomed.awaitLog("Reading 1 of 2");
        survivor.awaitLog("Reading 1 of 2");
        channels.forEach(channel -> bus.send(channel, programme, 0, 56));
        bus.awaitDetections(6);
        Product.eventually()
            .until(
                () ->
                    doomed.metric("spotwatch_triggers_total")
                            + survivor.metric("spotwatch_triggers_total")
                        == 12);
        assertThat(doomed.metric("spotwatch_triggers_total")).isPositive();

        doomed.kill();
        channels.forEach(channel -> bus.send(channel, programme, 56, 68));

        List<Detection> found = bus.awaitDetections(12);
        assertThat(found).hasSize(12).allMatch(Detection::complete);
        for (Detection tyres : found.subList(6, 12)) {
          assertThat(Bus.secondsAfterStart(tyres.start())).isCloseTo(50, within(0.02));
          assertThat(Tools.locate(Studio.TYRES, bus.evidence(tyres, folder)))
              .isCloseTo(3, within(0.03));
        }
        assertThat(
                bus.signals().stream().map(Signal::triggerId).filter(Objects::nonNull).distinct())
            .containsExactlyInAnyOrderElementsOf(found.stream().map(Detection::triggerId).toList());
      }
    }
  }

  @Test
  void nodesMayFreezeLeaveAndBeReplaced() throws Exception {
    try (Bus bus = new Bus();
        Chaos chaos = new Chaos(folder, bus, 2, 8, 2)) {
      chaos.transmit(3);
      for (Chaos.Blow blow : List.of(Chaos.Blow.FREEZE, Chaos.Blow.TERMINATE, Chaos.Blow.DESTROY)) {
        chaos.strike(blow);
      }

      chaos.finish().assertClean();
    }
  }

  @Test
  void captureKeepsAudioThroughAnOutageAndItsOwnDeath() throws Exception {
    int port = EmbeddedBroker.freePort(0);
    Studio.saveAds(folder.resolve("matcher"));
    Path edge = folder.resolve("edge");
    Tools.ffmpeg(
        Studio.BROADCAST.save(folder.resolve("b.wav")),
        "-ar 48000 -ac 2",
        edge.resolve("monday.wav"));
    try (Bus bus = new Bus("127.0.0.1:" + port, Map.of())) {
      String settings = bus.yaml() + "http: {port: 0}\n";
      Files.writeString(
          edge.resolve("edge.yaml"),
          settings
              + "channels: [{id: radio, file: {path: monday.wav, start: 2026-01-05T06:00:00Z, speed: 10}}]");
      try (Product capture = Product.start(edge, "capture", "--config", "edge.yaml")) {
        capture.awaitLog("Ready at");
        capture.awaitMetric("spotwatch_capture_spool_bytes", 30 * 32_000);
      }
      Files.writeString(
          edge.resolve("edge.yaml"), settings + "capture: {codec: opus}\nchannels: []");
      try (Product capture = Product.start(edge, "capture", "--config", "edge.yaml");
          EmbeddedBroker unused =
              EmbeddedBroker.start(folder.resolve("broker"), port, 1, Map.of());
          Product matcher =
              Product.daemon(
                  folder.resolve("matcher"), bus.yaml() + "channels: [{id: '*', kafka: {}}]")) {
        List<Detection> found = bus.awaitDetections(2);

        Studio.assertIsTheBroadcast(found);
        assertThat(Bus.secondsAfterStart(found.get(0).start())).isCloseTo(4, within(0.02));
        assertThat(matcher.metric("spotwatch_source_faults_total")).isZero();
        assertThat(bus.records(bus.topics().pcm()))
            .allMatch(record -> record.value().length < 2000);
        Product.eventually().until(() -> capture.metric("spotwatch_capture_spool_bytes") == 0);
        capture.stop();
      }
    }
  }

  @Test
  void followersShareOneLibraryAndACollectorHoldsEveryonesEvents() throws Exception {
    Path office = folder.resolve("office");
    Path ads = Studio.saveAds(office);
    Sound infomercial =
        Sound.join(
            IntStream.range(0, 4).parallel().mapToObj(i -> Sound.speech(100 + i, 30)).toList());
    infomercial.save(ads.resolve("infomercial.wav"));
    try (Bus bus = new Bus()) {
      Product.configure(office, bus.yaml() + "channels: []");
      assertThat(Product.run(0, office, "templates", "publish", "--config", "spotwatch.yaml").out())
          .contains("3 published");
      String following = bus.yaml() + "  followTemplates: true\n";
      try (Product matcher =
              Product.daemon(
                  folder.resolve("matcher"), following + "channels: [{id: radio, kafka: {}}]");
          Product collector =
              Product.daemon(
                  folder.resolve("collector"), following + "  collect: true\nchannels: []")) {
        assertThat(matcher.metric("spotwatch_templates")).as("when first ready").isEqualTo(3);

        Files.delete(ads.resolve("tyres.wav"));
        Files.writeString(
            ads.resolve("templates.csv"), "file,advertiser,Agency\ncoffee.wav,Renamed,=1+1\n");
        assertThat(
                Product.run(0, office, "templates", "publish", "--config", "spotwatch.yaml").out())
            .contains("1 published, 1 removed, 1 unchanged");
        Product.eventually().until(() -> matcher.metric("spotwatch_templates") == 2);
        bus.send("radio", Studio.BROADCAST.then(infomercial.cut(100, 120), Studio.song(5)));
        bus.end("radio");
        List<Detection> found = bus.awaitDetections(2);
        assertThat(found)
            .extracting(Detection::templateId, Detection::metadata)
            .containsExactly(
                tuple("coffee", Map.of("advertiser", "Renamed", "Agency", "=1+1")),
                tuple("infomercial", Map.of()));
        Path data = folder.resolve("collector/data");
        CoverageLog log = new StoreReader(StoreSettings.in(data)).coverage();
        Product.eventually()
            .until(
                () ->
                    log.heard("radio", Bus.START.plusSeconds(50), Bus.START.plusSeconds(51)).size()
                        == 1);
        assertThat(log.channelStates())
            .extracting(state -> state.signal().channel())
            .containsExactly("radio");
        for (Detection detection : found) {
          assertThat(data.resolve("evidence"))
              .isDirectoryRecursivelyContaining("glob:**/" + detection.id() + "*");
        }
        collector.stop();
        assertThat(bus.detections()).hasSize(2);
      }
    }
  }

  @Test
  void aFollowerThatStartsBeforeAnyTemplateIsPublishedLeavesTheAudioWaiting() throws Exception {
    Path office = folder.resolve("office");
    Studio.saveAds(office);
    int port = EmbeddedBroker.freePort(0);
    try (Bus bus = new Bus()) {
      bus.send("radio", Studio.BROADCAST);
      bus.end("radio");
      Product.configure(
          folder,
          "http: {port: "
              + port
              + "}\n"
              + bus.yaml()
              + "  followTemplates: true\nchannels: [{id: radio, kafka: {}}]");
      try (Product matcher = Product.start(folder, "run", "--config", "spotwatch.yaml")) {
        matcher.awaitLog("is empty; run `spotwatch templates publish`");
        assertThat(
                Product.send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/readyz")))
                    .statusCode())
            .isEqualTo(503);

        Product.run(
            0,
            office,
            "templates",
            "publish",
            "--config",
            Product.configure(office, bus.yaml() + "channels: []"));

        Studio.assertIsTheBroadcast(bus.awaitDetections(2));
        assertThat(bus.records(bus.topics().templates()))
            .as("whether more of the publication follows each record")
            .extracting(record -> Clients.header(record.headers(), "moreFollows"))
            .containsExactly("true", "true", "true", null);
      }
    }
  }

  @Test
  void aFollowerIsNotReadyUntilItHasCaughtUp() throws Exception {
    int port = EmbeddedBroker.freePort(0);
    Product.configure(
        folder,
        "http: {port: "
            + port
            + "}\nkafka: {bootstrapServers: '127.0.0.1:"
            + EmbeddedBroker.freePort(0)
            + "', followTemplates: true}\nchannels: []");
    try (Product daemon = Product.start(folder, "run", "--config", "spotwatch.yaml")) {
      daemon.awaitLog("\"template-follower\" is failing");

      HttpResponse<String> answer =
          Product.send(HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/readyz")));

      assertThat(answer.statusCode()).isEqualTo(503);
      assertThat(answer.body()).contains("catching up");
      daemon.stop();
    }
  }

  @Test
  void topicsAreCreatedToSuitAndWhatIsWrongWithOthersIsSaid() throws Exception {
    try (Bus bus = new Bus()) {
      KafkaSettings settings = bus.settings();
      KafkaSettings.Topics topics = bus.topics();
      KafkaSettings forbidden =
          new KafkaSettings(
              settings.bootstrapServers(),
              "g",
              Map.of(),
              new KafkaSettings.Topics(
                  "a", "b", "c", "d", topics.templates(), "f", "g", "h", "i", false, 1),
              false);
      assertThat(TopicSetup.ensure(forbidden, List.of(TopicSetup.templates(forbidden))))
          .singleElement()
          .extracting(TopicSetup.Problem::message)
          .asString()
          .contains("does not exist", "cleanup.policy=compact");

      bus.create(topics.templates(), 1, Map.of());
      bus.create(topics.detections(), 1, Map.of("cleanup.policy", "compact"));

      Product.eventually()
          .untilAsserted(
              () -> {
                assertThat(TopicSetup.ensure(settings, List.of(TopicSetup.templates(settings))))
                    .singleElement()
                    .extracting(TopicSetup.Problem::message)
                    .asString()
                    .contains("set it to compact");
                assertThat(TopicSetup.ensure(settings, TopicSetup.events(settings)))
                    .singleElement()
                    .extracting(TopicSetup.Problem::message)
                    .asString()
                    .contains("set cleanup.policy=delete");
              });
    }
  }
}
