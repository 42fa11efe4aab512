package io.spotwatch.web;

import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.ReadingContext;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.DetectionLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.web.access.Caller;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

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

  <T> @Nullable T forStaff(@Nullable T detail) {
    return scope.isLimited() ? null : detail;
  }

  List<ChannelBoard.Entry> channels() {
    return all.channels.all().stream()
        .map(channel -> scope.isLimited() ? channel.stateAlone() : channel)
        .toList();
  }

  /** A detection or a signal as the caller may see it, if at all. */
  Optional<Object> event(Object event) {
    if (!scope.isLimited()) {
      return Optional.of(event);
    }
    if (event instanceof Detection found) {
      return detections().find(found.id()).map(DetectionLog.Stored::detection);
    }
    return event instanceof Signal signal && signal.type().equals(Signal.CHANNEL_STATE)
        ? Optional.of(signal.stateAlone())
        : Optional.empty();
  }

  /** Newest first. */
  List<OrderSheets.Upload> sheets(Predicate<OrderSheets.Upload> wanted) {
    List<OrderSheets.Upload> sheets =
        all.store.orderSheets().list().stream().filter(wanted).toList();
    if (!scope.isLimited()) {
      return sheets;
    }
    // A sheet must be the caller's in every line.
    Records records = records();
    return sheets.stream()
        .filter(
            sheet ->
                Allowance.briefly(
                    () -> records.isWithin(all.orders.read(sheet, records, settings()), scope)))
        .toList();
  }

  /** A sheet as a list shows it. Its file's name and its headers are the firm's. */
  OrderSheets.Upload shown(OrderSheets.Upload sheet) {
    return !scope.isLimited()
        ? sheet
        : new OrderSheets.Upload(
            sheet.id(),
            "Order of " + LocalDate.ofInstant(sheet.uploadedAt(), ZoneId.of(sheet.zone())),
            sheet.uploadedAt(),
            sheet.zone(),
            sheet.dateOrder(),
            null,
            sheet.edition());
  }

  Order order(OrderSheets.Upload sheet) {
    return OrderBook.shown(all.orders.read(sheet, records(), settings()), scope);
  }

  Order besideKeptSheets(OrderSheets.Upload sheet, Order order) {
    return OrderBook.shown(all.orders.beside(sheet, order, records(), settings()), scope);
  }

  ReadingContext readingContext(OrderSheets.Upload sheet, @Nullable ZoneId stated) {
    return all.orders.context(sheet, stated, records(), settings());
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
