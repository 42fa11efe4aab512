package io.spotwatch.bench;

import io.spotwatch.support.Cut;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Packager;
import io.spotwatch.support.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One daemon on many Internet stations, beside their server. Arguments: the corpus; "icy" or "hls";
 * the stations; the minutes; and the launchers of any other builds, which listen at the same time.
 */
public final class StreamsBench {
  private static final int WARM_SECONDS = 120;

  private final Path launcher;
  private final Path folder = Files.createTempDirectory("streams");
  private final Product daemon;
  private final String templates;
  private final Vitals one;
  private double warmCpuSeconds;
  private double warmDecodingSeconds;

  private StreamsBench(Path launcher, Corpus corpus, IntFunction<String> urls) throws Exception {
    this.launcher = launcher;
    templates = "templates: " + corpus.templates() + "\nchannels:";
    Map<String, String> environment = Map.of("JAVA_OPTS", System.getProperty("daemon.options", ""));
    daemon = Product.daemon(launcher, folder, environment, templates + channels(1, urls));
    daemon.awaitMetric("spotwatch_audio_seconds_total", 5);
    one = Vitals.of(daemon);
  }

  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    int stations = Integer.parseInt(arguments[2]);
    int seconds = 60 * Integer.parseInt(arguments[3]);
    RadioServer radio = new RadioServer(corpus);
    List<StreamsBench> builds = new ArrayList<>();
    try (Origin origin = arguments[1].equals("hls") ? hlsOrigin(corpus) : null) {
      IntFunction<String> urls =
          origin == null ? radio::url : number -> origin.url("/" + number + "/live.m3u8");
      double bareBefore = radio.bareCores();
      for (Path launcher :
          Stream.concat(Stream.of(Product.LAUNCHER), Stream.of(arguments).skip(4).map(Path::of))
              .toList()) {
        builds.add(new StreamsBench(launcher, corpus, urls));
      }
      for (StreamsBench build : builds) {
        Product.configure(build.folder, build.templates + channels(stations, urls));
        build.daemon.signal("HUP");
      }
      Instant began = Instant.now();
      Vitals.waitUntil(began.plusSeconds(WARM_SECONDS));
      for (StreamsBench build : builds) {
        build.warmCpuSeconds = Vitals.cpuSeconds(build.daemon);
        build.warmDecodingSeconds = build.decodingSeconds();
      }
      Vitals.waitUntil(began.plusSeconds(seconds));
      for (StreamsBench build : builds) {
        build.reportCost(stations, seconds - WARM_SECONDS);
      }
      for (StreamsBench build : builds) {
        build.reportWork();
        build.daemon.kill();
      }
      // A shared host's speed drifts.
      System.out.printf("bare decoding: %.5f cores%n", (bareBefore + radio.bareCores()) / 2);
    } finally {
      for (StreamsBench build : builds) {
        build.daemon.close();
      }
    }
  }

  /** Even stations are in TS and odd ones in fMP4, each at another place in the programme. */
  private static Origin hlsOrigin(Corpus corpus) throws IOException {
    Path wav =
        new Programme(corpus, RadioServer.AIRINGS_PER_HOUR)
            .saveAs(Files.createTempFile("station", ".wav"));
    List<Packager> kinds = new ArrayList<>();
    for (Cut.Kind kind : List.of(Cut.Kind.TS, Cut.Kind.FMP4)) {
      kinds.add(new Packager().air(Cut.of("air", wav, kind, RadioServer.STEREO)));
    }
    Instant began = Instant.now();
    return new Origin(
        request -> {
          int number = Integer.parseInt(request.path().split("/", -1)[1]);
          double at =
              100
                  + number * 7.3 % 1500
                  + Duration.between(began, Instant.now()).toMillis() / 1000.0;
          return Origin.Answer.of(kinds.get(number % 2).file(request.name(), at));
        });
  }

  private static String channels(int count, IntFunction<String> urls) {
    return IntStream.range(0, count)
        .mapToObj(number -> "\n  - {id: s%d, url: '%s'}".formatted(number, urls.apply(number)))
        .collect(Collectors.joining());
  }

  private void reportCost(int stations, int seconds) throws IOException {
    System.out.printf(
        "%s, each of %d stations: %.5f cores, of which %.5f in the codec host; %.2f MB resident%n",
        launcher,
        stations,
        (Vitals.cpuSeconds(daemon) - warmCpuSeconds) / seconds / stations,
        (decodingSeconds() - warmDecodingSeconds) / seconds / stations,
        (Vitals.residentMb(daemon) - one.residentMb()) / (stations - 1));
  }

  private void reportWork() throws Exception {
    System.out.printf(
        "%s: %.0f s matched, %.1f s dropped, %.0f reconnections, %d detections%n  one: %s%n  all: %s%n",
        launcher,
        daemon.metric("spotwatch_audio_seconds_total"),
        daemon.metric("spotwatch_audio_dropped_seconds_total"),
        daemon.metric("spotwatch_source_faults_total"),
        daemon.detections().size(),
        one,
        Vitals.of(daemon));
  }

  private double decodingSeconds() {
    return ProcessHandle.of(daemon.pid())
            .orElseThrow()
            .descendants()
            .mapToLong(child -> child.info().totalCpuDuration().orElseThrow().toMillis())
            .sum()
        / 1000.0;
  }
}
