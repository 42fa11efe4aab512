package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.order.ColumnMappings;
import io.spotwatch.audit.order.Field;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.OrderPreview;
import io.spotwatch.audit.order.OrderSheet;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.OrderSheets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Order sheets, and their delivery as of now. */
public record OrderRoutes(
    Holdings holdings,
    OrderSheets sheets,
    ColumnMappings mappings,
    Conventions conventions,
    Path spool,
    Clock clock)
    implements Routes {
  private static final int MAX_SHEETS = 1000;

  /** A sheet that was sent, as it was read, and as it stands beside those that are kept. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Sent(
      OrderSheets.Upload upload, byte[] content, ColumnMappings.Mapped read, Order order) {}

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/orders", this::list, Audience.CLIENTS);
    routes.post("/api/v1/orders", this::upload);
    routes.post("/api/v1/orders/preview", request -> preview(request, receive(request).order));
    routes.get(
        "/api/v1/orders/{id}/preview",
        request -> preview(request, holdings.viewFor(request).order(find(request))),
        Audience.CLIENTS);
    routes.get("/api/v1/orders/{id}/reconciliation", this::reconcile, Audience.CLIENTS);
    routes.delete(
        "/api/v1/orders/{id}",
        request -> {
          sheets.remove(find(request));
          request.status(204);
        });
  }

  private void list(Context request) {
    View view = holdings.viewFor(request);
    Http.json(
        request, Http.page(view.sheets(any -> true).stream().map(view::shown).toList(), null));
  }

  private void upload(Context request) throws IOException {
    if (sheets.list().size() >= MAX_SHEETS) {
      throw new HttpResponseException(
          409, "There are " + MAX_SHEETS + " order sheets already; remove some");
    }
    Sent sent = receive(request);
    sent.order.orThrow();
    if (!sent.read.columns().isEmpty()) {
      mappings.remember(sent.read);
    }
    sheets.add(sent.upload, sent.content);
    Http.json(
        request.header("Spotwatch-Notes", Integer.toString(sent.order.notes().size())).status(201),
        sent.upload);
  }

  private Sent receive(Context request) throws IOException {
    try (Http.Upload file = Http.upload(request, spool, OrderSheet.MAX_BYTES)) {
      Http.refuseUnknown(
          file.fields().keySet(), List.of("zone", "dateOrder", "columns", "format"), "the form");
      ZoneId zone =
          Optional.ofNullable(Http.parse("zone", file.fields().get("zone"), ZoneId::of))
              .orElse(conventions.zone());
      Dates.Order stated =
          Http.parse("dateOrder", file.fields().get("dateOrder"), Http.oneOf(Dates.Order.class));
      Dates.Order order = stated == null ? conventions.dateOrder() : stated;
      String id = UUID.randomUUID().toString();
      BiFunction<@Nullable Map<String, Field>, ZoneId, OrderSheets.Upload> upload =
          (columns, shownZone) ->
              new OrderSheets.Upload(
                  id,
                  file.name(),
                  clock.now(),
                  Objects.requireNonNullElse(zone, shownZone).getId(),
                  order == null ? null : order.name().toLowerCase(Locale.ROOT),
                  columns == null || columns.isEmpty() ? null : ColumnMappings.format(columns),
                  OrderSheets.Upload.EDITION);
      Map<String, Field> given =
          Http.parse(
              "columns",
              file.fields().get("columns"),
              text -> ColumnMappings.parse(text.lines().toList()));
      Allowance.reserve(Files.size(file.file()));
      byte[] content = Files.readAllBytes(file.file());
      ColumnMappings.Mapped read =
          mappings.read(
              file.name(),
              content,
              holdings
                  .viewFor(request)
                  .readingContext(upload.apply(given, conventions.displayZone()), zone));
      // With none stated, every line has a zone of its own or of its station.
      OrderSheets.Upload mapped =
          upload.apply(
              read.columns(),
              read.order().lines().stream()
                  .findFirst()
                  .map(OrderLine::zone)
                  .orElse(conventions.displayZone()));
      return new Sent(
          mapped, content, read, holdings.viewFor(request).besideKeptSheets(mapped, read.order()));
    }
  }

  private static void preview(Context request, Order order) throws IOException {
    if (Download.formatOf(request) != DocumentFormat.JSON) {
      // Only JSON has a place for a fault.
      order.orThrow();
    }
    Download.send(
        request,
        "order",
        order.notes().size(),
        (out, format) -> OrderPreview.write(order, out, format));
  }

  private void reconcile(Context request) throws IOException {
    boolean ownAdvertisers =
        Boolean.TRUE.equals(Http.query(request, "ownAdvertisers", Http::truth));
    Reconciliation.By by = Http.query(request, "by", Http.oneOf(Reconciliation.By.class));
    Reconciliation reconciliation = holdings.viewFor(request).reconcile(find(request));
    Download.send(
        request,
        "reconciliation",
        reconciliation.order().notes().size(),
        (out, format) -> reconciliation.write(out, format, by, ownAdvertisers));
  }

  private OrderSheets.Upload find(Context request) {
    return find(request, holdings.viewFor(request));
  }

  static OrderSheets.Upload find(Context request, View view) {
    return view.sheets(upload -> upload.id().equals(request.pathParam("id"))).stream()
        .findFirst()
        .orElseThrow(() -> new HttpResponseException(404, "There is no order sheet with this id"));
  }
}
