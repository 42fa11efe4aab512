package io.spotwatch.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.app.daemon.Daemon;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.airings.AiringsReader;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.ledger.AiringsTopic;
import io.spotwatch.web.HttpSettings;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The whole system in one process: a broker, stations, the real daemon and a consumer. */
public final class Demo {
  private static final double FAST_SPEED = 15;
  private static final double TOLERANCE_SECONDS = 0.3;
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final PrintStream out;
  private final boolean once;
  private final BooleanSupplier stopping;
  private final Map<String, AiringRecord> received = new LinkedHashMap<>();

  /** With {@code once}, it plays the programme fast, a single time, and checks the outcome. */
  public Demo(PrintStream out, boolean once, BooleanSupplier stopping) {
    this.out = out;
    this.once = once;
    this.stopping = stopping;
  }

  /** Returns false if the check found the airings to differ from what aired. */
  public boolean run() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("spotwatch-demo-");
    out.println(
        "Making up ads, two radio stations and a TV station, and starting a Kafka broker...");
    List<Station.Ad> ads = Station.ads();
    List<Station> stations = Station.both(ads, 0);
    Television television = new Television();
    Station tv = Station.television(0);
    List<Station> all = Stream.concat(stations.stream(), Stream.of(tv)).toList();
    saveAds(ads, television, folder.resolve("ads"));
    Instant past =
        Instant.now().truncatedTo(ChronoUnit.MILLIS).minusSeconds((long) Station.PROGRAMME_SECONDS);
    if (once) {
      television.saveRecording(tv, folder.resolve("tv-1.avi"));
    }
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, Map.of());
        Neighbourhood around = new Neighbourhood(out, ads, television)) {
      Config config =
          ConfigLoader.load(
              writeConfig(
                  folder,
                  broker,
                  around,
                  once
                      ? "file: {path: tv-1.avi, start: " + past + "}"
                      : "url: \"" + around.address() + "tv-1.avi\""));
      KafkaSettings kafka = Objects.requireNonNull(config.kafka());
      TopicSetup.require(kafka, TopicSetup.pcm(kafka, kafka.topics().pcm()));
      try (Daemon daemon = Daemon.start(config, out, Clock.SYSTEM)) {
        out.printf(
            "%n  Console   %s%n  Kafka     %s%n  Ads       %s%n  Evidence  %s%n%n",
            daemon.address(),
            broker.bootstrapServers(),
            folder.resolve("ads"),
            folder.resolve("evidence"));

        Instant start = once ? past : Instant.now().truncatedTo(ChronoUnit.MILLIS);
        if (!once) {
          showAround(config, daemon, around, ads.get(1), start);
        }
        out.println(
            "On air"
                + (once ? ", fast" : " until Ctrl-C")
                + ". A consumer of "
                + kafka.topics().airings()
                + " receives:");
        listen(
            kafka,
            ads,
            stations,
            all.stream().mapToInt(station -> station.airings().size()).sum(),
            start,
            folder.resolve("evidence"));
        return !once || check(all, start, folder.resolve("evidence"));
      }
    } finally {
      Folders.deleteTree(folder.resolve("broker"));
    }
  }

  private void showAround(
      Config config, Daemon daemon, Neighbourhood around, Station.Ad ordered, Instant start)
      throws IOException, InterruptedException {
    Neighbourhood.placeOrder(daemon.address(), ordered, start.atZone(config.report().zone()));
    out.printf("Things to try in the console:%n");
    out.printf("  Stations    test and add %sradio-3.wav%n", around.address());
    out.printf("  Detections  hear the ad that is cut off, and confirm or reject it%n");
    out.printf("              see how the pictures tell tv-1's two prices apart%n");
    out.printf(
        "  Orders      radio-2 misses its unit, and an alert follows; export the proof as PDF or ZIP%n");
    out.printf("  New ads     name the ad that the library lacks%n");
    out.printf(
        "  Tokens      add an admin's, then a viewer's for %s, and sign in as that client%n%n",
        ordered.advertiser());
  }

  private void listen(
      KafkaSettings kafka,
      List<Station.Ad> ads,
      List<Station> stations,
      int expected,
      Instant start,
      Path evidenceDir)
      throws IOException, InterruptedException {
    KafkaSettings consumer =
        new KafkaSettings(kafka.bootstrapServers(), "billing", Map.of(), kafka.topics(), false);
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    try (Transmitter transmitter =
            new Transmitter(
                kafka,
                lap -> lap == 0 ? stations : Station.both(ads, lap),
                start,
                once ? FAST_SPEED : 1,
                once);
        AiringsReader reader = new AiringsReader(consumer, true, evidenceDir, Clock.SYSTEM);
        TopicTail candidates =
            new TopicTail(
                kafka,
                List.of(kafka.topics().candidates()),
                partition -> OptionalLong.empty(),
                Clock.SYSTEM)) {
      while (!stopping.getAsBoolean()
          && !(once
              && ((transmitter.isDone() && received.size() >= expected)
                  || System.nanoTime() - deadline > 0))) {
        transmitter.catchUp();
        reader.poll((change, json) -> show(change, json, evidenceDir));
        candidates
            .poll()
            .forEach(record -> show(Json.read(new String(record.value(), UTF_8), Candidate.class)));
      }
    }
  }

  private boolean show(AiringsTopic.Message change, String json, Path evidenceDir) {
    AiringRecord airing = change.value();
    if (airing == null) {
      out.printf("%nThe airing %s is withdrawn.%n", change.id());
      received.remove(change.id());
      return true;
    }
    out.printf(
        Locale.ROOT,
        "%n%s  %s on %s: %s (%s), %.2f s, %s%n    evidence: %s%n",
        Json.time(Objects.requireNonNull(airing.start())),
        airing.revision() == 1 ? "airing" : "revised airing",
        airing.channel(),
        airing.templateId(),
        airing.advertiser(),
        airing.airtimeSeconds(),
        (airing.complete() ? "complete" : "INCOMPLETE") + (airing.ambiguous() ? ", AMBIGUOUS" : ""),
        clipOf(airing, evidenceDir));
    if (received.isEmpty()) {
      out.println("    the record itself:\n" + json);
    }
    if (once || received.isEmpty()) {
      received.put(airing.id(), airing);
    }
    return true;
  }

  private static Path clipOf(AiringRecord airing, Path evidenceDir) {
    return evidenceDir.resolve(airing.detectionId() + ".ogg");
  }

  private void show(Candidate found) {
    out.printf(
        Locale.ROOT,
        "%nDiscovered: an ad of %.1f s that the library lacks has aired %d times. Name it under New ads in the console.%n",
        found.seconds(),
        found.airings().size());
  }

  private boolean check(List<Station> stations, Instant start, Path evidenceDir) {
    List<AiringRecord> unexplained = new ArrayList<>(received.values());
    int missed = 0;
    for (Station station : stations) {
      for (Station.Aired aired : station.airings()) {
        Optional<AiringRecord> match =
            unexplained.stream()
                .filter(
                    found ->
                        found.channel().equals(station.id())
                            && matches(found, aired, start)
                            && Files.exists(clipOf(found, evidenceDir)))
                .findFirst();
        match.ifPresent(unexplained::remove);
        if (match.isEmpty()) {
          missed++;
          out.printf(
              Locale.ROOT,
              "MISSED on %s: %s at %.1f s%n",
              station.id(),
              aired.ad().id(),
              aired.startSeconds());
        }
      }
    }
    unexplained.forEach(found -> out.println("WRONG: " + Json.write(found)));
    out.printf(
        "%nChecked against what aired: %d right, %d missed, %d wrong.%n",
        received.size() - unexplained.size(), missed, unexplained.size());
    return missed == 0 && unexplained.isEmpty();
  }

  private static boolean matches(AiringRecord found, Station.Aired aired, Instant start) {
    double startSeconds = Duration.between(start, found.start()).toMillis() / 1000.0;
    // Without the bundled ffmpeg there are no pictures to tell the spots apart.
    return (found.templateId().equals(aired.ad().id())
            || (found.ambiguous() && Television.ADS.contains(aired.ad())))
        && found.complete() == aired.complete()
        && Math.abs(startSeconds - aired.startSeconds()) < TOLERANCE_SECONDS
        && Math.abs(found.airtimeSeconds() - aired.airtimeSeconds()) < TOLERANCE_SECONDS;
  }

  private static void saveAds(List<Station.Ad> ads, Television television, Path folder)
      throws IOException {
    StringBuilder manifest = new StringBuilder("file,advertiser,title\n");
    for (Station.Ad ad : ads) {
      ad.sound().save(folder.resolve(ad.id() + ".wav"));
      manifest.append(String.join(",", ad.id() + ".wav", ad.advertiser(), ad.title())).append('\n');
    }
    for (Station.Ad ad : Television.ADS) {
      television.saveMaster(ad, folder.resolve(ad.id() + ".avi"));
      manifest.append(String.join(",", ad.id() + ".avi", ad.advertiser(), ad.title())).append('\n');
    }
    Files.writeString(folder.resolve("templates.csv"), manifest);
  }

  private static Path writeConfig(
      Path folder, EmbeddedBroker broker, Neighbourhood around, String tvSource)
      throws IOException {
    int port;
    try {
      port = EmbeddedBroker.freePort(HttpSettings.DEFAULT.port());
    } catch (IOException taken) {
      port = 0;
    }
    return Files.writeString(
        folder.resolve("spotwatch.yaml"),
        """
        templates: ads
        timeZone: %s
        discovery: {horizon: 1h, every: 15s}
        report: {firm: Spotwatch demo}
        alerts: [{after: 5s, webhook: {url: "%shook", secret: demo}}]
        http: {port: %d}
        kafka: {bootstrapServers: "%s", topics: {partitions: 2}}
        evidence: {video: true}
        channels:
          - {id: radio-1, kafka: {topic: spotwatch.pcm}}
          - {id: radio-2, kafka: {topic: spotwatch.pcm}}
          - {id: tv-1, %s, loudness: ebu-r128}
        """
            .formatted(
                ZoneId.systemDefault(),
                around.address(),
                port,
                broker.bootstrapServers(),
                tvSource));
  }
}
