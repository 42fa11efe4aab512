package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loggers' files, folders, pipes and files of several stations, as a user gives them. */
class RecordingsIT {
  /** Coffee from 10 to 16 s, tyres from 34 to 46 s, and coffee from 70 to 76 s. */
  private static final Sound RADIO =
      Studio.talk(10)
          .then(
              Studio.COFFEE,
              Studio.song(18),
              Studio.TYRES,
              Sound.speech(52, 24),
              Studio.COFFEE,
              Sound.music(53, 14));

  private static final List<String> AIRED = List.of("coffee 10.0", "tyres 34.0", "coffee 70.0");

  @TempDir Path folder;

  @BeforeEach
  void prepare() throws IOException {
    Studio.saveAds(folder);
  }

  /** Saves a stretch of the broadcast as the logger would name it, had it begun at {@code base}. */
  private Path log(String station, Instant base, int from, double to) throws IOException {
    String time =
        java.time.format.DateTimeFormatter.ofPattern("yyyy-MM-dd_HH-mm-ss")
            .format(base.plusSeconds(from).atZone(ZoneOffset.UTC));
    Path file = RADIO.cut(from, to).save(folder.resolve("new/" + station + "_" + time + ".wav"));
    Files.setLastModifiedTime(file, FileTime.from(base));
    return Files.move(
        file,
        Files.createDirectories(folder.resolve("logs")).resolve(file.getFileName()),
        StandardCopyOption.REPLACE_EXISTING);
  }

  private Path log(int from, double to) throws IOException {
    return log("radio", Bus.START, from, to);
  }

  private Product.Finished scan(int status, Object... arguments) throws IOException {
    return Product.run(
        status,
        folder,
        Stream.<Stream<Object>>of(
                Stream.of("scan", "--templates", "ads", "--format", "jsonl"),
                List.of(arguments).contains("--zone") ? Stream.of() : Stream.of("--zone", "UTC"),
                Stream.of(arguments))
            .flatMap(words -> words)
            .toArray());
  }

  private static List<Detection> detections(Product.Finished scan) {
    return EventSchema.detections(scan.out().lines());
  }

  private static List<String> describe(List<Detection> found, Instant base) {
    return found.stream()
        .map(
            one ->
                String.format(
                    Locale.ROOT,
                    "%s %.1f%s",
                    one.templateId(),
                    Duration.between(base, one.start()).toMillis() / 1000.0,
                    one.complete() ? "" : " in part"))
        .toList();
  }

  private List<String> reported() throws IOException {
    return describe(
        Stores.counted(
            new StoreReader(StoreSettings.in(folder.resolve("data"))).airings(), "radio"),
        Bus.START);
  }

  private List<String> heard(String channel) {
    return Stores.heard(
            new StoreReader(StoreSettings.in(folder.resolve("data"))).coverage(), channel)
        .parts()
        .stream()
        .map(
            part ->
                Duration.between(Bus.START, part.from()).toSeconds()
                    + "-"
                    + Duration.between(Bus.START, part.to().plusMillis(500)).toSeconds())
        .toList();
  }

  @Test
  void consecutiveFilesAreOneBroadcastAHoleIsNotHeardAndAnOverlapCountsOnce() throws IOException {
    log(0, 12);
    log(12, 42);
    log(37, 55);
    log(60, 90);
    // Its files straddle noon, where the work is divided, and one is a copy of a whole other.
    Instant noon = Instant.parse("2026-01-05T11:59:20Z");
    log("tv", noon, 0, 40);
    Tools.ffmpeg(log("tv", noon, 40, 90), "", folder.resolve("logs/tv_2026-01-05_12-00-00.flac"));
    Files.writeString(folder.resolve("logs/notes.txt"), "not audio");

    Product.Finished scan = scan(0, "--logger", "--data", "data", "logs");

    List<Detection> found = detections(scan);
    assertThat(found)
        .extracting(Detection::channel)
        .containsExactly("radio", "radio", "radio", "tv", "tv", "tv");
    assertThat(describe(found.subList(0, 3), Bus.START)).isEqualTo(AIRED);
    assertThat(describe(found.subList(3, 6), noon)).isEqualTo(AIRED);
    assertThat(found.get(1).startOffsetSeconds()).isCloseTo(22, within(0.05));
    assertThat(heard("radio")).containsExactly("0-55", "60-90");
    assertThat(scan.err().lines())
        .singleElement()
        .asString()
        .contains("06-00-37.wav: it ends 5.0 s before the next file");
  }

  @Test
  void anAdAcrossFilesThatOverlapWithOtherAudioKeepsItsTimeAndLength() throws IOException {
    log(0, 37);
    // The logger's clock was set back by 6 s.
    log("radio", Bus.START.minusSeconds(6), 37, 90);
    log("twice", Bus.START, 0, 37);
    Path second = log("twice", Bus.START, 37, 90);
    Tools.ffmpeg(second, "-af volume=0.2", second.resolveSibling(Folders.stem(second) + ".flac"));

    List<Detection> found = detections(scan(0, "--logger", "logs"));

    assertThat(found.get(1).airtimeSeconds())
        .isCloseTo(found.get(1).templateSeconds(), within(0.1));
    assertThat(
            describe(
                found.stream().filter(one -> one.channel().equals("twice")).toList(), Bus.START))
        .isEqualTo(AIRED);
  }

  @Test
  void whereNamesAndAudioDisagreeAtAJoinEachAiringCountsOnceAndTheTimesAreDoubted()
      throws IOException {
    // A server's burst on reconnecting replays the whole of the tyres.
    log("burst", Bus.START, 0, 50);
    log("burst", Bus.START.plusSeconds(18), 32, 90);
    log("stepped", Bus.START, 0, 30);
    log("stepped", Bus.START.minusSeconds(2), 30, 90);
    // An ad that airs twice in a row is no replay.
    Sound twice = Studio.talk(20).then(Studio.COFFEE, Studio.COFFEE, Studio.song(5));
    twice.cut(0, 24).save(folder.resolve("logs/twice_2026-01-05_06-00-00.wav"));
    twice.cut(24, 37).save(folder.resolve("logs/twice_2026-01-05_06-00-24.wav"));
    Files.setLastModifiedTime(
        Studio.talk(5).save(folder.resolve("logs/late_2026-01-05_06.wav")),
        FileTime.from(Bus.START.plusSeconds(2405)));

    Product.Finished scan = scan(0, "--logger", "logs");

    assertThat(describe(detections(scan), Bus.START))
        .containsExactly(
            "coffee 10.0",
            "tyres 34.0",
            "coffee 88.0",
            "coffee 10.0",
            "tyres 32.0",
            "coffee 68.0",
            "coffee 20.0",
            "coffee 26.0");
    assertThat(scan.err())
        .hasLineCount(3)
        .contains(
            "its first 18.0 s repeat the previous file",
            "may be 18.0 s late",
            "stepped_2026-01-05_06-00-28.wav: it begins 2.0 s before",
            "late_2026-01-05_06.wav: by when it was last written, it began 40 min after");
  }

  @Test
  void aFileIsKnownByItsContentWhenItIsTouchedReplacedOrRenamed() throws IOException {
    Path file = Studio.song(90).save(folder.resolve("logs/radio_2026-01-05_06-00-00.wav"));
    scan(0, "--logger", "--data", "data", "logs");

    log(0, 90);
    assertThat(scan(0, "--logger", "--data", "data", "logs").err())
        .contains("it has changed, and is searched again");
    Files.setLastModifiedTime(file, FileTime.from(Bus.START.plusSeconds(86_400)));
    assertThat(scan(0, "--logger", "--data", "data", "logs").err())
        .contains("for these ads before: 1");
    Files.move(file, file.resolveSibling("radio_2026-01-05_06-00-20.wav"));
    assertThat(scan(2, "--logger", "--data", "data", "logs").err()).contains("would count twice");
    assertThat(reported()).isEqualTo(AIRED);
  }

  @Test
  void filesAreNotStoredASecondTimeUnderAnotherZone() throws IOException {
    log(0, 90);
    scan(0, "--logger", "--data", "data", "logs");

    assertThat(scan(2, "--logger", "--data", "data", "--zone", "Europe/Berlin", "logs").err())
        .contains("would count twice");
    assertThat(reported()).isEqualTo(AIRED);
  }

  @Test
  void runningItAgainSearchesOnlyWhatIsNewOrChangedAndWaitsForAFileBeingWritten()
      throws IOException {
    log(0, 35);
    try (OutputStream unused = Files.newOutputStream(log(35, 60), StandardOpenOption.APPEND)) {
      Files.setLastModifiedTime(
          folder.resolve("logs/radio_2026-01-05_06-00-35.wav"), FileTime.from(Instant.now()));
      assertThat(scan(0, "--logger", "--data", "data", "logs").err())
          .contains("06-00-35.wav: it is still being written");
    }
    log(35, 72);
    Product.Finished second = scan(0, "--logger", "--data", "data", "logs");
    log(35, 90);
    Files.writeString(folder.resolve("logs/unnamed.mp3"), "x");
    scan(2, "--logger", "--data", "data", "logs");
    Product.Finished idle = scan(2, "--logger", "--data", "data", "logs");
    Sound.ad(3, 5).save(folder.resolve("ads/new.wav"));

    assertThat(describe(detections(second), Bus.START)).containsExactly("tyres 34.0");
    assertThat(idle.out()).isEmpty();
    assertThat(idle.err())
        .contains("searched for these ads before: 2", "unnamed.mp3: it was not searched");
    assertThat(detections(scan(2, "--logger", "--data", "data", "logs"))).hasSize(3);
    assertThat(reported()).isEqualTo(AIRED);
    assertThat(heard("radio")).containsExactly("0-90");
  }

  @Test
  void separateScansInAnyOrderJoinAnAiringEvenIfOneHoldsTooLittleOfItToFind() throws IOException {
    for (int[] part : new int[][] {{0, 11}, {45, 73}, {11, 45}, {73, 90}}) {
      Path file = log(part[0], part[1]);
      scan(
          0,
          "--data",
          "data",
          "--channel",
          "radio",
          "--start",
          Bus.START.plusSeconds(part[0]),
          file);
      if (part[0] == 11) {
        // With its file gone, the store still joins the parts that were found.
        Files.delete(folder.resolve("logs/radio_2026-01-05_06-00-45.wav"));
      }
    }

    assertThat(reported()).isEqualTo(AIRED);
    assertThat(heard("radio")).containsExactly("0-90");
  }

  @Test
  void aFolderStandsForItsRecordingsAndEachChannelOfAFileCanBeAStation() throws IOException {
    Path left = Studio.song(90).save(folder.resolve("left.wav"));
    Tools.ffmpeg(
        left,
        "-i "
            + RADIO.save(folder.resolve("right.wav"))
            + " -filter_complex [0][0][1]amerge=inputs=3",
        folder.resolve("week/mon/rack.flac"));

    assertThat(scan(0, "week").err())
        .contains("rack.flac: its 3 channels seem to carry different stations", "--split-channels");
    assertThat(detections(scan(0, "--split-channels", "week")))
        .extracting(Detection::channel)
        .containsExactly("mon/rack-3", "mon/rack-3", "mon/rack-3");
  }

  @Test
  void standardInputMayBeWavCompressedOrRaw() throws IOException {
    Path wav = RADIO.save(folder.resolve("radio.wav"));
    Path mp3 = Tools.ffmpeg(wav, "-compression_level 9", folder.resolve("radio.mp3"));
    Path raw = Tools.ffmpeg(wav, "-ar 48000 -ac 2 -f s16le", folder.resolve("radio.pcm"));

    for (Path file : List.of(wav, mp3, raw)) {
      String option = file.equals(raw) ? "--raw=48000x2" : "--threads=1";
      try (Product scan =
          Product.start(
              folder,
              "scan",
              "--templates",
              "ads",
              "--format",
              "jsonl",
              "--start",
              Bus.START,
              option,
              "-")) {
        try (OutputStream in = scan.input()) {
          Files.copy(file, in);
        }
        assertThat(scan.awaitExit(0).err()).isEmpty();
        assertThat(describe(scan.detections(), Bus.START)).isEqualTo(AIRED);
      }
    }
  }

  @Test
  void aFolderChannelPublishesEachAiringOnceAndWholeAcrossFilesRestartsAndLateFiles()
      throws Exception {
    String yaml = "channels: [{id: radio, folder: logs, timeZone: UTC}]";
    List<Detection> published = new ArrayList<>();
    log(0, 40);
    log("other", Bus.START, 0, 40);
    try (Product daemon = Product.daemon(folder, yaml)) {
      daemon.awaitDetections(1);
      daemon.awaitMetric("spotwatch_audio_seconds_total", 40);
      published.addAll(EventSchema.detections(daemon.stop().out().lines()));
    }
    try (Product daemon = Product.daemon(folder, yaml)) {
      log(40, 55);
      daemon.awaitDetections(1);
      log(80, 90);
      Product.eventually().until(() -> heard("radio").contains("0-55"));
      log(55, 80);
      daemon.awaitDetections(2);
      Product.eventually().until(() -> heard("radio").get(0).matches("0-(8\\d|90)"));
      published.addAll(EventSchema.detections(daemon.stop().out().lines()));
    }

    assertThat(describe(published, Bus.START)).isEqualTo(AIRED);
    assertThat(published).allMatch(found -> found.supersedes() == null && found.evidence() != null);
  }

  @Test
  void withNoFfmpegInstalledItDecodesAndEncodesAndOutlivesItsCodecHost() throws Exception {
    Path tools = Files.createDirectories(folder.resolve("bin"));
    for (String program : List.of("java", "dirname", "readlink", "find", "head", "env")) {
      Files.createSymbolicLink(tools.resolve(program), Tools.need(program, "coreutils"));
    }
    Tools.ffmpeg(RADIO.save(folder.resolve("radio.wav")), "-ar 48000", folder.resolve("radio.ts"));

    try (Product daemon =
        Product.daemon(
            folder,
            Map.of("PATH", tools.toString()),
            "channels: [{id: radio, file: {path: radio.ts, start: '"
                + Bus.START
                + "', speed: 10}}]")) {
      daemon.awaitDetections(1);
      assertThat(ProcessHandle.of(daemon.pid()).orElseThrow().children())
          .singleElement()
          .matches(ProcessHandle::destroyForcibly);

      assertThat(describe(daemon.awaitDetections(3), Bus.START)).isEqualTo(AIRED);
      assertThat(daemon.detections().get(2).evidence().mediaType()).isEqualTo("audio/ogg");
      assertThat(daemon.err()).contains("The codec host has crashed");
      List<ProcessHandle> children =
          ProcessHandle.of(daemon.pid()).orElseThrow().children().toList();
      daemon.stop();
      Product.eventually()
          .until(() -> children.stream().noneMatch(child -> child.info().command().isPresent()));
    }
  }
}
