package io.spotwatch.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Pages and exports through the API, over a million stored detections in a small heap. */
public final class StoreBench {
  private static final int ROWS = 1_000_000;
  private static final List<String> FILTERS =
      List.of(
          "",
          "channel=station-7",
          "advertiser=Brand%2012",
          "templateId=ad-123",
          "complete=false",
          "from=2026-03-01&to=2026-03-02",
          "channel=station-7&advertiser=Brand%2012&complete=false",
          "channel=station-7&templateId=ad-123&from=2026-02-01",
          "channel=station-7&advertiser=Nobody",
          "advertiser=Brand%2012&templateId=ad-13");

  private StoreBench() {}

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("store");
    fill(folder.resolve("data"), ROWS);
    System.out.printf(
        "%d detections: %.0f bytes each on disk%n",
        ROWS,
        Corpus.filesIn(folder.resolve("data")).stream()
                .mapToDouble(file -> file.toFile().length())
                .sum()
            / ROWS);
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    try (Product daemon =
        Product.daemon(
            folder, Vitals.heap("96m"), "channels: [{id: radio, file: {path: radio.wav}}]")) {
      daemon.get("/api/v1/detections?channel=station-1");
      for (String filter : FILTERS) {
        page(daemon, "detections?" + filter);
      }
      for (String format : List.of("csv", "json", "xlsx")) {
        long began = System.nanoTime();
        HttpResponse<Path> export =
            Product.send(
                daemon.request("/api/v1/report?format=" + format),
                HttpResponse.BodyHandlers.ofFile(folder.resolve("export." + format)));
        assertThat(export.statusCode()).isEqualTo(200);
        System.out.printf(
            "%s export: %.0f MB in %.0f s; %s%n",
            format,
            Files.size(export.body()) / 1e6,
            (System.nanoTime() - began) / 1e9,
            Vitals.of(daemon));
      }
      try (Stream<String> lines = Files.lines(folder.resolve("export.csv"))) {
        assertThat(lines.count()).isEqualTo(ROWS + 1);
      }
    }
  }

  /** Follows the cursor for up to 20 pages of 100. */
  static void page(Product daemon, String filter) throws Exception {
    DoubleSummaryStatistics millis = new DoubleSummaryStatistics();
    String cursor = "";
    while (cursor != null && millis.getCount() < 20) {
      HttpRequest.Builder request = daemon.request("/api/v1/" + filter + "&limit=100" + cursor);
      long began = System.nanoTime();
      HttpResponse<String> answer = Product.send(request);
      millis.accept((System.nanoTime() - began) / 1e6);
      assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
      JsonNode next = new ObjectMapper().readTree(answer.body()).get("next");
      cursor = next.isNull() ? null : "&cursor=" + next.asText();
    }
    System.out.printf(
        "%-60s %2d pages, mean %3.0f ms, slowest %3.0f ms%n",
        filter, millis.getCount(), millis.getAverage(), millis.getMax());
  }

  static void fill(Path dataDir, int rows) throws SQLException {
    Random random = new Random(1);
    Stores.open(dataDir).close();
    Stores.fill(
        dataDir,
        IntStream.range(0, rows)
            .mapToObj(
                row -> {
                  int ad = random.nextInt(500);
                  return Studio.detection(
                      "station-" + row % 20,
                      "ad-" + ad,
                      "Brand " + ad % 50,
                      Bus.START.plusSeconds(9L * row),
                      0,
                      random.nextInt(50) == 0 ? 20 : 30);
                })
            .iterator());
  }
}
