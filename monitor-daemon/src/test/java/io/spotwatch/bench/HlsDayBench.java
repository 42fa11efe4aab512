package io.spotwatch.bench;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.net.Http;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.live.StreamSource;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Cut;
import io.spotwatch.support.FakeInput;
import io.spotwatch.support.Listener;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Packager;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Phaser;
import java.util.stream.IntStream;

/**
 * The memory of HLS stations, half TS and half fMP4, each on a simulated clock that runs as fast as
 * its audio is decoded. The sources, HTTP and the codec host are real, and nothing is matched.
 * Arguments: the corpus, the stations, the hours.
 */
public final class HlsDayBench {
  private static final int JOINS_AT_SECONDS = 60;

  private HlsDayBench() {}

  public static void main(String[] arguments) throws Exception {
    int stations = Integer.parseInt(arguments[1]);
    int hours = Integer.parseInt(arguments[2]);
    List<Packager> kinds = broadcasts(new Corpus(Path.of(arguments[0])), hours + 1);
    List<ManualClock> clocks =
        IntStream.range(0, stations).mapToObj(number -> new ManualClock(Bus.START)).toList();
    List<FakeInput> inputs =
        IntStream.range(0, stations).mapToObj(number -> new FakeInput(5)).toList();
    Http http = new Http(Map.of());
    Phaser hourly = new Phaser(stations + 1);
    try (Origin origin =
        new Origin(
            request -> {
              int number = Integer.parseInt(request.path().split("/", -1)[1]);
              double at = clocks.get(number).steadyNanos() / 1e9;
              return Origin.Answer.of(kinds.get(number % 2).file(request.name(), at));
            })) {
      for (int number = 0; number < stations; number++) {
        ManualClock clock = clocks.get(number);
        clock.advance(Duration.ofSeconds(JOINS_AT_SECONDS));
        String url = origin.url("/" + number + "/live.m3u8");
        StreamSettings settings =
            new StreamSettings(url, TrackChoice.MAIN, InputSelector.MIX, null, Http.USER_AGENT);
        StreamSource source =
            new StreamSource(settings, Tools.FFMPEG, http, null, inputs.get(number), clock);
        Threads.daemon("station", () -> listen(source, clock, hours, hourly)).start();
      }
      for (int hour = 1; hour <= hours; hour++) {
        hourly.arriveAndAwaitAdvance();
        report(hour, inputs);
        hourly.arriveAndAwaitAdvance();
      }
    }
  }

  /** An hour of programme, over and over. At 16 kHz in mono, a day is quick to decode. */
  private static List<Packager> broadcasts(Corpus corpus, int hours) throws IOException {
    Path wav =
        new Programme(corpus, RadioServer.AIRINGS_PER_HOUR)
            .saveAs(Files.createTempFile("station", ".wav"));
    List<Packager> kinds = new ArrayList<>();
    for (Cut.Kind kind : List.of(Cut.Kind.TS, Cut.Kind.FMP4)) {
      Cut hour = Cut.of("air", wav, kind, "-b:a 16k");
      Packager packager = new Packager().window(5).dated(Listener::timeAt);
      IntStream.range(0, hours).forEach(count -> packager.splice().air(hour));
      kinds.add(packager);
    }
    return kinds;
  }

  private static void listen(StreamSource source, ManualClock clock, int hours, Phaser hourly) {
    for (int hour = 1; hour <= hours; hour++) {
      while (clock.steadyNanos() / 1e9 < JOINS_AT_SECONDS + 3600 * hour) {
        clock.sleep(source.step());
      }
      hourly.arriveAndAwaitAdvance();
      hourly.arriveAndAwaitAdvance();
    }
  }

  private static void report(int hour, List<FakeInput> inputs) throws IOException {
    System.gc();
    ProcessHandle host = ProcessHandle.current().children().findFirst().orElseThrow();
    String[] pages = Files.readString(Path.of("/proc/" + host.pid(), "statm")).split(" ", -1);
    System.out.printf(
        "hour %d: heap %.1f MB, codec host %.0f MB resident, %d open files; a station has decoded %.0f s, lost %.1f s and reconnected %.2f times%n",
        hour,
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6,
        Long.parseLong(pages[1]) * 4096 / 1e6,
        Corpus.filesIn(Path.of("/proc/self/fd")).size(),
        inputs.stream()
            .mapToDouble(input -> Samples.toSeconds(input.feed.ring().position()))
            .average()
            .orElseThrow(),
        inputs.stream()
            .mapToDouble(input -> Samples.toSeconds(input.lostSamples))
            .average()
            .orElseThrow(),
        inputs.stream().mapToInt(input -> input.faults.size()).average().orElseThrow());
  }
}
