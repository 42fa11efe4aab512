package io.spotwatch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Digests;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * A collector taking 100 detections a second, each with its signal and 36 s of evidence, while its
 * console is in use. The argument is the minutes.
 */
public final class CollectorBench {
  private static final int PER_SECOND = 100;
  private static final int CHANNELS = 18_000;
  private static final int CLIP_BYTES = 112_000;

  private CollectorBench() {}

  public static void main(String[] arguments) throws Exception {
    int seconds = 60 * Integer.parseInt(arguments[0]);
    Path folder = Files.createTempDirectory("collector");
    Studio.saveAds(folder);
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, Map.of());
        Bus bus = new Bus(broker.bootstrapServers(), Map.of())) {
      assertThat(TopicSetup.ensure(bus.settings(), TopicSetup.events(bus.settings()))).isEmpty();
      try (Product daemon =
          Product.daemon(folder, Vitals.heap("512m"), bus.yaml() + "  collect: true\n")) {
        Instant began = Instant.now();
        double idleCpu = Vitals.cpuSeconds(daemon);
        CompletableFuture<Void> fleet =
            CompletableFuture.runAsync(() -> publish(bus, began, seconds));
        List<Long> answerMillis = new ArrayList<>();
        double worstLag = 0;
        double lag = 0;
        for (int second = 1; second < seconds; second++) {
          Vitals.waitUntil(began.plusSeconds(second));
          long asked = System.nanoTime();
          JsonNode newest =
              Json.read(daemon.get("/api/v1/detections?limit=50").body(), JsonNode.class)
                  .at("/items/0/end");
          assertThat(daemon.get("/api/v1/status").statusCode()).isEqualTo(200);
          answerMillis.add((System.nanoTime() - asked) / 1_000_000);
          lag =
              Duration.between(
                          newest.isMissingNode() ? began : Instant.parse(newest.asText()),
                          Instant.now())
                      .toMillis()
                  / 1000.0;
          worstLag = Math.max(worstLag, lag);
        }
        fleet.get();
        try (StoreReader store = new StoreReader(StoreSettings.in(folder.resolve("data")))) {
          Product.eventually()
              .until(
                  () ->
                      store
                          .airings()
                          .find(detection(began, PER_SECOND * seconds - 1).id())
                          .isPresent());
          double cores = (Vitals.cpuSeconds(daemon) - idleCpu) / seconds;
          Vitals.waitUntil(Instant.now().plusSeconds(2));
          long whole =
              IntStream.range(0, PER_SECOND * seconds)
                  .filter(
                      number ->
                          store
                              .airings()
                              .find(detection(began, number).id())
                              .map(AiringLog.Stored::evidence)
                              .filter(clip -> Files.exists(Path.of(clip.toString())))
                              .isPresent())
                  .count();
          Product.eventually()
              .pollInterval(Duration.ofSeconds(2))
              .until(() -> bus.airings().size() == PER_SECOND * seconds);
          Collections.sort(answerMillis);
          System.out.printf(
              "%d of %d detections stored with evidence, and all on the airings topic; worst lag %.1f s, last %.1f s; %.2f cores; the console's list and status in %d ms (median), %d ms (worst)%n",
              whole,
              PER_SECOND * seconds,
              worstLag,
              lag,
              cores,
              answerMillis.get(answerMillis.size() / 2),
              answerMillis.get(answerMillis.size() - 1));
        }
      }
    }
  }

  private static Detection detection(Instant began, int number) {
    return Studio.detection(
        "channel-" + number % CHANNELS,
        "coffee",
        "Bean There",
        began.plusMillis(1000L * number / PER_SECOND).minusSeconds(30));
  }

  private static void publish(Bus bus, Instant began, int seconds) {
    byte[] clip = new byte[CLIP_BYTES];
    new Random(1).nextBytes(clip);
    Evidence evidence = Evidence.of("audio/ogg", CLIP_BYTES, Digests.of(clip), began, 36);
    for (int number = 0; number < PER_SECOND * seconds; number++) {
      Detection found = detection(began, number);
      Vitals.waitUntil(found.end());
      int partition = number % 3;
      ProducerRecord<String, byte[]> chunk =
          new ProducerRecord<>(bus.topics().evidence(), partition, found.channel(), clip);
      Map.of("detectionId", found.id(), "chunk", 0, "chunks", 1)
          .forEach((name, value) -> Clients.addHeader(chunk.headers(), name, value));
      bus.sendAll(
          List.of(
              chunk,
              record(
                  bus.topics().signals(),
                  found,
                  Signal.started(
                      found.channel(),
                      found.start(),
                      "trigger",
                      found.start(),
                      null,
                      List.of("coffee")))));
      bus.send(
          record(
              bus.topics().detections(),
              found,
              found.withEvidence(
                  evidence.onTopic(bus.topics().evidence(), partition, number / 3, 1))));
    }
  }

  private static ProducerRecord<String, byte[]> record(
      String topic, Detection found, Object event) {
    return new ProducerRecord<>(topic, found.channel(), Json.write(event).getBytes(UTF_8));
  }
}
