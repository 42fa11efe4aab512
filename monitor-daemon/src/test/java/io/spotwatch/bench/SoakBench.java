package io.spotwatch.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.ffmpeg.FfmpegProcess;
import io.spotwatch.base.event.Detection;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Days of audio at full speed in a small heap, while the library keeps changing. Arguments: the
 * corpus, the hours on each channel.
 */
public final class SoakBench {
  private static final int CHANNELS = 8;
  private static final int RELOADS = 1000;
  private static final int AIRINGS_PER_HOUR = 6;

  private SoakBench() {}

  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    int hours = Integer.parseInt(arguments[1]);
    Path folder = Files.createTempDirectory("soak");
    Programme programme = new Programme(corpus, AIRINGS_PER_HOUR);
    record(programme, hours, folder);
    Files.createDirectories(folder.resolve("ads"));
    for (Corpus.Aired ad : corpus.airings("fm").subList(0, 20)) {
      String name = ad.templateIds().get(0) + ".wav";
      Files.copy(corpus.templates().resolve(name), folder.resolve("ads").resolve(name));
    }
    String yaml =
        IntStream.range(0, CHANNELS)
            .mapToObj(
                i -> "- {id: c%d, file: {path: days.wav, start: %s}}\n".formatted(i, Bus.START))
            .collect(Collectors.joining("", "channels:\n", ""));

    try (Product daemon = Product.daemon(folder, Vitals.heap("128m"), yaml)) {
      double total = CHANNELS * hours * 3600.0;
      for (int reload = 0; reload < RELOADS; reload++) {
        daemon.awaitMetric("spotwatch_audio_seconds_total", total * 0.95 * reload / RELOADS);
        changeLibrary(daemon, reload);
        if (reload % 100 == 99) {
          System.out.printf(
              "%4d reloads, %3.0f h: %s%n",
              reload + 1,
              daemon.metric("spotwatch_audio_seconds_total") / CHANNELS / 3600,
              Vitals.of(daemon));
        }
      }
      Product.eventually()
          .atMost(Duration.ofMinutes(10))
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> daemon.metric("spotwatch_audio_seconds_total") > total - 1);
      daemon.awaitMetric("spotwatch_detections_total", CHANNELS * hours * AIRINGS_PER_HOUR);
      daemon.stop();
      audit(programme, hours, daemon.detections());
    }
  }

  private static void record(Programme programme, int hours, Path folder) throws IOException {
    Path hour =
        Files.write(
            folder.resolve("hour.wav"), Wav.header(Samples.FORMAT, 2L * Samples.RATE * 3600));
    Files.write(hour, programme.pcm(0, Samples.RATE * 3600), StandardOpenOption.APPEND);
    List<String> repeat =
        List.of(
            "-stream_loop",
            Integer.toString(hours - 1),
            "-i",
            hour.toString(),
            "-c",
            "copy",
            "-rf64",
            "auto",
            folder.resolve("days.wav").toString());
    try (FfmpegProcess ffmpeg = Tools.program().start(repeat)) {
      assertThat(ffmpeg.succeeded(Duration.ofMinutes(10))).isTrue();
    }
  }

  /** Adds an ad that was never seen before, and then retires it. */
  private static void changeLibrary(Product daemon, int reload) throws Exception {
    String id = "passing-" + reload / 2;
    HttpRequest.Builder change =
        reload % 2 == 0
            ? daemon
                .request("/api/v1/templates?name=" + id + ".wav")
                .POST(
                    HttpRequest.BodyPublishers.ofByteArray(
                        Wav.toBytes(Sound.ad(reload, 5).toSamples())))
            : daemon.request("/api/v1/templates/" + id).DELETE();
    HttpResponse<String> answer = Product.send(change);
    assertThat(answer.statusCode()).as(answer.body()).isIn(201, 204);
  }

  private static void audit(Programme programme, int hours, List<Detection> found) {
    long right =
        found.stream()
            .filter(detection -> detection.complete() && detection.evidence() != null)
            .filter(detection -> programme.slotOf(detection, Bus.START, 0).isPresent())
            .map(
                detection ->
                    detection.channel() + " " + (detection.start().getEpochSecond() + 5) / 60)
            .distinct()
            .count();
    int aired = CHANNELS * hours * AIRINGS_PER_HOUR;
    System.out.printf(
        "%d airings, %d detections, %d right and distinct%n", aired, found.size(), right);
    assertThat(found).hasSize(aired);
    assertThat(right).isEqualTo(aired);
  }
}
