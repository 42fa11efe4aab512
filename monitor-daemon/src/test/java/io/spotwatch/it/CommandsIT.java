package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Demonstration;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, as a new user meets them. */
class CommandsIT {
  @TempDir Path folder;

  @BeforeEach
  void prepare() throws IOException {
    Studio.saveAds(folder);
    Studio.BROADCAST.save(folder.resolve("monday.wav"));
  }

  @Test
  void theDemoFindsWhatItAirs() {
    String out = Demonstration.run().out();

    assertThat(out)
        .contains("9 right, 0 missed, 0 wrong", "INCOMPLETE", "14.5")
        .doesNotContain("AMBIGUOUS");
    assertThat(
            Pattern.compile("evidence: (.*)")
                .matcher(out)
                .results()
                .map(line -> Path.of(line.group(1))))
        .hasSize(9)
        .allMatch(Files::exists);
  }

  @Test
  void scanGivesTheSameRowsWhateverTheThreadsAndCarriesOnPastBadFiles() throws IOException {
    Tools.ffmpeg(folder.resolve("monday.wav"), "-ar 44100 -ac 2", folder.resolve("=tuesday.mp3"));
    Files.writeString(folder.resolve("ads/broken.wav"), "not audio");

    Product.Finished one =
        Product.run(
            0,
            folder,
            "scan",
            "--templates",
            "ads",
            "--format",
            "jsonl",
            "--threads",
            1,
            "monday.wav",
            "=tuesday.mp3");
    Product.Finished four =
        Product.run(
            2,
            folder,
            "scan",
            "--templates",
            "ads",
            "--format",
            "jsonl",
            "--threads",
            4,
            "monday.wav",
            "missing.wav",
            "=tuesday.mp3");

    List<Detection> found = EventSchema.detections(one.out().lines());
    Studio.assertIsTheBroadcast(found.subList(0, 2));
    Studio.assertIsTheBroadcast(found.subList(2, 4));
    assertThat(found.get(2).startOffsetSeconds()).isCloseTo(4, within(0.02));
    assertThat(found.get(2).start()).isNull();
    assertThat(four.out()).isEqualTo(one.out());
    assertThat(four.err()).contains("broken.wav: ", "missing.wav: no such file");
    assertThat(
            Product.run(
                    0,
                    folder,
                    "scan",
                    "--templates",
                    "ads",
                    "--format",
                    "csv",
                    "--spotter",
                    "mfcc",
                    "=tuesday.mp3")
                .out())
        .contains("\r\n'=tuesday,coffee,");
  }

  @Test
  void theLauncherWorksThroughALinkAndUnderTheCLocale() throws IOException {
    Files.move(folder.resolve("ads/tyres.wav"), folder.resolve("ads/Pneus d'été 春.wav"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), Product.LAUNCHER);

    try (Product scan =
        Product.launch(
            link,
            folder,
            Map.of("LC_ALL", "C", "LANG", "C"),
            "scan",
            "--templates",
            "ads",
            "monday.wav")) {
      assertThat(scan.awaitExit(0).out())
          .containsPattern("monday +0:00:1[45]\\.\\d+ +Pneus d'été 春 .* no ");
    }
  }

  @Test
  void withoutKafkaEventsGoToStandardOutputAndOneBadChannelStopsNoOther() throws Exception {
    String yaml =
        """
        log: {format: json}
        channels:
          - {id: fast, file: {path: monday.wav, start: 2026-01-05T06:00:00Z}}
          - {id: paced, file: {path: monday.wav, speed: 15}}
          - {id: missing, file: nowhere.wav}
          - {id: card, soundCard: no such card}
        """;
    try (Product daemon = Product.daemon(folder, yaml)) {
      Map<String, List<Detection>> found =
          daemon.awaitDetections(4).stream().collect(Collectors.groupingBy(Detection::channel));

      found.values().forEach(Studio::assertIsTheBroadcast);
      Detection coffee = found.get("fast").get(0);
      assertThat(Bus.secondsAfterStart(coffee.start())).isCloseTo(4, within(0.02));
      assertThat(Tools.locate(Studio.COFFEE, Path.of(coffee.evidence().path())))
          .isCloseTo(3, within(0.03));
      Product.eventually()
          .until(
              () ->
                  daemon.states("missing").equals(List.of(ChannelState.DOWN))
                      && daemon.states("card").equals(List.of(ChannelState.DOWN)));
      assertThat(Product.run(2, folder, "run", "--config", "spotwatch.yaml").err())
          .contains("another Spotwatch is using this data folder");
      assertThat(daemon.stop().err().lines().map(line -> Json.read(line, JsonNode.class)))
          .anyMatch(
              line ->
                  line.path("channel").asText().equals("missing")
                      && line.get("message").asText().contains("nowhere.wav: no such file"));
    }
    try (Product again = Product.daemon(folder, yaml)) {
      again.awaitMetric("spotwatch_audio_seconds_total", 59.9);
      assertThat(EventSchema.detections(again.stop().out().lines())).isEmpty();
    }
  }

  @Test
  void addAndCheckSayWhatWasCutFromAMaster() throws IOException {
    Product.configure(folder, "channels: [{id: a, file: monday.wav}]");
    Sound.speech(8, 3).then(Sound.silence(3), Sound.ad(9, 10)).save(folder.resolve("slated.wav"));
    Studio.talk(2).then(Sound.ad(10, 5), Studio.song(2)).save(folder.resolve("off-air.wav"));

    assertThat(
            Product.run(0, folder, "templates", "add", "--config", "spotwatch.yaml", "slated.wav")
                .out())
        .contains("Cut a slate: 0.00-6.00 s");
    Product.run(
        0,
        folder,
        "templates",
        "add",
        "--config",
        "spotwatch.yaml",
        "off-air.wav",
        "--trim-start",
        "2",
        "--trim-end",
        "7");

    assertThat(Product.run(0, folder, "check", "--config", "spotwatch.yaml").out())
        .containsPattern("slated +6.0-16.0 s +Cut a slate")
        .containsPattern("off-air +2.0-7.0 s +Cut as the trim says: 7.00-9.00 s");
  }

  @Test
  void checkListsSharedAudioAndFailsOnABadTemplate() throws IOException {
    Product.configure(folder, "channels: [{id: a, file: monday.wav}]");
    Studio.COFFEE.louder(-3).save(folder.resolve("ads/coffee-again.wav"));
    Studio.TYRES.cut(4, 10).save(folder.resolve("ads/tyres-short.wav"));

    assertThat(Product.run(0, folder, "check", "--config", "spotwatch.yaml").out())
        .containsPattern("coffee +0.0-6.0 s +coffee-again +0.0-6.0 s +.*duplicate")
        .containsPattern("tyres +4.0-10.0 s +tyres-short +0.0-6.0 s +the same audio");
    Files.write(folder.resolve("ads/empty.wav"), new byte[0]);
    assertThat(Product.run(2, folder, "check", "--config", "spotwatch.yaml").err())
        .contains("empty.wav: the file is empty");
  }

  @Test
  void mistakesEndWithStatus2AndAMessage() throws IOException {
    Product.configure(folder, "chanels: []");

    assertThat(Product.run(2, folder, "run", "--config", "spotwatch.yaml").err())
        .contains("spotwatch.yaml:3: unknown key \"chanels\"; did you mean \"channels\"");
    assertThat(Product.run(2, folder, "scna").err()).contains("Did you mean: spotwatch scan");
    assertThat(Product.run(2, folder, "scan", "--templates", "nowhere", "monday.wav").err())
        .contains("nowhere: no such file or folder");
    assertThat(Product.run(0, folder, "scan", "--help").out()).contains("--templates=DIR");
  }
}
