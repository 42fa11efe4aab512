package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.config.Values;
import io.spotwatch.audit.log.Audit;
import io.spotwatch.audit.log.StationLog;
import io.spotwatch.audit.log.read.LogFile;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.ad.TemplatePeriod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A store filled by hand, for the tests of reports and orders. */
public final class SampleStore implements AutoCloseable {
  public static final String HEADER =
      "line,channel,creative,startDate,endDate,days,from,to,count,per,separation\n";

  public final Store store;
  public ReportSettings settings = ReportSettings.DEFAULT;
  public Instant now = Instant.parse("2026-12-24T00:00:00Z");
  private Instant libraryAt = Instant.parse("2020-01-01T00:00:00Z");

  /** Starts with A and B of Acme, and Z of another advertiser, in the library. */
  public SampleStore(Path folder) throws IOException {
    store = Stores.open(folder);
    load("A", "B", "Z");
  }

  public void load(String... ids) throws IOException {
    libraryAt = libraryAt.plusSeconds(1);
    store.library(
        Stream.of(ids)
            .collect(
                Collectors.toMap(
                    id -> id,
                    id ->
                        new TemplatePeriod.Details(
                            id,
                            false,
                            advertiser(id),
                            null,
                            null,
                            List.of(),
                            30.0,
                            Map.of("advertiser", advertiser(id)),
                            null,
                            null))),
        libraryAt);
  }

  /** Times are local unless they have an offset. */
  public Instant at(String time) {
    return Values.stamp(time).start(settings.zone());
  }

  public void hear(String from, String to) throws IOException {
    store.heard(List.of(new CoverageInterval("radio", at(from), at(to), libraryAt)));
  }

  public void air(String templateId, String... times) throws IOException {
    for (String time : times) {
      airPart(templateId, time, 30);
    }
  }

  public void airPart(String templateId, String time, double seconds) throws IOException {
    assertThat(
            store.detection(
                Studio.detection("radio", templateId, advertiser(templateId), at(time), 0, seconds),
                null))
        .isTrue();
  }

  public JsonNode reconcile(String lines) throws IOException {
    return reconcileSheet(HEADER + lines);
  }

  public JsonNode reconcileSheet(String sheet) throws IOException {
    return json(reconciliation(sheet));
  }

  public Reconciliation reconciliation(String sheet) throws IOException {
    Records records = new Records(store.airings(), store.coverage(), settings);
    Order order =
        Orders.read(
                "orders.csv",
                sheet.getBytes(UTF_8),
                Orders.context(settings, records.knownNames(), null))
            .orThrow();
    return new Reconciliation(records, order, settings, now);
  }

  public StationLog log(String name, String text, String... answers) {
    ReadingContext orders = Orders.context(settings, records().knownNames(), null);
    return LogFile.read(
        name,
        LogFile.open(
            name,
            text.getBytes(UTF_8),
            new ReadingContext(
                Vocabulary.LOG,
                orders.conventions(),
                settings,
                orders.names(),
                Answers.parse(Vocabulary.LOG, List.of(answers), List.of()),
                orders.today(),
                orders.options(),
                false)));
  }

  /** {@code order} may be null. */
  public JsonNode audit(String log, Reconciliation order) throws IOException {
    StationLog read = log("log.csv", log);
    read.reading().requireUsable();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Audit(
            List.of(new Audit.Entry(read, null, List.of())),
            records(),
            settings,
            Audit.USUAL_TOLERANCE,
            Scope.ALL)
        .write(out, DocumentFormat.JSON, order);
    return Json.read(out.toString(UTF_8), JsonNode.class);
  }

  public Records records() {
    return new Records(store.airings(), store.coverage(), settings);
  }

  public OrderBook orders() {
    return new OrderBook(store.orderSheets(), store.corrections(), Conventions.in(null));
  }

  /**
   * Keeps a sheet as the console does: as a new order, or as the next revision of the one with its
   * id.
   */
  public OrderSheets.Kept keep(String id, String sheet) throws IOException {
    int revision = store.orderSheets().revisions(id).size() + 1;
    OrderSheets.Upload upload =
        new OrderSheets.Upload(id, id + ".csv", now, "UTC", null, null, revision);
    byte[] content = sheet.getBytes(UTF_8);
    Order order =
        Orders.read(
                upload.name(),
                content,
                Orders.context(settings.inZone(ZoneId.of("UTC")), records().knownNames(), null))
            .orThrow();
    orders().keep(upload, content, order, records(), settings);
    return store.orderSheets().find(id).orElseThrow();
  }

  public Reconciliation judge(String id) {
    return orders().reconcile(store.orderSheets().find(id).orElseThrow(), records(), settings, now);
  }

  /** Some cells of each row, with spaces between them. */
  public static List<String> cells(JsonNode table, String... columns) {
    return table
        .valueStream()
        .map(
            row ->
                Stream.of(columns)
                    .map(column -> row.get(column).asText())
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  public static JsonNode json(Reconciliation reconciliation) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    reconciliation.write(out, DocumentFormat.JSON, null, false);
    return Json.read(out.toString(UTF_8), JsonNode.class);
  }

  /** Each item as "LINE VERDICT HH:MM". */
  public List<String> verdicts(String lines) throws IOException {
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
