package io.spotwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.config.Values;
import io.spotwatch.event.Heard;
import io.spotwatch.event.Json;
import io.spotwatch.input.Conventions;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.Store;
import io.spotwatch.store.TemplatePeriod;
import io.spotwatch.support.Studio;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A store filled by hand, for the tests of reports and orders. */
final class Books implements AutoCloseable {
  static final String HEADER =
      "line,channel,creative,startDate,endDate,days,from,to,count,per,separation\n";

  final Store store;
  ReportSettings settings = ReportSettings.DEFAULT;
  private Instant libraryAt = Instant.parse("2020-01-01T00:00:00Z");

  /** Starts with A and B of Acme, and Z of another advertiser, in the library. */
  Books(Path folder) throws IOException {
    store = Store.open(folder, Set.of());
    load("A", "B", "Z");
  }

  void load(String... ids) throws IOException {
    libraryAt = libraryAt.plusSeconds(1);
    new CoverageLog(store.database())
        .useLibrary(
            Stream.of(ids)
                .collect(
                    Collectors.toMap(
                        id -> id,
                        id ->
                            new TemplatePeriod.Details(
                                id, false, advertiser(id), null, null, List.of()))),
            libraryAt);
  }

  /** Times are local unless they have an offset. */
  Instant at(String time) {
    return Values.stamp(time).start(settings.zone());
  }

  void hear(String from, String to) throws IOException {
    store.heard(List.of(new Heard("radio", at(from), at(to), libraryAt)));
  }

  void air(String templateId, String... times) throws IOException {
    for (String time : times) {
      airPart(templateId, time, 30);
    }
  }

  void airPart(String templateId, String time, double seconds) throws IOException {
    assertThat(
            store.detection(
                Studio.detection("radio", templateId, advertiser(templateId), at(time), 0, seconds),
                null))
        .isTrue();
  }

  JsonNode reconcile(String lines) throws IOException {
    List<OrderLine> orders =
        OrderSheet.read(
            "orders.csv",
            (HEADER + lines).getBytes(UTF_8),
            Conventions.in(settings.zone()),
            "--date-order",
            settings);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Reconciliation(store.database(), orders, settings, false)
        .write(out, Document.Format.JSON, null);
    return Json.read(out.toString(UTF_8), JsonNode.class);
  }

  /** Each item as "LINE VERDICT HH:MM". */
  List<String> verdicts(String lines) throws IOException {
    return reconcile(lines)
        .get("items")
        .valueStream()
        .map(
            item ->
                item.get("line").asText("-")
                    + " "
                    + item.get("verdict").asText()
                    + (item.get("detectionId").isNull()
                        ? ""
                        : item.get("localTime").asText().substring(10, 16)))
        .toList();
  }

  @Override
  public void close() {
    store.close();
  }

  private static String advertiser(String id) {
    return id.equals("Z") ? "=Zenith" : "Acme";
  }
}
