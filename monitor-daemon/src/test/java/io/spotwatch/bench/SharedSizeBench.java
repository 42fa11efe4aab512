package io.spotwatch.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.engine.ServerSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.PostgresServer;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** Lists and reports through the API, over a year of airings in PostgreSQL. Argument: how many. */
public final class SharedSizeBench {
  private static final int STATIONS = 200;
  private static final int IN_A_BREAK = 5;

  /** Brand 0 has 4.5 % of the airings, Brand 20 has 0.5 %, and Brand 499 has 0.1 %. */
  private static final String FILL =
      """
 INSERT INTO airings
 SELECT seq, id, 1, TRUE, FALSE, TRUE, TRUE, seq, id, channel, 'ad-' || ad, 'Brand ' || ad / 10, start_ms, start_ms + 30000, 30, 30, 0, seq % 53 > 0, FALSE, FALSE,
   CASE WHEN seq % 997 = 0 THEN 1 + seq % 400 ELSE 0 END, NULL,
   format(:json, id, channel, 'ad-' || ad, 'Brand ' || ad / 10, to_char(to_timestamp(start_ms / 1000), :time), to_char(to_timestamp(start_ms / 1000 + 30), :time))
 FROM (SELECT n + 1 AS seq, CAST(CAST(lpad(to_hex(n), 32, '0') AS UUID) AS TEXT) AS id, 'station-' || n % :stations AS channel, CAST(floor(5000 * random() ^ 2) AS INTEGER) AS ad,
   :start + n / :stations / :inBreak * :breakMillis + n / :stations % :inBreak * 30000 + n % :stations * 1000 AS start_ms
   FROM generate_series(CAST(:from AS BIGINT), :to) n) planned
 """;

  private static final List<String> LISTS =
      List.of(
          "detections?zone=UTC",
          "detections?channel=station-7",
          "detections?advertiser=Brand%200",
          "detections?advertiser=Brand%20499",
          "detections?templateId=ad-4321",
          "detections?complete=false",
          "detections?from=2026-03-01&to=2026-03-02",
          "detections?channel=station-7&advertiser=Brand%2020&complete=false",
          "detections?channel=station-7&advertiser=Brand%200&complete=false",
          "detections?channel=station-7&templateId=ad-4321&from=2026-02-01",
          "detections?channel=station-7&advertiser=Nobody",
          "detections?advertiser=Brand%200&templateId=ad-13",
          "detections?advertiser=Brand%20499&complete=false",
          "review?zone=UTC",
          "review?channel=station-7",
          "review?advertiser=Brand%2020");

  private SharedSizeBench() {}

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("size");
    try (PostgresServer database =
        new PostgresServer(
            "-c shared_buffers=2GB -c maintenance_work_mem=2GB -c fsync=off -c wal_level=minimal -c max_wal_senders=0 -c timezone=UTC")) {
      ServerSettings settings = database.newDatabase(true);
      Jdbi.create(settings.url(), settings.user(), settings.password())
          .useHandle(handle -> fill(handle, Long.parseLong(arguments[0])));
      System.out.println(settings);
      try (Product daemon =
          Product.daemon(
              folder, Vitals.heap("256m"), PostgresServer.yaml(settings) + "channels: []")) {
        daemon.get("/api/v1/report?format=csv&advertiser=Brand%201&from=2026-02-01&to=2026-02-28");
        for (String list : LISTS) {
          StoreBench.page(daemon, list);
        }
        for (int brand : List.of(499, 100, 20, 3, 0)) {
          for (String format : List.of("csv", "json")) {
            long began = System.nanoTime();
            HttpResponse<String> report =
                daemon.get(
                    "/api/v1/report?from=2026-06-01&to=2026-06-30&advertiser=Brand%20"
                        + brand
                        + "&format="
                        + format);
            assertThat(report.statusCode()).as(report.body()).isEqualTo(200);
            System.out.printf(
                "June of Brand %d as %s: %,d lines in %.2f s%n",
                brand, format, report.body().lines().count(), (System.nanoTime() - began) / 1e9);
          }
        }
      }
    }
  }

  /**
   * No list reads the detections, so only the airings are made. Their indexes are built afterwards,
   * which is sooner.
   */
  private static void fill(Handle handle, long rows) {
    String json =
        Json.write(Studio.with(Studio.detection("%2$s", "%3$s", "%4$s", Bus.START), "id", "%1$s"))
            .replace(Json.time(Bus.START), "%5$s")
            .replace(Json.time(Bus.START.plusSeconds(30)), "%6$s");
    List<String> indexes =
        handle
            .select(
                "SELECT indexdef FROM pg_indexes WHERE tablename = 'airings' AND indexname <> 'airings_id_key'")
            .mapTo(String.class)
            .list();
    handle.useTransaction(
        loading -> {
          loading.execute(
              "ALTER TABLE airings DROP CONSTRAINT airings_pkey, DROP CONSTRAINT airings_id_key");
          indexes.forEach(
              index ->
                  loading.execute(
                      "DROP INDEX IF EXISTS " + index.replaceAll(".*INDEX | ON .*", "")));
          loading.execute("TRUNCATE airings");
          loading
              .createUpdate(FILL)
              .bind("json", json)
              .bind("time", "YYYY-MM-DD\"T\"HH24:MI:SS\".000Z\"")
              .bind("stations", STATIONS)
              .bind("inBreak", IN_A_BREAK)
              .bind("start", Bus.START.toEpochMilli())
              .bind(
                  "breakMillis",
                  Duration.ofDays(360).toSeconds() * STATIONS * IN_A_BREAK / rows * 1000)
              .bind("from", 0)
              .bind("to", rows - 1)
              .execute();
          loading.execute(
              "INSERT INTO coverage SELECT 'station-' || n, ?, ?, 0 FROM generate_series(0, ?) n",
              Bus.START.toEpochMilli(),
              Bus.START.plus(Duration.ofDays(361)).toEpochMilli(),
              STATIONS - 1);
        });
    handle.execute("VACUUM ANALYZE");
    indexes.forEach(handle::execute);
    System.out.printf(
        "%,d airings take %s%n",
        rows,
        handle
            .select("SELECT pg_size_pretty(pg_total_relation_size('airings'))")
            .mapTo(String.class)
            .one());
  }
}
