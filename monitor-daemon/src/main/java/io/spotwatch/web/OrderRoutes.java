package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.OrderPreview;
import io.spotwatch.audit.order.Revision;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ledger.OrderSheets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** Order sheets, and their delivery as of now. */
public record OrderRoutes(Holdings holdings, Senders senders, Conventions conventions, Path spool)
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
      OrderSheets.Upload upload, byte[] content, TableFile file, Order order, View view) {}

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
            .uploads(SentTable.Fields.class)
            .creates()
            .answers(OrderSheets.Upload.class, request -> keep(request, null)),
        Route.put(
                "/orders/{id}",
                "reviseOrder",
                "Takes a revised sheet in place of an order's last. Its lines keep their overrides.")
            .uploads(SentTable.Fields.class)
            .answers(OrderSheets.Upload.class, request -> keep(request, find(request).upload())),
        Route.post(
                "/orders/{id}/preview",
                "previewRevision",
                "Shows what a revised sheet would change, and keeps nothing.")
            .uploads(SentTable.Fields.class)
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
            .uploads(SentTable.Fields.class)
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
    Order order = sent.order.orThrow();
    sent.file.rememberIn(senders);
    request.header(
        "Spotwatch-Notes", Integer.toString(order.notes().size() + overlapping(sent).size()));
    holdings.orders.keep(
        sent.upload, sent.content, order, sent.view.records(), sent.view.settings());
    return sent.upload;
  }

  private List<OrderSheets.Upload> overlapping(Sent sent) {
    return holdings.orders.overlapping(
        sent.upload.id(), sent.order, sent.view.records(), sent.view.settings());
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
        OrderBook.withNotesOn(others, sent.order),
        document -> columns.write(document, "mayRevise", "It may be a revision of", others));
  }

  private void previewRevision(Context request) throws IOException {
    OrderSheets.Kept kept = find(request);
    Sent sent = receive(request, kept.upload());
    Order order = sent.order;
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
                new Order(revision.lines(), Reading.NONE),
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

  private Sent receive(Context request, OrderSheets.@Nullable Upload revised) throws IOException {
    View view = holdings.viewFor(request);
    SentTable sent = SentTable.of(request, spool, Vocabulary.ORDER, revised, conventions, view);
    TableFile file =
        OrderSheet.open(sent.upload().name(), sent.content(), sent.context()).recalling(senders);
    Order order = OrderSheet.read(file);
    sent.requireHeadersIn(order.reading());
    return new Sent(
        sent.asRead(file, order.lines().stream().map(OrderLine::zone)),
        sent.content(),
        file,
        order,
        view);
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
