package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.order.ColumnMappings;
import io.spotwatch.audit.order.Field;
import io.spotwatch.audit.order.Order;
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
  private static final Parameter<Reconciliation.By> BY =
      Parameter.oneOf("by", "Only this summary.", Reconciliation.By.class);
  private static final Parameter<Boolean> OWN_ADVERTISERS =
      Parameter.truth(
          "ownAdvertisers", "Lists unordered airings only for the sheet's advertisers.");

  /** A sheet that was sent, as it was read, and as it stands beside those that are kept. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Sent(
      OrderSheets.Upload upload, byte[] content, ColumnMappings.Mapped read, Order order) {}

  /** How a sheet is to be read. {@code columns} has a mapping like "Air Time=time" on each line. */
  record Reading(
      @Nullable String zone, Dates.@Nullable Order dateOrder, @Nullable String columns) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get("/orders", "listOrderSheets", "The uploaded order sheets, newest first.")
            .openTo(Audience.CLIENTS)
            .lists(OrderSheets.Upload.class, this::list),
        Route.post(
                "/orders",
                "addOrderSheet",
                "Checks and keeps an order sheet of up to 10 MB. Its mapping is remembered for the next sheet with the same headers.")
            .uploads(Reading.class)
            .creates()
            .answers(OrderSheets.Upload.class, this::upload),
        Route.post(
                "/orders/preview",
                "previewOrderSheet",
                "Shows how a sheet would be understood, and keeps nothing. With a fault it has no lines.")
            .uploads(Reading.class)
            .takes(Parameter.FORMAT)
            .sends(Route.Form.DOCUMENT, request -> preview(request, receive(request).order)),
        Route.get("/orders/{id}/preview", "getOrderLines", "Shows how a kept sheet is understood.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FORMAT)
            .sends(
                Route.Form.DOCUMENT,
                request -> preview(request, holdings.viewFor(request).order(find(request)))),
        Route.get(
                "/orders/{id}/reconciliation",
                "reconcile",
                "The sheet against what has aired so far.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FORMAT, BY, OWN_ADVERTISERS)
            .sends(Route.Form.DOCUMENT, this::reconcile),
        Route.delete(
            "/orders/{id}",
            "removeOrderSheet",
            "Removes an order sheet.",
            request -> sheets.remove(find(request))));
  }

  private Page<OrderSheets.Upload> list(Context request) {
    View view = holdings.viewFor(request);
    return Page.of(view.sheets(any -> true)).map(view::shown);
  }

  private OrderSheets.Upload upload(Context request) throws IOException {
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
    request.header("Spotwatch-Notes", Integer.toString(sent.order.notes().size()));
    return sent.upload;
  }

  private Sent receive(Context request) throws IOException {
    try (Upload file = Upload.of(request, spool, OrderSheet.MAX_BYTES)) {
      file.fields().remove(Parameter.FORMAT.name());
      Reading how = file.fieldsAs(Reading.class);
      ZoneId zone = Optional.ofNullable(Parameter.ZONE.parse(how.zone)).orElse(conventions.zone());
      Dates.Order order = how.dateOrder == null ? conventions.dateOrder() : how.dateOrder;
      Map<String, Field> given =
          Parameter.parse(
              "columns",
              Objects.toString(how.columns, ""),
              text -> ColumnMappings.parse(text.lines().toList()));
      OrderSheets.Upload asSent =
          new OrderSheets.Upload(
              UUID.randomUUID().toString(),
              file.name(),
              clock.now(),
              Objects.requireNonNullElse(zone, conventions.displayZone()).getId(),
              order == null ? null : order.name().toLowerCase(Locale.ROOT),
              given.isEmpty() ? null : ColumnMappings.format(given),
              OrderSheets.Upload.EDITION);
      Allowance.reserve(Files.size(file.file()));
      byte[] content = Files.readAllBytes(file.file());
      View view = holdings.viewFor(request);
      ColumnMappings.Mapped read =
          mappings.read(file.name(), content, view.readingContext(asSent, zone));
      // With none stated, every line has a zone of its own or of its station.
      OrderSheets.Upload mapped =
          asSent.readAs(
              zone != null || read.order().lines().isEmpty()
                  ? asSent.zone()
                  : read.order().lines().get(0).zone().getId(),
              read.columns().isEmpty() ? null : ColumnMappings.format(read.columns()));
      return new Sent(mapped, content, read, view.besideKeptSheets(mapped, read.order()));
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
    boolean ownAdvertisers = OWN_ADVERTISERS.in(request, false);
    Reconciliation.By by = BY.in(request);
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
