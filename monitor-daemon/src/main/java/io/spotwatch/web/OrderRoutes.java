package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.order.ColumnMappings;
import io.spotwatch.audit.order.Field;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderPreview;
import io.spotwatch.audit.order.OrderSheet;
import io.spotwatch.audit.order.Revision;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** Order sheets, and their delivery as of now. */
public record OrderRoutes(
    Holdings holdings, ColumnMappings mappings, Conventions conventions, Path spool, Clock clock)
    implements Routes {
  private static final int MAX_SHEETS = 1000;
  private static final Parameter<Reconciliation.By> BY =
      Parameter.oneOf("by", "Only this summary.", Reconciliation.By.class);
  private static final Parameter<Boolean> OWN_ADVERTISERS =
      Parameter.truth(
          "ownAdvertisers", "Lists unordered airings only for the sheet's advertisers.");

  /** A sheet that was sent, as it was read. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Sent(
      OrderSheets.Upload upload, byte[] content, ColumnMappings.Mapped read, View view) {}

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
            .answers(OrderSheets.Upload.class, request -> keep(request, null)),
        Route.put(
                "/orders/{id}",
                "reviseOrder",
                "Takes a revised sheet in place of an order's last. Its lines keep their overrides.")
            .uploads(Reading.class)
            .answers(OrderSheets.Upload.class, request -> keep(request, find(request).upload())),
        Route.post(
                "/orders/{id}/preview",
                "previewRevision",
                "Shows what a revised sheet would change, and keeps nothing.")
            .uploads(Reading.class)
            .takes(Parameter.FORMAT)
            .sends(Route.Form.DOCUMENT, this::previewRevision),
        Route.get("/orders/{id}/revisions", "listRevisions", "An order's sheets, newest first.")
            .openTo(Audience.CLIENTS)
            .lists(
                OrderSheets.Upload.class,
                request ->
                    Page.of(holdings.orders.sheets().revisions(find(request).upload().id()))
                        .map(holdings.viewFor(request)::shown)),
        Route.post(
                "/orders/preview",
                "previewOrderSheet",
                "Shows how a sheet would be understood, and keeps nothing. With a fault it has no lines.")
            .uploads(Reading.class)
            .takes(Parameter.FORMAT)
            .sends(Route.Form.DOCUMENT, this::previewNew),
        Route.get("/orders/{id}/preview", "getOrderLines", "Shows how a kept sheet is understood.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FORMAT)
            .sends(
                Route.Form.DOCUMENT,
                request ->
                    preview(
                        request, holdings.viewFor(request).linesOf(find(request)), document -> {})),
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
            "Removes an order, with its revisions and overrides.",
            request -> holdings.orders.sheets().remove(find(request).upload().id())));
  }

  private Page<OrderSheets.Upload> list(Context request) {
    View view = holdings.viewFor(request);
    return Page.of(view.orders()).map(order -> view.shown(order.upload()));
  }

  private OrderSheets.Upload keep(Context request, OrderSheets.@Nullable Upload revised)
      throws IOException {
    if (revised == null && holdings.orders.sheets().all().size() >= MAX_SHEETS) {
      throw new HttpResponseException(
          409, "There are " + MAX_SHEETS + " order sheets already; remove some");
    }
    Sent sent = receive(request, revised);
    Order order = sent.read.order().orThrow();
    if (!sent.read.columns().isEmpty()) {
      mappings.remember(sent.read);
    }
    request.header(
        "Spotwatch-Notes", Integer.toString(order.notes().size() + overlapping(sent).size()));
    holdings.orders.keep(
        sent.upload, sent.content, order, sent.view.records(), sent.view.settings());
    return sent.upload;
  }

  private List<OrderSheets.Upload> overlapping(Sent sent) {
    return holdings.orders.overlapping(
        sent.upload.id(), sent.read.order(), sent.view.records(), sent.view.settings());
  }

  private void previewNew(Context request) throws IOException {
    Sent sent = receive(request, null);
    List<OrderSheets.Upload> others = overlapping(sent);
    Columns<OrderSheets.Upload> columns =
        new Columns<OrderSheets.Upload>()
            .add("id", OrderSheets.Upload::id)
            .add("name", OrderSheets.Upload::name);
    preview(
        request,
        OrderBook.withNotesOn(others, sent.read.order()),
        document -> columns.write(document, "mayRevise", "It may be a revision of", others));
  }

  private void previewRevision(Context request) throws IOException {
    OrderSheets.Kept kept = find(request);
    Sent sent = receive(request, kept.upload());
    Order order = sent.read.order();
    if (order.fault() != null) {
      preview(request, order, document -> {});
      return;
    }
    View view = sent.view;
    Revision revision = holdings.orders.revise(sent.upload, order, view.records(), view.settings());
    Order before = view.linesOf(kept);
    Map<String, Reconciliation.Tally> tallies = new LinkedHashMap<>();
    if (before.fault() == null) {
      tallies.put(
          "before",
          holdings
              .orders
              .reconcile(kept, before, view.records(), view.settings(), view.now())
              .tally());
    }
    tallies.put(
        "after",
        holdings
            .orders
            .reconcile(
                kept,
                new Order(revision.lines(), List.of(), List.of(), null),
                view.records(),
                view.settings(),
                view.now())
            .tally());
    preview(
        request,
        OrderBook.withNotesOn(overlapping(sent), order),
        document -> {
          new Columns<Revision.Difference>()
              .add("change", Revision.Difference::change)
              .add("line", difference -> difference.line().line())
              .add("channel", difference -> difference.line().channel())
              .add("details", Revision.Difference::details)
              .write(document, "changes", "What differs", revision.differences());
          new Columns<Map.Entry<String, Reconciliation.Tally>>()
              .add("when", Map.Entry::getKey)
              .add("bought", tally -> tally.getValue().bought())
              .add("delivered", tally -> tally.getValue().delivered())
              .add("makeGoodsOwed", tally -> tally.getValue().makeGoodsOwed())
              .add("overridesApplied", tally -> tally.getValue().overridesApplied())
              .write(document, "effect", "Units", tallies.entrySet());
        });
  }

  /** What is not stated for a revision is as it was for the sheet before. */
  private Sent receive(Context request, OrderSheets.@Nullable Upload revised) throws IOException {
    try (Upload file = Upload.of(request, spool, OrderSheet.MAX_BYTES)) {
      file.fields().remove(Parameter.FORMAT.name());
      if (revised != null) {
        file.fields().putIfAbsent("zone", revised.zone());
        file.fields().putIfAbsent("dateOrder", Objects.toString(revised.dateOrder(), ""));
      }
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
              revised == null ? UUID.randomUUID().toString() : revised.id(),
              file.name(),
              clock.now(),
              Objects.requireNonNullElse(zone, conventions.displayZone()).getId(),
              order == null ? null : order.name().toLowerCase(Locale.ROOT),
              given.isEmpty() ? null : ColumnMappings.format(given),
              revised == null ? 1 : revised.revision() + 1);
      Allowance.reserve(Files.size(file.file()));
      byte[] content = Files.readAllBytes(file.file());
      View view = holdings.viewFor(request);
      ColumnMappings.Mapped read =
          mappings.read(
              file.name(),
              content,
              holdings.orders.context(asSent, zone, view.records(), view.settings()));
      // With none stated, every line has a zone of its own or of its station.
      OrderSheets.Upload mapped =
          asSent.readAs(
              zone != null || read.order().lines().isEmpty()
                  ? asSent.zone()
                  : read.order().lines().get(0).zone().getId(),
              read.columns().isEmpty() ? null : ColumnMappings.format(read.columns()));
      return new Sent(mapped, content, read, view);
    }
  }

  private static void preview(Context request, Order order, IOConsumer<Document> more)
      throws IOException {
    if (Download.formatOf(request) != DocumentFormat.JSON) {
      // Only JSON has a place for a fault.
      order.orThrow();
    }
    Download.send(
        request,
        List.of("order"),
        order.notes().size(),
        (out, format) -> OrderPreview.write(order, out, format, more));
  }

  private void reconcile(Context request) throws IOException {
    boolean ownAdvertisers = OWN_ADVERTISERS.in(request, false);
    Reconciliation.By by = BY.in(request);
    View view = holdings.viewFor(request);
    OrderSheets.Kept order = find(request, view);
    Reconciliation reconciliation = view.reconcile(order);
    Download.send(
        request,
        List.of("reconciliation", view.shown(order.upload()).name().replaceFirst("\\.\\w+$", "")),
        reconciliation.order().notes().size(),
        (out, format) -> reconciliation.write(out, format, by, ownAdvertisers));
  }

  private OrderSheets.Kept find(Context request) {
    return find(request, holdings.viewFor(request));
  }

  static OrderSheets.Kept find(Context request, View view) {
    return view.order(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no order sheet with this id"));
  }
}
