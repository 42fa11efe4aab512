package io.spotwatch.bench;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.Detection;
import io.spotwatch.kafka.audio.PcmHeaders;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * One daemon on many channels from Kafka in real time, beside the broker and the producer.
 * Arguments: the corpus, the channels, the minutes.
 */
public final class LiveBench {
  private static final int AIRINGS_PER_HOUR = 20;
  private static final int RECORD_SAMPLES = Samples.RATE / 2;

  /** The JIT compiler's work is over by then. */
  private static final int WARM_SECONDS = 60;

  private final Programme programme;
  private final Bus bus;
  private final int channels;
  private final int seconds;
  private Instant began;

  private LiveBench(Programme programme, Bus bus, int channels, int seconds) {
    this.programme = programme;
    this.bus = bus;
    this.channels = channels;
    this.seconds = seconds;
  }

  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    Path folder = Files.createTempDirectory("live");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, Map.of());
        Bus bus = new Bus(broker.bootstrapServers(), Map.of())) {
      bus.create(bus.topics().pcm(), 12, Map.of());
      String yaml =
          bus.yaml()
              + "templates: %s\nchannels: [{id: '*', kafka: {}}]".formatted(corpus.templates());
      try (Product daemon = Product.daemon(folder, Vitals.heap("2500m"), yaml)) {
        new LiveBench(
                new Programme(corpus, AIRINGS_PER_HOUR),
                bus,
                Integer.parseInt(arguments[1]),
                60 * Integer.parseInt(arguments[2]))
            .run(daemon);
      }
    }
  }

  private void run(Product daemon) throws Exception {
    Vitals idle = Vitals.of(daemon);
    began = Instant.now();
    CompletableFuture<Void> transmission = CompletableFuture.runAsync(this::transmit);
    double warmCpu = 0;
    double worstLag = 0;
    for (int second = 10; second < seconds; second += 10) {
      Vitals.waitUntil(began.plusSeconds(second));
      double lag = worstLagSeconds(daemon);
      warmCpu = second == WARM_SECONDS ? Vitals.cpuSeconds(daemon) : warmCpu;
      worstLag = Math.max(worstLag, lag);
      if (second % 60 == 0) {
        System.out.printf("%3d s: the furthest channel is %.1f s behind%n", second, lag);
      }
    }
    transmission.get();
    double cores = (Vitals.cpuSeconds(daemon) - warmCpu) / (seconds - WARM_SECONDS);
    Vitals busy = Vitals.of(daemon);
    daemon.awaitMetric("spotwatch_audio_seconds_total", channels * (seconds - 0.2));
    System.out.printf(
        "%d channels for %d s: %.1f s dropped, worst lag %.1f s, %.2f cores (%.5f a channel)%n",
        channels,
        seconds,
        daemon.metric("spotwatch_audio_dropped_seconds_total"),
        worstLag,
        cores,
        cores / channels);
    System.out.printf(
        "idle: %s%nbusy: %s%nper channel: heap %.2f MB, resident %.2f MB%n",
        idle,
        busy,
        (busy.heapMb() - idle.heapMb()) / channels,
        (busy.residentMb() - idle.residentMb()) / channels);
    // A stop leaves the airings that still wait for their clips to the next daemon.
    for (String backlog : List.of("spotwatch_detections_unstored", "spotwatch_outbox_depth")) {
      System.out.printf("%s at the end: %.0f%n", backlog, daemon.metric(backlog));
      Product.eventually().until(() -> daemon.metric(backlog) == 0);
    }
    daemon.stop();
    audit(bus.distinct());
  }

  private void transmit() {
    for (int half = 0; half < 2 * seconds; half++) {
      Vitals.waitUntil(began.plusMillis(500L * (half + 1)));
      List<ProducerRecord<String, byte[]>> records = new ArrayList<>();
      for (int channel = 0; channel < channels; channel++) {
        PcmHeaders headers =
            new PcmHeaders(
                Samples.FORMAT,
                OptionalLong.of(Timeline.micros(began) + half * 500_000L),
                OptionalLong.of(half),
                false);
        byte[] pcm =
            programme.pcm(
                shiftSeconds(channel) * Samples.RATE + half * RECORD_SAMPLES, RECORD_SAMPLES);
        records.add(headers.toRecord(bus.topics().pcm(), Integer.toString(channel), pcm));
      }
      bus.sendAll(records);
    }
  }

  /** Counts the airings that lie inside the run with room to be concluded. */
  private void audit(List<Detection> found) {
    Map<List<Object>, List<Detection>> byAiring = new HashMap<>();
    int wrong = 0;
    for (Detection detection : found) {
      int channel = Integer.parseInt(detection.channel());
      Optional<Programme.Slot> slot = programme.slotOf(detection, began, shiftSeconds(channel));
      wrong += slot.isPresent() ? 0 : 1;
      slot.ifPresent(
          aired ->
              byAiring
                  .computeIfAbsent(List.of(channel, aired), unused -> new ArrayList<>())
                  .add(detection));
    }
    int aired = 0;
    int right = 0;
    for (int channel = 0; channel < channels; channel++) {
      for (Programme.Slot slot : programme.slots()) {
        int start =
            Math.floorMod(slot.startSeconds() - shiftSeconds(channel), Programme.LOOP_SECONDS);
        if (start + slot.seconds() < seconds - 15) {
          List<Detection> reports = byAiring.getOrDefault(List.of(channel, slot), List.of());
          aired++;
          if (reports.size() == 1
              && reports.get(0).complete()
              && reports.get(0).evidence() != null) {
            right++;
          } else {
            System.out.println("channel " + channel + " at " + start + " s: " + reports);
          }
        }
      }
    }
    System.out.printf(
        "%d airings: %d found once, whole and with evidence; %d false; evidence %.1f kB a second%n",
        aired,
        right,
        wrong,
        found.stream()
            .map(Detection::evidence)
            .filter(Objects::nonNull)
            .mapToDouble(evidence -> evidence.bytes() / evidence.seconds() / 1000)
            .average()
            .orElse(0));
  }

  private int shiftSeconds(int channel) {
    return channel * 7 % Programme.LOOP_SECONDS;
  }

  private static double worstLagSeconds(Product daemon) throws IOException, InterruptedException {
    return daemon
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith("spotwatch_channel_lag_seconds{"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .max()
        .orElse(0);
  }
}
