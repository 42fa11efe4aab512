package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.audit.log.LogBook;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Store;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.web.access.Caller;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/**
 * All that the daemon knows of ads and their airings. Routes get at it only through a caller's
 * {@link View}.
 */
public final class Holdings {
  final Store store;
  final LiveLibrary library;
  final ChannelBoard channels;
  final OrderBook orders;
  final LogBook logs;
  final Supplier<ReportSettings> report;
  final Clock clock;

  public Holdings(
      Store store,
      LiveLibrary library,
      ChannelBoard channels,
      OrderBook orders,
      Supplier<ReportSettings> report,
      Clock clock) {
    this.store = store;
    this.library = library;
    this.channels = channels;
    this.orders = orders;
    logs = new LogBook(store.stationLogs(), store.corrections());
    this.report = report;
    this.clock = clock;
  }

  /** Judges a sheet as of now, for a reader with no limit. */
  public Reconciliation reconcile(OrderSheets.Kept order) {
    return new View(this, Caller.OWNER).reconcile(order);
  }

  /**
   * Gives the ledger a moment to follow an edit of the library, so that the editor's next page
   * shows it.
   */
  void awaitSettled() throws InterruptedException {
    Instant loadedAt = library.get().loadedAt();
    clock.deadlineIn(Duration.ofSeconds(2)).await(() -> store.hasSettledFor(loadedAt));
  }

  View viewFor(Context request) {
    return new View(this, AccessGuard.callerOf(request));
  }
}
