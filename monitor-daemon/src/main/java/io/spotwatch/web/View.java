package io.spotwatch.web;

import io.spotwatch.access.Caller;
import io.spotwatch.event.Detection;
import io.spotwatch.event.Signal;
import io.spotwatch.library.Library;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.order.Order;
import io.spotwatch.order.ReadingContext;
import io.spotwatch.reconcile.OrderBook;
import io.spotwatch.reconcile.Reconciliation;
import io.spotwatch.reconcile.Records;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.store.OrderSheets;
import io.spotwatch.store.Scope;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What one caller may know. This is the one place where a viewer is limited to advertisers: to
 * whoever asks through it, the ads, airings and orders of others do not exist.
 */
final class View {
  private final Holdings all;
  private final Caller caller;
  private final Scope scope;

  View(Holdings all, Caller caller) {
    this.all = all;
    this.caller = caller;
    scope = caller.scope();
  }

  Caller caller() {
    return caller;
  }

  ReportSettings settings() {
    return all.report.get();
  }

  DetectionLog detections() {
    return all.store.detections(scope);
  }

  CoverageLog coverage() {
    return all.store.coverage(scope);
  }

  /** In order of id. */
  List<Library.Entry> templates() {
    return all.library.get().entries().stream().filter(this::includes).toList();
  }

  Optional<Library.Entry> template(String id) {
    return all.library.get().find(id).filter(this::includes);
  }

  List<String> libraryProblems() {
    return unlessLimited(all.library.get().problems());
  }

  /** For messages that may name anyone's files or ads. */
  <T> List<T> unlessLimited(List<T> messages) {
    return scope.isLimited() ? List.of() : messages;
  }

  List<ChannelBoard.Entry> channels() {
    return all.channels.all().stream()
        .map(channel -> scope.isLimited() ? channel.withoutAiring() : channel)
        .toList();
  }

  /** A detection or a signal as the caller may see it, if at all. */
  Optional<Object> event(Object event) {
    if (!scope.isLimited()) {
      return Optional.of(event);
    }
    return event instanceof Detection found
        ? detections().find(found.id()).map(DetectionLog.Stored::detection)
        : Optional.of(event)
            .filter(
                any ->
                    event instanceof Signal signal && signal.type().equals(Signal.CHANNEL_STATE));
  }

  /** Newest first. */
  List<OrderSheets.Upload> sheets(Predicate<OrderSheets.Upload> wanted) {
    List<OrderSheets.Upload> sheets =
        all.store.orderSheets().list().stream().filter(wanted).toList();
    if (!scope.isLimited()) {
      return sheets;
    }
    // Even a sheet's name may tell of others, so it must be the caller's in every line.
    Records records = records();
    return sheets.stream()
        .filter(sheet -> records.isWithin(all.orders.read(sheet, records, settings()), scope))
        .toList();
  }

  Order order(OrderSheets.Upload sheet) {
    return OrderBook.shown(all.orders.read(sheet, records(), settings()), scope);
  }

  Order besideKeptSheets(OrderSheets.Upload sheet, Order order) {
    return OrderBook.shown(all.orders.beside(sheet, order, records(), settings()), scope);
  }

  ReadingContext readingContext(OrderSheets.Upload sheet) {
    return all.orders.context(sheet, records(), settings());
  }

  Reconciliation reconcile(OrderSheets.Upload sheet) {
    return all.orders.reconcile(sheet, records(), settings(), all.clock.now(), scope);
  }

  private boolean includes(Library.Entry entry) {
    return scope.includes(entry.template().metadata().get("advertiser"));
  }

  /** Verdicts rest on everything that aired, so that they are the same for every reader. */
  private Records records() {
    return new Records(all.store.detections(), all.store.coverage(), settings());
  }
}
