package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.spotwatch.concurrent.Supervisor;
import io.spotwatch.concurrent.WorkerStatus;
import io.spotwatch.library.Library;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.Outbox;
import io.spotwatch.store.StorageAlarm;
import java.time.LocalTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the daemon is doing, and what the console needs to know of its configuration. */
public record StatusRoutes(
    ReportSettings report,
    LiveLibrary library,
    Outbox outbox,
    StorageAlarm alarm,
    Supervisor supervisor,
    boolean libraryEditable,
    boolean hasArchive)
    implements Routes {
  record Status(
      String zone,
      String dayStart,
      boolean libraryEditable,
      boolean archive,
      int templates,
      int templateProblems,
      long outboxDepth,
      long outboxOldestSeconds,
      @Nullable String storageAlarm,
      List<WorkerStatus> workerTroubles) {}

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/status", request -> Http.json(request, status()));
  }

  private Status status() {
    Library current = library.get();
    return new Status(
        report.zone().getId(),
        LocalTime.MIDNIGHT.plus(report.dayStart()).toString(),
        libraryEditable,
        hasArchive,
        current.entries().size(),
        current.problems().size(),
        outbox.depth(),
        outbox.oldestAge().toSeconds(),
        alarm.fault().orElse(null),
        supervisor.troubles());
  }
}
