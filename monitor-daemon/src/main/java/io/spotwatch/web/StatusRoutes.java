package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerStatus;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.web.access.Caller;
import java.io.UncheckedIOException;
import java.time.LocalTime;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** How the daemon is doing, and what the console needs to know of its configuration. */
public record StatusRoutes(
    Holdings holdings,
    Outbox outbox,
    StorageAlarm alarm,
    Supervisor supervisor,
    boolean isZoneStated,
    boolean libraryEditable,
    boolean hasArchive,
    boolean hasDiscovery)
    implements Routes {
  record Status(
      Caller caller,
      boolean signedIn,
      String zone,
      boolean zoneStated,
      String dayStart,
      boolean libraryEditable,
      boolean archive,
      boolean discovery,
      int templates,
      int templateProblems,
      long outboxDepth,
      long outboxOldestSeconds,
      @Nullable String storageAlarm,
      List<WorkerStatus> workerTroubles,
      List<ChannelBoard.HostState> otherHosts) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get("/status", "getStatus", "The daemon at a glance.")
            .openTo(Audience.CLIENTS)
            .answers(Status.class, this::status));
  }

  private Status status(Context request) {
    View view = holdings.viewFor(request);
    ReportSettings report = view.settings();
    return new Status(
        view.caller(),
        SignIn.hasSession(request),
        report.zone().getId(),
        isZoneStated,
        LocalTime.MIDNIGHT.plus(report.dayStart()).toString(),
        libraryEditable,
        hasArchive,
        hasDiscovery,
        view.templates().size(),
        view.libraryProblems().size(),
        whileReachable(outbox::depth),
        whileReachable(() -> outbox.oldestAge().toSeconds()),
        view.forStaff(alarm.fault().orElse(null)),
        view.unlessLimited(supervisor.troubles()),
        view.unlessLimited(holdings.channels.hostStates()));
  }

  /** The status is what tells of an outage, so it must outlast one. */
  private long whileReachable(LongSupplier count) {
    try {
      return holdings.store.hosts().isInTouch() ? count.getAsLong() : 0;
    } catch (UncheckedIOException failure) {
      if (!UnreachableException.is(failure)) {
        throw failure;
      }
      return 0;
    }
  }
}
