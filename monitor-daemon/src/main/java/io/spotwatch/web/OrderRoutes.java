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
import io.spotwatch.store.OrderSheets;
import io.spotwatch.time.Dates;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;

/** Order sheets, and their delivery as of now. */
record OrderRoutes(Supplier<Backend> backend) {
  private static final int MAX_SHEETS = 1000;

  void addTo(RoutesConfig routes) {
    routes.get("/api/v1/orders", request -> Http.json(request, Http.page(sheets().list(), null)));
    routes.post("/api/v1/orders", this::upload);
    routes.get("/api/v1/orders/{id}/reconciliation", this::reconcile);
    routes.delete(
        "/api/v1/orders/{id}",
        request -> {
          sheets().remove(find(request));
          request.status(204);
        });
  }

  private void upload(Context request) throws IOException {
    if (sheets().list().size() >= MAX_SHEETS) {
      throw new HttpResponseException(
          409, "There are " + MAX_SHEETS + " order sheets already; remove some");
    }
    try (Http.Upload file =
        Http.upload(request, backend.get().store().folder().spool(), OrderSheet.MAX_BYTES)) {
      ZoneId zone =
          Objects.requireNonNullElse(
              Http.parse("zone", file.fields().get("zone"), ZoneId::of),
              backend.get().report().zone());
      Dates.Order order =
          Http.parse("dateOrder", file.fields().get("dateOrder"), Http.oneOf(Dates.Order.class));
      order = order == null ? conventions().dateOrder() : order;
      OrderSheets.Upload upload =
          new OrderSheets.Upload(
              UUID.randomUUID().toString(),
              file.name(),
              Instant.now(),
              zone.getId(),
              order == null ? null : order.name().toLowerCase(Locale.ROOT));
      byte[] content = Files.readAllBytes(file.file());
      lines(upload, content);
      sheets().add(upload, content);
      Http.json(request.status(201), upload);
    }
  }

  private void reconcile(Context request) throws IOException {
    OrderSheets.Upload upload = find(request);
    boolean ownAdvertisers = "true".equals(request.queryParam("ownAdvertisers"));
    Reconciliation reconciliation =
        new Reconciliation(
            backend.get().store().database(),
            lines(upload, sheets().content(upload)),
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
            conventions().codePage());
    return OrderSheet.read(upload.name(), content, stated, "dateOrder", settings(upload));
  }

  private ReportSettings settings(OrderSheets.Upload upload) {
    return backend.get().report().inZone(ZoneId.of(upload.zone()));
  }

  private Conventions conventions() {
    return backend.get().library().folder().conventions();
  }

  private OrderSheets.Upload find(Context request) {
    return sheets().list().stream()
        .filter(upload -> upload.id().equals(request.pathParam("id")))
        .findFirst()
        .orElseThrow(() -> new HttpResponseException(404, "There is no order sheet with this id"));
  }

  private OrderSheets sheets() {
    return new OrderSheets(backend.get().store().database());
  }
}
