package io.spotwatch.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.journal.Forwarder;
import io.spotwatch.ledger.journal.Journal;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ObjectServer;
import io.spotwatch.support.PostgresServer;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * Two writers store 100 detections a second, with clips, as their monitors would. A daemon
 * publishes them and serves the console. Argument: minutes.
 */
public final class SharedWritersBench {
  private static final int PER_SECOND = 100;

  /** 36 s of Opus. */
  private static final int CLIP_BYTES = 110_000;

  private static final List<String> PAGES =
      List.of(
          "/status",
          "/channels",
          "/detections?limit=100",
          "/detections?limit=100&channel=station-7",
          "/detections?limit=100&advertiser=Brand%2012",
          "/review",
          "/templates");

  private SharedWritersBench() {}

  public static void main(String[] arguments) throws Exception {
    int total = (int) (PER_SECOND * 60 * Double.parseDouble(arguments[0]));
    Path folder = Files.createTempDirectory("writers");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, Map.of());
        Bus bus = new Bus(broker.bootstrapServers(), Map.of());
        PostgresServer database = new PostgresServer("");
        ObjectServer objects = new ObjectServer()) {
      StoreSettings site =
          new StoreSettings(folder, database.newDatabase(false), objects.newPlace());
      Map<String, String> environment = new HashMap<>(ObjectServer.ENVIRONMENT);
      environment.putAll(Vitals.heap("256m"));
      Studio.saveAds(folder.resolve("console"));
      try (Product console =
          Product.daemon(
              folder.resolve("console"),
              environment,
              bus.yaml()
                  + PostgresServer.yaml(site.server())
                  + ObjectServer.yaml(site.bucket())
                  + "channels: []")) {
        AtomicLong mostWaiting = new AtomicLong();
        long began = System.nanoTime();
        SideCalls threads = new SideCalls("writer", 2);
        CountDownLatch writing = new CountDownLatch(2);
        List<SideCalls.Call<Object>> writers =
            IntStream.range(0, 2)
                .mapToObj(
                    writer ->
                        threads.start(
                            () -> {
                              try {
                                write(
                                    new StoreSettings(
                                        folder.resolve("writer-" + writer),
                                        site.server(),
                                        site.bucket()),
                                    writer,
                                    total,
                                    began,
                                    mostWaiting);
                              } finally {
                                writing.countDown();
                              }
                              return null;
                            }))
                .toList();
        List<Double> millis = new ArrayList<>();
        while (!writing.await(250, TimeUnit.MILLISECONDS)) {
          long asked = System.nanoTime();
          assertThat(console.get("/api/v1" + PAGES.get(millis.size() % PAGES.size())).statusCode())
              .isEqualTo(200);
          millis.add((System.nanoTime() - asked) / 1e6);
          if (millis.size() % 200 == 0) {
            System.out.printf(
                "%.0f s: at most %d events waited, and %.0f are in the outbox%n",
                (asked - began) / 1e9,
                mostWaiting.getAndSet(0),
                console.metric("spotwatch_outbox_depth"));
          }
        }
        for (SideCalls.Call<Object> writer : writers) {
          writer.await();
        }
        double storedSeconds = (System.nanoTime() - began) / 1e9;
        Collections.sort(millis);
        System.out.printf(
            "%d detections stored in %.0f s; the console's median %.0f ms, 99th percentile %.0f ms%n",
            total,
            storedSeconds,
            millis.get(millis.size() / 2),
            millis.get(millis.size() * 99 / 100));
        try (StoreReader store = new StoreReader(site)) {
          Product.eventually()
              .atMost(Duration.ofMinutes(20))
              .pollInterval(Duration.ofSeconds(1))
              .until(
                  () ->
                      console.metric("spotwatch_outbox_depth")
                              + console.metric("spotwatch_airings_unpublished")
                          == 0);
          AtomicLong clips = new AtomicLong();
          System.out.printf("all on Kafka after %.0f s%n", (System.nanoTime() - began) / 1e9);
          store.objects().list("evidence", batch -> clips.addAndGet(batch.size()));
          assertThat(List.of(store.airings().count(AiringFilter.ALL), clips.get()))
              .containsOnly((long) total);
        }
      }
    } finally {
      Folders.deleteTree(folder);
    }
  }

  private static void write(
      StoreSettings settings, int writer, int total, long beganNanos, AtomicLong mostWaiting)
      throws Exception {
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    StorageAlarm alarm = new StorageAlarm(meters, Clock.SYSTEM);
    byte[] clip = new byte[CLIP_BYTES];
    new Random(writer).nextBytes(clip);
    Evidence evidence = Evidence.of("audio/ogg", CLIP_BYTES, Digests.of(clip), null, 36);
    try (Store store = Store.open(settings, EnumSet.allOf(Outbox.Kind.class), alarm, Clock.SYSTEM);
        Supervisor supervisor = new Supervisor(Clock.SYSTEM, meters)) {
      Journal journal = new Journal(settings.dataDir(), () -> 0);
      Forwarder forwarder = new Forwarder(journal, store, alarm, meters, Clock.SYSTEM);
      supervisor.start("forwarder", forwarder);
      for (int number = writer; number < total; number += 2) {
        LockSupport.parkNanos(
            beganNanos + number * 1_000_000_000L / PER_SECOND - System.nanoTime());
        Detection found =
            Studio.detection(
                "station-" + number % 200,
                "ad-" + number % 499,
                "Brand " + number % 499 % 50,
                Bus.START.plusSeconds(40L * (number / 200)));
        Path file = store.folder().spool().resolve("clip");
        Folders.writeAndSync(file, clip);
        journal.detection(found.withEvidence(evidence), file);
        mostWaiting.accumulateAndGet(journal.waiting(), Math::max);
      }
      forwarder.flush(Clock.SYSTEM.deadlineIn(Duration.ofMinutes(20)));
    }
  }
}
