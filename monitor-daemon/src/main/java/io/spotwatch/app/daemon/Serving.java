package io.spotwatch.app.daemon;

import io.spotwatch.app.config.Config;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.match.library.LibraryEditor;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.web.AdRoutes;
import io.spotwatch.web.AlertRoutes;
import io.spotwatch.web.Api;
import io.spotwatch.web.ArchiveRoutes;
import io.spotwatch.web.CandidateRoutes;
import io.spotwatch.web.ChannelRoutes;
import io.spotwatch.web.DecodedMasters;
import io.spotwatch.web.DetectionRoutes;
import io.spotwatch.web.EventStream;
import io.spotwatch.web.Holdings;
import io.spotwatch.web.LibraryAnalysis;
import io.spotwatch.web.LogRoutes;
import io.spotwatch.web.OrderRoutes;
import io.spotwatch.web.ReviewRoutes;
import io.spotwatch.web.StationRoutes;
import io.spotwatch.web.Stations;
import io.spotwatch.web.StatusRoutes;
import io.spotwatch.web.TemplateRoutes;
import io.spotwatch.web.TokenRoutes;
import io.spotwatch.web.access.Tokens;
import io.spotwatch.web.alert.AlertBook;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts the API together, and starts it and its workers. */
record Serving(
    Service daemon, Store store, LiveLibrary library, Ffmpeg ffmpeg, StorageAlarm alarm) {
  /** The archive and the candidates are null where they are off. */
  Api start(
      Holdings holdings,
      @Nullable Archive archive,
      @Nullable CandidateBook candidates,
      Stations stations,
      AlertBook alerts)
      throws IOException {
    Config config = daemon.config;
    Clock clock = daemon.clock;
    Path spool = store.folder().spool();
    boolean isEditable = !config.fleet().followTemplates();
    LibraryAnalysis analysis =
        new LibraryAnalysis(library, ffmpeg, DataFolder.cacheIn(config.dataDir()));
    TemplateRoutes templates =
        new TemplateRoutes(
            holdings,
            library.folder().path(),
            isEditable ? new LibraryEditor(library) : null,
            analysis,
            new DecodedMasters(spool, ffmpeg),
            spool);
    EventStream events = new EventStream(clock);
    store.events().subscribe(events::publish);
    Api api =
        new Api(
            spool,
            holdings,
            events,
            List.of(
                new StatusRoutes(
                    holdings,
                    store.outbox(),
                    alarm,
                    daemon.supervisor,
                    config.conventions().zone() != null,
                    isEditable,
                    archive != null,
                    candidates != null),
                new ChannelRoutes(holdings, archive),
                new ArchiveRoutes(archive, templates, config.report(), spool),
                new DetectionRoutes(holdings, templates.masters()),
                new AdRoutes(holdings, templates, archive != null),
                templates,
                new CandidateRoutes(candidates, templates, config.report()),
                new OrderRoutes(
                    holdings, new Senders(store.shelves()), config.conventions(), spool),
                new LogRoutes(holdings, new Senders(store.shelves()), config.conventions(), spool),
                new ReviewRoutes(holdings, store.corrections(), clock),
                new StationRoutes(stations, holdings),
                new TokenRoutes(new Tokens(store.shelves()), config.http(), clock),
                new AlertRoutes(alerts, clock)));
    daemon.serve(store.shelves(), api::addTo);
    daemon.startWorker("library-analysis", analysis);
    WorkerRunner stream = daemon.supervisor.start("event-stream", events);
    daemon.onStop(began -> stream.stop(clock.deadlineIn(Duration.ofMillis(100))));
    return api;
  }
}
