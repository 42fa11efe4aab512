package io.spotwatch.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.publish.EvidenceFetcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** Airs the {@link Ledger} to daemons while they are killed, frozen, stopped and added. */
public final class Chaos implements AutoCloseable {
  /** What happens to a daemon. Each that ends is replaced. */
  public enum Blow {
    KILL,
    /** A kill that takes the data folder with it. */
    DESTROY,
    TERMINATE,
    /** For longer than its session lasts. */
    FREEZE
  }

  private final Path folder;
  private final Bus bus;
  private final List<String> channels;
  private final String site;
  private final List<Product> daemons = new CopyOnWriteArrayList<>();
  private volatile Product struck;
  private final List<Path> homes = new ArrayList<>();
  private final Random random;
  private final AtomicInteger sent = new AtomicInteger();
  private final AtomicInteger loops = new AtomicInteger(Integer.MAX_VALUE / 100);
  private CompletableFuture<Void> transmission;

  public Chaos(Path folder, Bus bus, int nodes, int channelCount, long seed) throws Exception {
    this(folder, bus, nodes, channelCount, seed, "");
  }

  /** {@code site} is more of each daemon's configuration. */
  public Chaos(Path folder, Bus bus, int nodes, int channelCount, long seed, String site)
      throws Exception {
    this.site = site;
    this.folder = folder;
    this.bus = bus;
    random = new Random(seed);
    channels = IntStream.range(0, channelCount).mapToObj(i -> "station-" + i).toList();
    bus.create(bus.topics().pcm(), Math.min(12, 2 * nodes), Map.of());
    for (int node = 0; node < nodes; node++) {
      homes.add(newHome());
      daemons.add(start(homes.get(node)));
    }
  }

  /** Begins to send every channel's audio at a multiple of real time. */
  public void transmit(double speed) {
    long began = System.nanoTime();
    transmission =
        CompletableFuture.runAsync(
            () -> {
              for (int half = 0; half < 60 * (loops.get() + 1); half++) {
                while (System.nanoTime() - began < half * 5e8 / speed) {
                  LockSupport.parkNanos(2_000_000);
                }
                int now = half;
                bus.sendAll(
                    channels.stream()
                        .filter(channel -> now < Ledger.halves(channel, loops.get()))
                        .map(channel -> Ledger.record(bus, channel, now))
                        .toList());
                sent.set(half);
              }
            },
            task -> Threads.daemon("transmitter", task).start());
  }

  /**
   * Strikes a daemon at a random moment after it has begun to match, and returns once it is back.
   */
  public void strike(Blow blow) throws Exception {
    strike(blow, random.nextInt(daemons.size()), () -> true);
  }

  public List<Product> daemons() {
    return daemons;
  }

  /** Whether no blow is under way against a daemon, and none has ended it. */
  public boolean isSpared(Product daemon) {
    return !daemon.equals(struck) && daemons.contains(daemon);
  }

  /** One that is frozen stays so until {@code mayThaw} too. */
  public void strike(Blow blow, int node, Callable<Boolean> mayThaw) throws Exception {
    Product victim = daemons.get(node);
    struck = victim;
    victim.awaitMetric("spotwatch_audio_seconds_total", 1);
    Instant moment = Instant.now().plusMillis(random.nextInt(3000));
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(2))
        .until(() -> Instant.now().isAfter(moment));
    if (blow == Blow.FREEZE) {
      victim.signal("STOP");
      Product.eventually().until(() -> bus.members() < daemons.size());
      Product.eventually().until(() -> channelsHeardApartFrom(victim) == channels.size());
      Product.eventually().until(mayThaw);
      victim.signal("CONT");
      struck = null;
      return;
    }
    if (blow == Blow.TERMINATE) {
      victim.stop();
    }
    victim.close();
    if (blow == Blow.DESTROY) {
      homes.set(node, newHome());
    }
    daemons.set(node, start(homes.get(node)));
  }

  /** Kills a daemon for good, and returns how long the others took to hear all its channels. */
  public Duration killOneForGood() throws Exception {
    Product victim = daemons.get(0);
    victim.awaitMetric("spotwatch_audio_seconds_total", 1);
    Instant killed = Instant.now();
    victim.close();
    daemons.remove(0);
    homes.remove(0);
    Product.eventually().until(() -> channelsHeardApartFrom(null) == channels.size());
    return Duration.between(killed, Instant.now());
  }

  /** Ends the broadcast after the present loop, and compares the events with it. */
  public Ledger.Audit finish() throws Exception {
    loops.set(sent.get() / 60 + 1);
    transmission.get();
    try {
      Product.eventually()
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> Ledger.audit(channels, loops.get(), bus.detections()).lost().isEmpty());
      Product.eventually()
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> airingsOnTopic().equals(airingsDetected()));
    } catch (org.awaitility.core.ConditionTimeoutException reportedByTheAudit) {
      daemons.forEach(daemon -> System.err.println(daemon.err()));
    }
    daemons.forEach(Product::stop);
    List<Detection> published = bus.detections();
    try (EvidenceFetcher fetcher = new EvidenceFetcher(bus.settings(), Clock.SYSTEM)) {
      for (Detection detection : published) {
        assertThat(fetcher.fetch(detection.id(), detection.evidence())).isNotEmpty();
      }
    }
    assertThat(airingsOnTopic()).as("the airings topic").isEqualTo(airingsDetected());
    return Ledger.audit(channels, loops.get(), published);
  }

  private List<String> airingsOnTopic() {
    return bus.airings().stream()
        .map(airing -> airing.detectionId() + (airing.complete() ? "" : " incomplete"))
        .sorted()
        .toList();
  }

  private List<String> airingsDetected() {
    return bus.distinct().stream().map(Detection::id).sorted().toList();
  }

  @Override
  public void close() throws IOException {
    loops.set(0);
    for (Product daemon : daemons) {
      daemon.close();
    }
  }

  private long channelsHeardApartFrom(Product absent) throws Exception {
    Set<String> heard = new HashSet<>();
    for (Product daemon : daemons) {
      if (!daemon.equals(absent)) {
        daemon
            .get("/metrics")
            .body()
            .lines()
            .filter(
                line -> line.startsWith("spotwatch_audio_seconds_total{") && !line.endsWith(" 0.0"))
            .forEach(line -> heard.add(line.substring(0, line.indexOf('}'))));
      }
    }
    return heard.size();
  }

  private Path newHome() throws IOException {
    Path home = Files.createTempDirectory(folder, "node");
    Studio.saveAds(home);
    return home;
  }

  private Product start(Path home) throws IOException {
    return Product.daemon(
        home,
        ObjectServer.ENVIRONMENT,
        bus.yaml() + site + "evidence: {format: wav}\nchannels: [{id: '*', kafka: {}}]");
  }
}
