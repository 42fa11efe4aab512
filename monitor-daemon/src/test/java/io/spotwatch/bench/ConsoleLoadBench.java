package io.spotwatch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.HardSheets;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A daemon with a 512 MB heap under the worst requests of every role, beside a twin that hears the
 * same stations and is left in peace. Arguments: the corpus, the minutes.
 */
public final class ConsoleLoadBench {
  private static final int STATIONS = 40;
  private static final int STORED_DETECTIONS = 200_000;
  private static final String PREVIEW = "orders/preview?name=sheet";
  private static final byte[] NO_BODY = {};

  /** What a client does with an answer. */
  private enum Manner {
    READS,
    STALLS,
    LEAVES
  }

  private final Map<String, String> tokens = new HashMap<>();
  private final Map<String, Map<String, Integer>> outcomes = new ConcurrentSkipListMap<>();
  private final Map<String, byte[]> sheets = new LinkedHashMap<>();
  private final Product daemon;
  private volatile boolean isOver;

  private ConsoleLoadBench(Path folder, String yaml) throws Exception {
    StoreBench.fill(folder.resolve("data"), STORED_DETECTIONS);
    for (Caller caller :
        List.of(
            new Caller("client", Role.VIEWER, List.of("Brand 1")),
            new Caller("viewer", Role.VIEWER, List.of()),
            new Caller("operator", Role.OPERATOR, List.of()),
            new Caller("admin", Role.ADMIN, List.of()))) {
      tokens.put(
          caller.name(),
          new Tokens(new Shelves(StoreSettings.in(folder.resolve("data"))))
              .add(caller, Instant.now()));
    }
    daemon = Product.daemon(folder, Vitals.heap("512m"), yaml + " []");
    for (int rows : List.of(12_250, 24_500, 49_000, 51_000)) {
      sheets.put(rows + " plain rows", HardSheets.plainRows(rows));
    }
    sheets.put("500 rows by 365 dates", HardSheets.grid(500, 365));
    sheets.put("4,000 rows by 365 dates", HardSheets.grid(4000, 365));
    sheets.put("9,000 rows by 365 dates", HardSheets.grid(9000, 365));
    sheets.put("a row of 9 million cells", ",".repeat(9_000_000).getBytes(UTF_8));
    sheets.put("a cell of 90 MB", HardSheets.stuffed("sharedStrings", "HERE", "x", 90_000_000));
    sheets.put(
        "2 million rows of xlsx",
        HardSheets.stuffed(
            "sheet1", "</sheetData>", "<row r=\"9\"><c r=\"A9\"><v>1</v></c></row>", 2_000_000));
  }

  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    Path folder = Files.createTempDirectory("console");
    Path ads = Files.createDirectory(folder.resolve("ads"));
    for (Path template : Corpus.filesIn(corpus.templates())) {
      Files.copy(template, ads.resolve(template.getFileName()));
    }
    Path longAd = Studio.song(14 * 60).save(folder.resolve("long.wav"));
    Files.copy(longAd, ads.resolve("long.wav"));
    Files.writeString(ads.resolve("templates.csv"), "file,advertiser\nlong.wav,Brand 1\n");
    String yaml = "timeZone: UTC\narchive: {}\ntemplates: " + ads + "\nchannels:";
    ConsoleLoadBench bench = new ConsoleLoadBench(folder, yaml);
    try (Product daemon = bench.daemon) {
      bench.timeSheets();
      if (!arguments[1].equals("0")) {
        RadioServer radio = new RadioServer(corpus);
        String stations =
            IntStream.range(0, STATIONS)
                .mapToObj(
                    number -> "\n  - {id: s%d, url: '%s'}".formatted(number, radio.url(number)))
                .collect(Collectors.joining());
        try (Product twin =
            Product.daemon(
                Files.createTempDirectory("twin"),
                Vitals.heap("512m"),
                "archive: {}\ntemplates: " + corpus.templates() + "\nchannels:" + stations)) {
          Product.configure(folder, yaml + stations);
          daemon.signal("HUP");
          bench.besiege(Files.readAllBytes(longAd), radio.url(1));
          bench.watch(twin, Duration.ofMinutes(Long.parseLong(arguments[1])));
        }
      }
    }
  }

  private void timeSheets() throws Exception {
    for (Map.Entry<String, byte[]> sheet : sheets.entrySet()) {
      double before = Vitals.cpuSeconds(daemon);
      String outcome = ask("operator", PREVIEW + "&format=csv", sheet.getValue(), Manner.READS);
      System.out.printf(
          "%s: %s in %.1f s of CPU%n", sheet.getKey(), outcome, Vitals.cpuSeconds(daemon) - before);
    }
  }

  private void besiege(byte[] longAd, String station) throws Exception {
    String kept =
        Product.send(request("operator", "orders?name=kept.csv", HardSheets.plainRows(10_000)))
            .body();
    String order = "orders/" + Json.read(kept, JsonNode.class).get("id").asText();
    repeat(8, "client", "templates/long/audio", NO_BODY, Manner.READS);
    repeat(2, "client", "orders", NO_BODY, Manner.READS);
    repeat(2, "client", "report?format=zip", NO_BODY, Manner.READS);
    repeat(70, "viewer", "report?format=csv", NO_BODY, Manner.STALLS);
    repeat(4, "viewer", "detections?limit=1000", NO_BODY, Manner.READS);
    for (String format : List.of("pdf", "xlsx")) {
      repeat(1, "admin", "report?format=" + format, NO_BODY, Manner.READS);
      repeat(1, "admin", order + "/reconciliation?format=" + format, NO_BODY, Manner.READS);
    }
    repeat(
        2,
        "admin",
        "stations/test",
        Json.write(Map.of("url", station)).getBytes(UTF_8),
        Manner.READS);
    repeat(1, "admin", "templates?name=again.wav&replace=true", longAd, Manner.READS);
    repeat(1, "viewer", "shared-audio", NO_BODY, Manner.READS);
    sheets.values().forEach(sheet -> repeat(1, "operator", PREVIEW, sheet, Manner.READS));
    repeat(2, "operator", PREVIEW, HardSheets.plainRows(49_000), Manner.LEAVES);
  }

  private void repeat(int clients, String role, String path, byte[] body, Manner manner) {
    Map<String, Integer> counts =
        outcomes.computeIfAbsent(
            role + " " + path.replaceAll("[\\w-]{36}", "ID") + ", " + manner,
            any -> new ConcurrentSkipListMap<>());
    Runnable client =
        () -> {
          while (!isOver) {
            String outcome = ask(role, path, body, manner);
            counts.merge(outcome, 1, Integer::sum);
            // Otherwise the clients' own work would take the cores that they share with the daemon.
            Vitals.waitUntil(Instant.now().plusMillis(outcome.startsWith("20") ? 100 : 1000));
          }
        };
    IntStream.range(0, clients).forEach(count -> Threads.daemon("client", client).start());
  }

  private HttpRequest.Builder request(String role, String path, byte[] body) {
    return daemon
        .request("/api/v1/" + path)
        .timeout(Duration.ofMinutes(5))
        .header("Authorization", "Bearer " + tokens.get(role))
        .method(body.length == 0 ? "GET" : "POST", HttpRequest.BodyPublishers.ofByteArray(body));
  }

  private String ask(String role, String path, byte[] body, Manner manner) {
    HttpRequest.Builder request = request(role, path, body);
    try {
      HttpResponse<InputStream> answer =
          Product.send(
              manner == Manner.LEAVES ? request.timeout(Duration.ofSeconds(2)) : request,
              HttpResponse.BodyHandlers.ofInputStream());
      try (InputStream content = answer.body()) {
        if (manner == Manner.STALLS && answer.statusCode() == 200) {
          Vitals.waitUntil(Instant.now().plusSeconds(60));
        } else {
          content.transferTo(OutputStream.nullOutputStream());
        }
      }
      return Integer.toString(answer.statusCode());
    } catch (IOException | InterruptedException broken) {
      return "broken off";
    }
  }

  private void watch(Product twin, Duration length) throws Exception {
    Map<String, Double> loaded = new TreeMap<>();
    Map<String, Double> quiet = new TreeMap<>();
    Instant end = Instant.now().plus(length);
    long slowestMillis = 0;
    while (Instant.now().isBefore(end)) {
      Instant asked = Instant.now();
      // Another process asks, so that the clients' own delays are not counted.
      String seconds =
          Tools.run(
              "curl",
              "-fsS",
              "-o",
              "/dev/null",
              "-w",
              "%{time_total}",
              daemon.address() + "/healthz");
      slowestMillis =
          Math.max(slowestMillis, Math.round(1000 * Double.parseDouble(seconds.strip())));
      noteDelays(daemon, loaded);
      noteDelays(twin, quiet);
      Vitals.waitUntil(asked.plusMillis(200));
    }
    // The twin began a little earlier.
    for (int look = 0; look < 150 && !loaded.keySet().containsAll(quiet.keySet()); look++) {
      Vitals.waitUntil(Instant.now().plusMillis(200));
      noteDelays(daemon, loaded);
    }
    isOver = true;
    outcomes.forEach((request, counts) -> System.out.println(request + ": " + counts));
    System.out.printf(
        "/healthz took %d ms at most. It has %d of the twin's %d detections, at most %.1f s later. Both had %.1f and %.1f s as their longest delay%n",
        slowestMillis,
        quiet.keySet().stream().filter(loaded::containsKey).count(),
        quiet.size(),
        loaded.keySet().stream()
            .filter(quiet::containsKey)
            .mapToDouble(airing -> loaded.get(airing) - quiet.get(airing))
            .max()
            .orElseThrow(),
        Collections.max(loaded.values()),
        Collections.max(quiet.values()));
    Product.send(
            daemon.request("/metrics").header("Authorization", "Bearer " + tokens.get("operator")))
        .body()
        .lines()
        .filter(line -> line.matches("jvm_gc_pause_seconds_max.*|spotwatch_audio_dropped.* [^0].*"))
        .forEach(System.out::println);
  }

  /** How long after its end each new airing was published. */
  private static void noteDelays(Product daemon, Map<String, Double> delays) {
    List<String> lines =
        daemon
            .out()
            .lines()
            .filter(line -> line.endsWith("}") && line.contains("\"type\":\"detection\""))
            .toList();
    for (String line : lines.subList(Math.min(delays.size(), lines.size()), lines.size())) {
      Detection found = Json.read(line, Detection.class);
      String airing = found.channel() + " " + found.templateId();
      delays.put(
          airing
              + " "
              + delays.keySet().stream().filter(key -> key.startsWith(airing + " ")).count(),
          Duration.between(found.end(), Instant.now()).toMillis() / 1000.0);
    }
  }
}
