package io.spotwatch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Inbox;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Orders, lists and edits through the API, over a million airings from 50 stations and 300 sheets
 * in a year.
 */
public final class OrdersBench {
  private static final int ROWS = 1_000_000;
  private static final int STATIONS = 50;
  private static final int ADS = 500;
  private static final int CLIENTS = 50;
  private static final int BREAK_SIZE = 4;
  private static final int SHEETS = 300;
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final Duration SPAN = Duration.ofDays(360);
  private static final String MONTH = "&from=2026-06-01&to=2026-06-30";

  private static final String OWNER = "the-owners-token";
  private static final String ACCESS = "http: {port: 0, token: " + OWNER + "}\n";

  private OrdersBench() {}

  /** With an argument, the data is kept in that folder and used again. */
  public static void main(String[] arguments) throws Exception {
    Path folder =
        arguments.length > 0
            ? Files.createDirectories(Path.of(arguments[0]))
            : Files.createTempDirectory("orders");
    saveAds(folder.resolve("ads"), "Client 7");
    Map<String, String> heap = Vitals.heap("1g");
    if (!Files.exists(folder.resolve("data"))) {
      fillWithHistory(folder);
      try (Product daemon = Product.daemon(folder, heap, "channels: []")) {
        for (int sheet = 0; sheet < SHEETS; sheet++) {
          keep(
              daemon,
              order(
                  60, sheet % CLIENTS, START.plus(Duration.ofDays(sheet * 330L / SHEETS)), sheet));
        }
        daemon.stop();
      }
    }
    String client;
    try (Shelves shelves = new Shelves(StoreSettings.in(folder.resolve("data")))) {
      shelves.change(Shelves.Table.ALERTS, JsonNode.class, Map::clear);
      shelves.change(Shelves.Table.TOKENS, JsonNode.class, Map::clear);
      client =
          new Tokens(shelves).add(new Caller("client", Role.VIEWER, List.of("Client 7")), START);
    }
    Instant began = Instant.now();
    try (Inbox inbox = new Inbox();
        Product daemon =
            Product.daemon(
                folder,
                heap,
                ACCESS
                    + "alerts: [{events: [unitMissed], webhook: {url: '"
                    + inbox.webhook()
                    + "'}}]")) {
      for (int told : new int[] {1, SHEETS}) {
        Product.eventually().atMost(Duration.ofMinutes(10)).until(() -> inbox.posts.size() >= told);
        System.out.printf(
            "missed units of %d sheets told %d s after the start%n",
            told, Duration.between(began, Instant.now()).toSeconds());
      }
      daemon.stop();
    }
    try (Product daemon = Product.daemon(folder, heap, ACCESS)) {
      JsonNode sheets =
          Json.read(Product.send(request(daemon, "/api/v1/orders", OWNER)).body(), JsonNode.class)
              .get("items");
      for (int sheet : new int[] {SHEETS / 2, 10}) {
        String order = "/api/v1/orders/" + sheets.get(sheet).get("id").asText();
        measure(
            daemon,
            "one sheet's verdicts",
            order + "/reconciliation?ownAdvertisers=true",
            OWNER,
            3);
        measure(daemon, "with every unordered airing", order + "/reconciliation", OWNER, 1);
      }
      for (String list :
          List.of(
              "orders",
              "detections",
              "detections?complete=false&channel=station-7",
              "advertisers",
              "templates",
              "channels")) {
        measure(daemon, list, "/api/v1/" + list, OWNER, 3);
        measure(daemon, list + ", for a client", "/api/v1/" + list, client, 3);
      }
      measure(daemon, "review", "/api/v1/review", OWNER, 3);
      measure(daemon, "a month by advertiser", "/api/v1/report?by=advertiser" + MONTH, OWNER, 3);
      measure(
          daemon,
          "one client's month as HTML",
          "/api/v1/report?format=html&advertiser=Client%207" + MONTH,
          OWNER,
          3);
      for (DocumentFormat format : List.of(DocumentFormat.JSON, DocumentFormat.PDF)) {
        for (String by : List.of("", "&by=ad")) {
          hangUp(daemon, "/api/v1/report?format=" + format.name().toLowerCase(Locale.ROOT) + by);
        }
      }
      daemon.stop();
    }
    respell(folder, heap);
  }

  /**
   * Compares how soon live detections are stored while 50,000 airings change their advertiser, and
   * before.
   */
  private static void respell(Path folder, Map<String, String> heap) throws Exception {
    Studio.talk(1)
        .then(Collections.nCopies(12, Studio.COFFEE.then(Studio.talk(1))).toArray(Sound[]::new))
        .save(folder.resolve("live.wav"));
    String id = "live-" + System.currentTimeMillis();
    Instant start = Instant.now().plusSeconds(3600);
    try (Product daemon =
            Product.daemon(
                folder,
                heap,
                ACCESS
                    + "channels: [{id: %s, file: {path: live.wav, speed: 1, start: '%s'}}]"
                        .formatted(id, start));
        StoreReader store = new StoreReader(StoreSettings.in(folder.resolve("data")))) {
      Instant began = Instant.now();
      Instant respeltAt = began;
      AiringFilter respelt =
          new AiringFilter(null, "Client 7 Ltd", null, null, null, null, Map.of());
      List<String> delays = new ArrayList<>();
      for (int count = 1; count < 12; count++) {
        int wanted = count;
        Product.eventually()
            .pollInterval(Duration.ofMillis(50))
            .until(() -> daemon.detections().size() >= wanted);
        Instant aired =
            began.plus(Duration.between(start, daemon.detections().get(count - 1).end()));
        delays.add("%.1f".formatted(Duration.between(aired, Instant.now()).toMillis() / 1000.0));
        if (count == 4) {
          delays.add("respelt:");
          saveAds(folder.resolve("ads"), "Client 7 Ltd");
          respeltAt = Instant.now();
        }
      }
      System.out.println(
          "seconds from each live airing's end to its publication: " + String.join(" ", delays));
      Product.eventually().until(() -> !store.airings().advertisers().contains("Client 7"));
      System.out.printf(
          "%d airings were respelt within %d s%n",
          store.airings().count(respelt), Duration.between(respeltAt, Instant.now()).toSeconds());
    }
  }

  /** Client 7 has a twentieth of the ads. */
  private static String clientOf(int ad) {
    return "Client " + (ad % 20 == 7 ? 7 : ad % CLIENTS == 7 ? 8 : ad % CLIENTS);
  }

  static void saveAds(Path ads, String seventh) throws IOException {
    StringBuilder manifest = new StringBuilder("file,advertiser\n");
    for (int ad = 0; ad < ADS; ad++) {
      if (!Files.exists(ads.resolve("ad-" + ad + ".wav"))) {
        Sound.ad(1000 + ad, 2).save(ads.resolve("ad-" + ad + ".wav"));
      }
      manifest.append(
          "ad-%d.wav,%s\n".formatted(ad, clientOf(ad).equals("Client 7") ? seventh : clientOf(ad)));
    }
    if (!Files.exists(ads.resolve("coffee.wav"))) {
      Studio.COFFEE.save(ads.resolve("coffee.wav"));
    }
    Files.writeString(ads.resolve("templates.csv"), manifest);
  }

  private static void keep(Product daemon, String sheet) throws Exception {
    HttpResponse<String> kept =
        Product.send(
            daemon
                .request("/api/v1/orders?name=order.csv&zone=UTC")
                .POST(HttpRequest.BodyPublishers.ofString(sheet)));
    assertThat(kept.statusCode()).as(kept.body()).isEqualTo(201);
  }

  private static HttpRequest.Builder request(Product daemon, String path, String token) {
    return daemon.request(path).header("Authorization", "Bearer " + token);
  }

  /** Prints each run, since the first also pays for compiling. */
  private static void measure(Product daemon, String name, String path, String token, int runs)
      throws Exception {
    StringBuilder results = new StringBuilder();
    for (int run = 0; run < runs; run++) {
      double cpu = Vitals.cpuSeconds(daemon);
      long began = System.nanoTime();
      HttpResponse<InputStream> answer =
          Product.send(request(daemon, path, token), HttpResponse.BodyHandlers.ofInputStream());
      assertThat(answer.statusCode()).isEqualTo(200);
      try (InputStream body = answer.body()) {
        long bytes = body.transferTo(OutputStream.nullOutputStream());
        results.append(
            "%.2f s CPU in %.2f s%s"
                .formatted(
                    Vitals.cpuSeconds(daemon) - cpu,
                    (System.nanoTime() - began) / 1e9,
                    run + 1 < runs ? ", " : "; %.1f MB".formatted(bytes / 1e6)));
      }
    }
    System.out.println(name + ": " + results);
  }

  /** Asks for a report of everything, and hangs up at its first byte. */
  private static void hangUp(Product daemon, String path) throws Exception {
    URI address = URI.create(daemon.address());
    long began = System.nanoTime();
    try (Socket socket = new Socket(address.getHost(), address.getPort())) {
      socket
          .getOutputStream()
          .write(
              ("GET "
                      + path
                      + " HTTP/1.1\r\nHost: "
                      + address.getAuthority()
                      + "\r\nAuthorization: Bearer "
                      + OWNER
                      + "\r\n\r\n")
                  .getBytes(UTF_8));
      InputStream in = socket.getInputStream();
      // The body's first byte follows the headers and the size of its chunk.
      for (StringBuilder read = new StringBuilder();
          !read.toString().matches("(?s).*\r\n\r\n\\w+\r\n."); ) {
        int next = in.read();
        assertThat(next).as(read.toString()).isNotNegative();
        read.append((char) next);
      }
    }
    double firstByte = (System.nanoTime() - began) / 1e9;
    double cpu = Vitals.cpuSeconds(daemon);
    await().pollDelay(Duration.ofSeconds(3)).until(() -> true);
    System.out.printf(
        "%-40s first byte in %.2f s; %.2f s CPU in the 3 s after hanging up%n",
        path, firstByte, Vitals.cpuSeconds(daemon) - cpu);
  }

  /** A client's month on 20 of the stations. */
  private static String order(int lines, int client, Instant from, long seed) {
    Random random = new Random(seed);
    LocalDate first = LocalDate.ofInstant(from, ZoneOffset.UTC);
    int[] own =
        IntStream.range(0, ADS).filter(ad -> clientOf(ad).equals(clientOf(client))).toArray();
    return "Station,ISCI,Start Date,End Date,Days,Time,Spots/Day,Rate\n"
        + IntStream.range(0, lines)
            .mapToObj(
                line ->
                    "station-%d,ad-%d,%s,%s,M-F,%s,2,45\n"
                        .formatted(
                            (client + line % 20) % STATIONS,
                            own[random.nextInt(own.length)],
                            first,
                            first.plusDays(30),
                            List.of("6a-10a", "10a-3p", "3p-7p", "ROS").get(random.nextInt(4))))
            .collect(Collectors.joining());
  }

  /** The history of the ads begins before the first airing. */
  static void fillWithHistory(Path folder) throws Exception {
    Product.daemon(folder, Vitals.heap("1g"), "channels: []").stop();
    Stores.execute(
        folder.resolve("data"),
        "UPDATE template_periods SET loaded_ms = " + START.minusSeconds(1).toEpochMilli());
    fill(folder.resolve("data"));
  }

  private static void fill(Path dataDir) throws Exception {
    try (Store store = Stores.open(dataDir)) {
      Instant loadedAt = START.minusSeconds(1);
      // Every station is unheard for a minute each day.
      store.heard(
          IntStream.range(0, STATIONS)
              .boxed()
              .flatMap(
                  station ->
                      LongStream.range(0, SPAN.toDays())
                          .mapToObj(
                              day -> {
                                Instant from =
                                    START.plus(Duration.ofDays(day)).plusSeconds(1000L * station);
                                return new CoverageInterval(
                                    "station-" + station,
                                    from,
                                    from.plus(Duration.ofDays(1)).minusSeconds(60),
                                    loadedAt);
                              }))
              .toList());
    }
    Stores.execute(dataDir, "DELETE FROM outbox");
    Random random = new Random(1);
    long breakMillis = SPAN.toMillis() / (ROWS / STATIONS / BREAK_SIZE);
    Stores.fill(
        dataDir,
        IntStream.range(0, ROWS)
            .mapToObj(
                row -> {
                  int ad = random.nextInt(ADS);
                  int place = row / STATIONS;
                  Instant start =
                      START.plusMillis(
                          place / BREAK_SIZE * breakMillis
                              + place % BREAK_SIZE * 30_000L
                              + row % STATIONS);
                  return Studio.detection(
                      "station-" + row % STATIONS,
                      "ad-" + ad,
                      clientOf(ad),
                      start,
                      0,
                      random.nextInt(50) == 0 ? 20 : 30);
                })
            .iterator());
  }
}
