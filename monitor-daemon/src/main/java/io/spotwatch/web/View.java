package io.spotwatch.web;

import io.spotwatch.audit.log.Audit;
import io.spotwatch.audit.log.LogBook;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import io.spotwatch.ledger.StationLogs;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.web.access.Caller;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one caller may know. This is the one place where a viewer is limited to advertisers: to
 * whoever asks through it, the ads, airings and orders of others do not exist.
 */
final class View {
  private final Holdings all;
  private final Caller caller;
  private final Scope scope;
  private @Nullable Records records;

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

  AiringLog airings() {
    return all.store.airings(scope);
  }

  CoverageLog coverage() {
    return all.store.coverage();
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
      return airings().find(found.id()).map(AiringLog.Stored::detection);
    }
    return event instanceof Signal signal && signal.type().equals(Signal.CHANNEL_STATE)
        ? Optional.of(signal.stateAlone())
        : Optional.empty();
  }

  Instant now() {
    return all.clock.now();
  }

  /** Whether an ad of the ledger is the caller's to know of. */
  boolean includes(Ad ad) {
    return scope.includes(ad.advertiser());
  }

  /** Newest first. */
  List<OrderSheets.Kept> orders() {
    return all.store.orderSheets().all().stream().filter(this::includes).toList();
  }

  Optional<OrderSheets.Kept> order(String id) {
    return all.store.orderSheets().find(id).filter(this::includes);
  }

  /** An order must be the caller's in every line. */
  private boolean includes(OrderSheets.Kept order) {
    return !scope.isLimited() || OrderBook.isWithin(order, records(), scope);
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
            sheet.revision());
  }

  Order linesOf(OrderSheets.Kept order) {
    return OrderBook.shown(all.orders.read(order, records(), settings()), scope);
  }

  Reconciliation reconcile(OrderSheets.Kept order) {
    return all.orders.reconcile(order, records(), settings(), now()).within(scope);
  }

  /** Newest first. */
  List<StationLogs.Kept> logs() {
    return all.store.stationLogs().all().stream().filter(this::includes).toList();
  }

  Optional<StationLogs.Kept> log(String id) {
    return all.store.stationLogs().find(id).filter(this::includes);
  }

  Audit audit(List<StationLogs.Kept> logs, Duration tolerance) {
    return new Audit(
        logs.stream().map(all.logs::read).toList(), records(), settings(), tolerance, scope);
  }

  /** A log must be the caller's in every spot. */
  private boolean includes(StationLogs.Kept log) {
    return !scope.isLimited() || LogBook.isWithin(log, records(), scope);
  }

  private boolean includes(Library.Entry entry) {
    return scope.includes(entry.template().metadata().get("advertiser"));
  }

  /** Verdicts rest on everything that aired, so that they are the same for every reader. */
  Records records() {
    if (records == null) {
      records = new Records(all.store.airings(), all.store.coverage(), settings());
    }
    return records;
  }
}
