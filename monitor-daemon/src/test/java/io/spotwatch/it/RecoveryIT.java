package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Broadcaster;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Chaos;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Processes that die, brokers that go away and disks that fill: nothing lost, nothing doubled. */
@Execution(ExecutionMode.CONCURRENT)
@Order(1)
class RecoveryIT {
  private static final String RADIO = "channels: [{id: radio, kafka: {}}]";

  @TempDir Path folder;

  @BeforeEach
  void saveAds() throws IOException {
    Studio.saveAds(folder);
  }

  @Test
  void killsAtRandomMomentsLoseAndDoubleNothing() throws Exception {
    try (Bus bus = new Bus();
        Chaos chaos = new Chaos(folder, bus, 1, 3, 1)) {
      chaos.transmit(6);
      for (int kill = 0; kill < 3; kill++) {
        chaos.strike(Chaos.Blow.KILL);
      }

      chaos.finish().assertClean();
    }
  }

  @Test
  void anAiringOpenAtSigtermIsLeftToBeReplayedOnTheSameClock() throws Exception {
    byte[] pcm =
        Studio.song(50).then(Studio.COFFEE, Studio.talk(4), Studio.TYRES, Studio.song(6)).toBytes();
    try (Bus bus = new Bus()) {
      try (Product first = Product.daemon(folder, bus.yaml() + RADIO)) {
        bus.sendBare("radio", Arrays.copyOf(pcm, 66 * 32_000), 32_000);
        bus.awaitDetections(1);
        first.stop();
      }
      bus.sendBare("radio", Arrays.copyOfRange(pcm, 66 * 32_000, pcm.length), 32_000);
      Folders.deleteTree(folder.resolve("data"));
      try (Product second = Product.daemon(folder, bus.yaml() + RADIO)) {
        bus.awaitDetections(2);
        assertThat(second.metric("spotwatch_audio_seconds_total"))
            .as("replayed from a checkpoint")
            .isLessThan(60);
        second.stop();
      }

      List<Detection> found = bus.detections();
      assertThat(found)
          .extracting(Detection::templateId, Detection::complete)
          .containsExactly(tuple("coffee", true), tuple("tyres", true));
      assertThat(Duration.between(found.get(0).start(), found.get(1).start()).toMillis())
          .isCloseTo(10_000, within(20L));
      assertThat(bus.signals()).noneMatch(signal -> signal.type().equals("cancelled"));
    }
  }

  @Test
  void atSigtermLiveAiringsAreStoredWithTheirEvidenceEvenIfTheEncoderGetsNowhere()
      throws Exception {
    Path overloaded =
        Files.writeString(
            folder.resolve("ffmpeg"),
            "#!/bin/sh\ncase \"$*\" in *libopus*) exec tail -f /dev/null ;; esac\nexec "
                + Tools.need("ffmpeg", "ffmpeg")
                + " \"$@\"\n");
    assertThat(overloaded.toFile().setExecutable(true)).isTrue();
    Sound programme = Studio.talk(1).then(Studio.COFFEE, Sound.ad(7, 28).cut(0, 23));
    Sound.ad(7, 28).save(folder.resolve("ads/long.wav"));
    byte[] mp3 =
        Files.readAllBytes(
            Tools.ffmpeg(
                programme.save(folder.resolve("p.wav")), "-b:a 64k", folder.resolve("p.mp3")));
    try (Broadcaster station =
            new Broadcaster(mp3, "audio/mpeg", 30, listener -> listener.play(0, 30));
        Product daemon =
            Product.daemon(
                folder,
                "ffmpeg: ffmpeg\nchannels: [{id: radio, url: 'http://"
                    + station.address()
                    + "/'}]")) {
      daemon.awaitMetric("spotwatch_audio_seconds_total", 12);

      assertThat(EventSchema.detections(daemon.stop().out().lines()))
          .allSatisfy(
              detection -> assertThat(Path.of(detection.evidence().path())).isNotEmptyFile())
          .extracting(Detection::templateId, Detection::complete)
          .containsExactly(tuple("coffee", true), tuple("long", false));
    }
  }

  @Test
  void whileTheBrokerIsDownLocalChannelsGoOnAndTheOutboxThenDrainsInOrder() throws Exception {
    int port = EmbeddedBroker.freePort(0);
    Studio.BROADCAST.then(Studio.BROADCAST).save(folder.resolve("monday.wav"));
    try (Bus bus = new Bus("127.0.0.1:" + port, Map.of())) {
      String yaml =
          bus.yaml()
              + "evidence: {retention: 1s}\nchannels: [{id: radio, kafka: {}}, {id: local, file: {path: monday.wav, start: 2026-01-05T06:00:00Z}}]";
      try (Product killed = Product.daemon(folder, yaml)) {
        killed.awaitMetric("spotwatch_detections_total", 4);
        killed.awaitMetric("spotwatch_channel_state{channel=\"radio\",state=\"down\"}", 1);
        assertThat(killed.metric("spotwatch_outbox_depth")).isGreaterThanOrEqualTo(8);
      }
      try (Product daemon = Product.daemon(folder, yaml.replaceFirst(", \\{id: local.*", "]"))) {
        try (Product broker = Product.start(folder, "broker", "--data", "broker", "--port", port)) {
          Product.eventually().until(() -> broker.out().contains("ready"));
          bus.awaitDetections(4);
          assertThat(bus.detections())
              .hasSize(4)
              .isSortedAccordingTo(Comparator.comparing(Detection::start));
          assertThat(Tools.locate(Studio.COFFEE, bus.evidence(bus.detections().get(0), folder)))
              .isCloseTo(3, within(0.03));
          bus.send("radio", Studio.BROADCAST, 0, 7);
          daemon.awaitMetric("spotwatch_triggers_total", 1);
          broker.stop();
        }
        daemon.awaitMetric("spotwatch_channel_state{channel=\"radio\",state=\"down\"}", 1);
        try (Product broker = Product.start(folder, "broker", "--data", "broker", "--port", port)) {
          Product.eventually().until(() -> broker.out().contains("ready"));
          bus.send("radio", Studio.BROADCAST, 7, 30);
          bus.end("radio");

          Studio.assertIsTheBroadcast(
              bus.awaitDetections(6).stream()
                  .filter(detection -> detection.channel().equals("radio"))
                  .toList());
        }
        daemon.stop();
      }
    }
  }

  @Test
  void aRecordThatTheBrokerRefusesBlocksNoOtherAndIsNotLostWithItsHost() throws Exception {
    Files.writeString(
        folder.resolve("ads/templates.csv"),
        "file,script\ncoffee.wav," + "la ".repeat(4000) + "\n");
    try (Bus bus = new Bus()) {
      bus.create(bus.topics().detections(), 1, Map.of("max.message.bytes", "5000"));
      bus.create(bus.topics().evidence(), 1, Map.of("max.message.bytes", "20000"));
      try (Product daemon = Product.daemon(folder, bus.yaml() + RADIO)) {
        bus.send("radio", Studio.BROADCAST);
        bus.end("radio");
        Detection tyres = bus.awaitDetections(1).get(0);

        assertThat(tyres.templateId()).isEqualTo("tyres");
        assertThat(tyres.evidence().chunks()).isGreaterThan(1);
        assertThat(bus.evidence(tyres, folder)).isNotEmptyFile();
        daemon.awaitMetric("spotwatch_outbox_refused", 1);
        assertThat(daemon.stop().err()).contains("was refused");
      }
      Folders.deleteTree(folder.resolve("data"));
      Studio.saveAds(folder);
      try (Product successor = Product.daemon(folder, bus.yaml() + RADIO)) {
        Studio.assertIsTheBroadcast(bus.awaitDetections(2));
        successor.stop();
      }
    }
  }

  @Test
  void aFullDiskShedsEvidenceThenHoldsDetectionsAndRecovers() throws Exception {
    Path data = Files.createDirectories(folder.resolve("data"));
    Tools.assume(
        new ProcessBuilder("mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", data.toString())
                .start()
                .waitFor()
            == 0,
        "a small disk cannot be mounted; run as root");
    Path ballast = data.resolve("ballast");
    Sound programme =
        Sound.join(Collections.nCopies(4, Studio.talk(4).then(Studio.COFFEE, Studio.song(5))));
    try (Bus bus = new Bus();
        Product daemon = Product.daemon(folder, bus.yaml() + RADIO)) {
      Files.write(ballast, new byte[(int) data.toFile().getUsableSpace() - 1_000_000]);
      bus.send("radio", programme, 0, 15);
      assertThat(bus.awaitDetections(1).get(0).evidence()).isNull();
      assertThat(daemon.metric("spotwatch_storage_alarm")).isEqualTo(1);

      assertThatThrownBy(() -> Files.write(ballast, new byte[2_000_000], StandardOpenOption.APPEND))
          .hasMessageContaining("No space");
      bus.send("radio", programme, 15, 30);
      daemon.awaitLog("STORAGE ALARM: events cannot be stored");
      Files.delete(ballast);
      bus.awaitDetections(2);

      // The second one's clip may have been stored once there was room.
      FileUtils.deleteDirectory(data.resolve("evidence").toFile());
      Path evidence =
          Files.writeString(data.resolve("evidence"), "a file where the folder should be");
      bus.send("radio", programme, 30, 45);
      assertThat(bus.awaitDetections(3).get(2).evidence()).isNull();
      Files.delete(evidence);
      bus.send("radio", programme, 45, 60);
      assertThat(bus.awaitDetections(4).get(3).evidence()).isNotNull();
      assertThat(bus.distinct()).hasSize(4).allMatch(Detection::complete);
    } finally {
      Tools.run("umount", "--lazy", data);
    }
  }

  @Test
  void aDatabaseThatTurnsReadOnlyHoldsDetectionsAndRecovers() throws Exception {
    Path probe = Files.createFile(folder.resolve("probe"));
    Tools.assume(
        new ProcessBuilder("sh", "-c", "chattr +i \"$0\" && chattr -i \"$0\"", probe.toString())
                .start()
                .waitFor()
            == 0,
        "files cannot be made immutable; run as root, on ext4");
    try (Bus bus = new Bus();
        Product daemon = Product.daemon(folder, bus.yaml() + RADIO)) {
      Path[] frozen = {
        folder.resolve("data"),
        folder.resolve("data/spotwatch.db"),
        folder.resolve("data/spotwatch.db-wal")
      };
      try {
        Tools.run("chattr", "+i", frozen[0], frozen[1], frozen[2]);
        bus.send("radio", Studio.BROADCAST);
        bus.end("radio");
        daemon.awaitLog("STORAGE ALARM: events cannot be stored");
        daemon.awaitMetric("spotwatch_audio_seconds_total", 29);
        assertThat(bus.detections()).isEmpty();
      } finally {
        Tools.run("chattr", "-i", frozen[0], frozen[1], frozen[2]);
      }

      Studio.assertIsTheBroadcast(bus.awaitDetections(2));
    }
  }
}
