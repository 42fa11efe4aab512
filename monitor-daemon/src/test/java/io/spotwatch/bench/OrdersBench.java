package io.spotwatch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.TemplatePeriod;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Orders and reports through the API, over five million detections from 50 stations in ten months.
 */
public final class OrdersBench {
  private static final int ROWS = 5_000_000;
  private static final int STATIONS = 50;
  private static final int ADS = 500;
  private static final int CLIENTS = 50;
  private static final int BREAK_SIZE = 4;
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final Duration SPAN = Duration.ofDays(304);
  private static final String MONTH = "&from=2026-06-01&to=2026-06-30";

  private OrdersBench() {}

  /** With an argument, the data is kept in that folder and used again. */
  public static void main(String[] arguments) throws Exception {
    Path folder =
        arguments.length > 0
            ? Files.createDirectories(Path.of(arguments[0]))
            : Files.createTempDirectory("orders");
    if (!Files.exists(folder.resolve("data"))) {
      fill(folder.resolve("data"));
    }
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    try (Product daemon =
        Product.daemon(
            folder, Vitals.heap("2g"), "channels: [{id: radio, file: {path: radio.wav}}]")) {
      for (int lines : new int[] {30, 2000}) {
        HttpResponse<String> kept =
            Product.send(
                daemon
                    .request("/api/v1/orders?name=order.csv&zone=UTC")
                    .POST(HttpRequest.BodyPublishers.ofString(order(lines))));
        String order =
            "/api/v1/orders/" + Json.read(kept.body(), JsonNode.class).get("id").asText();
        measure(
            daemon,
            lines + " lines, with their advertisers' unordered airings",
            order + "/reconciliation?ownAdvertisers=true",
            3);
        measure(daemon, lines + " lines, by line", order + "/reconciliation?by=line", 3);
        measure(
            daemon, lines + " lines, with every unordered airing", order + "/reconciliation", 1);
        Product.send(daemon.request(order).DELETE());
      }
      measure(
          daemon,
          "one client's month as HTML",
          "/api/v1/report?format=html&advertiser=Client%207" + MONTH,
          3);
      for (DocumentFormat format : DocumentFormat.values()) {
        for (String by : List.of("", "&by=ad")) {
          hangUp(daemon, "/api/v1/report?format=" + format.name().toLowerCase(Locale.ROOT) + by);
        }
      }
    }
  }

  /** Prints each run, since the first also pays for compiling. */
  private static void measure(Product daemon, String name, String path, int runs) throws Exception {
    StringBuilder results = new StringBuilder();
    for (int run = 0; run < runs; run++) {
      double cpu = Vitals.cpuSeconds(daemon);
      long began = System.nanoTime();
      HttpResponse<InputStream> answer =
          Product.send(daemon.request(path), HttpResponse.BodyHandlers.ofInputStream());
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
              ("GET " + path + " HTTP/1.1\r\nHost: " + address.getAuthority() + "\r\n\r\n")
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

  /** One client's lines if they are few, and everyone's if they are many. */
  private static String order(int lines) {
    Random random = new Random(2);
    return "Station,ISCI,Len,Start Date,End Date,Days,Time,Spots/Day,Rate\n"
        + IntStream.range(0, lines)
            .mapToObj(
                line ->
                    "station-%d,ad-%d,30,2026-06-01,2026-06-30,M-F,%s,2,45\n"
                        .formatted(
                            line % STATIONS,
                            lines < ADS
                                ? 7 + CLIENTS * random.nextInt(ADS / CLIENTS)
                                : random.nextInt(ADS),
                            List.of("6a-10a", "10a-3p", "3p-7p", "ROS").get(random.nextInt(4))))
            .collect(Collectors.joining());
  }

  /** One transaction stands in for months of airings, each of which the daemon would sync alone. */
  private static void fill(Path dataDir) throws Exception {
    try (Store store = Stores.open(dataDir)) {
      Instant loadedAt = START.minusSeconds(1);
      store.library(
          IntStream.range(0, ADS)
              .boxed()
              .collect(
                  Collectors.toMap(
                      ad -> "ad-" + ad,
                      ad ->
                          new TemplatePeriod.Details(
                              "content-" + ad,
                              false,
                              "Client " + ad % CLIENTS,
                              null,
                              null,
                              List.of(),
                              30.0,
                              Map.of("advertiser", "Client " + ad % CLIENTS),
                              null,
                              null))),
          loadedAt);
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
    try (Connection database =
            DriverManager.getConnection(
                "jdbc:sqlite:"
                    + dataDir.resolve("spotwatch.db")
                    + "?journal_mode=OFF&synchronous=OFF&cache_size=-1000000");
        PreparedStatement insert =
            database.prepareStatement(
                "INSERT INTO detections (id, channel, template_id, advertiser, start_ms, end_ms, complete, json, stored_ms, evidence_bytes) VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0, 0)")) {
      database.setAutoCommit(false);
      for (int row = 0; row < ROWS; row++) {
        int ad = random.nextInt(ADS);
        int place = row / STATIONS;
        Detection found =
            Studio.detection(
                "station-" + row % STATIONS,
                "ad-" + ad,
                "Client " + ad % CLIENTS,
                START.plusMillis(
                    place / BREAK_SIZE * breakMillis
                        + place % BREAK_SIZE * 30_000L
                        + row % STATIONS),
                0,
                random.nextInt(50) == 0 ? 20 : 30);
        List<Object> values =
            List.of(
                found.id(),
                found.channel(),
                found.templateId(),
                found.advertiser(),
                found.start().toEpochMilli(),
                found.end().toEpochMilli(),
                found.complete(),
                Json.write(found));
        for (int index = 0; index < values.size(); index++) {
          insert.setObject(index + 1, values.get(index));
        }
        insert.executeUpdate();
      }
      database.commit();
    }
    Stores.execute(dataDir, "PRAGMA journal_mode = WAL");
  }
}
