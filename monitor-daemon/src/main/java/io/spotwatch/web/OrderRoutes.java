package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.order.OrderLine;
import io.spotwatch.order.OrderSheet;
import io.spotwatch.reconcile.Reconciliation;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.report.format.Document;
import io.spotwatch.sheet.Conventions;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.store.OrderSheets;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Dates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;

/** Order sheets, and their delivery as of now. */
public record OrderRoutes(
    OrderSheets sheets,
    DetectionLog detections,
    CoverageLog coverage,
    ReportSettings report,
    Conventions conventions,
    Path spool,
    Clock clock)
    implements Routes {
  private static final int MAX_SHEETS = 1000;

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/orders", request -> Http.json(request, Http.page(sheets.list(), null)));
    routes.post("/api/v1/orders", this::upload);
    routes.get("/api/v1/orders/{id}/reconciliation", this::reconcile);
    routes.delete(
        "/api/v1/orders/{id}",
        request -> {
          sheets.remove(find(request));
          request.status(204);
        });
  }

  private void upload(Context request) throws IOException {
    if (sheets.list().size() >= MAX_SHEETS) {
      throw new HttpResponseException(
          409, "There are " + MAX_SHEETS + " order sheets already; remove some");
    }
    try (Http.Upload file = Http.upload(request, spool, OrderSheet.MAX_BYTES)) {
      ZoneId zone =
          Objects.requireNonNullElse(
              Http.parse("zone", file.fields().get("zone"), ZoneId::of), report.zone());
      Dates.Order order =
          Http.parse("dateOrder", file.fields().get("dateOrder"), Http.oneOf(Dates.Order.class));
      order = order == null ? conventions.dateOrder() : order;
      OrderSheets.Upload upload =
          new OrderSheets.Upload(
              UUID.randomUUID().toString(),
              file.name(),
              clock.now(),
              zone.getId(),
              order == null ? null : order.name().toLowerCase(Locale.ROOT));
      byte[] content = Files.readAllBytes(file.file());
      lines(upload, content);
      sheets.add(upload, content);
      Http.json(request.status(201), upload);
    }
  }

  private void reconcile(Context request) throws IOException {
    OrderSheets.Upload upload = find(request);
    boolean ownAdvertisers =
        Boolean.TRUE.equals(Http.query(request, "ownAdvertisers", Http::truth));
    Reconciliation reconciliation =
        new Reconciliation(
            detections,
            coverage,
            lines(upload, sheets.content(upload)),
            settings(upload),
            ownAdvertisers);
    Reconciliation.By by = Http.query(request, "by", Http.oneOf(Reconciliation.By.class));
    Document.Format format = Http.beginDocument(request, "reconciliation");
    request.disableCompression();
    reconciliation.write(request.outputStream(), format, by);
  }

  private List<OrderLine> lines(OrderSheets.Upload upload, byte[] content) {
    Conventions stated =
        new Conventions(
            ZoneId.of(upload.zone()),
            Http.parse("dateOrder", upload.dateOrder(), Http.oneOf(Dates.Order.class)),
            conventions.codePage());
    return OrderSheet.read(upload.name(), content, stated, "dateOrder", settings(upload));
  }

  private ReportSettings settings(OrderSheets.Upload upload) {
    return report.inZone(ZoneId.of(upload.zone()));
  }

  private OrderSheets.Upload find(Context request) {
    return sheets.list().stream()
        .filter(upload -> upload.id().equals(request.pathParam("id")))
        .findFirst()
        .orElseThrow(() -> new HttpResponseException(404, "There is no order sheet with this id"));
  }
}
