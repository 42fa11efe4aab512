package io.spotwatch.app.daemon;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.ArchiveAlarm;
import io.spotwatch.archive.ArchiveRetention;
import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.Archiver;
import io.spotwatch.archive.Backfill;
import io.spotwatch.archive.BackfillSearch;
import io.spotwatch.archive.OpenSegments;
import io.spotwatch.archive.SegmentSealer;
import io.spotwatch.archive.SegmentUploader;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.archive.discovery.DiscoverySettings;
import io.spotwatch.archive.discovery.DiscoveryWorker;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.PeriodicWorker;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.shared.Leased;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** The archive's workers: writing it, sealing and trimming it, and looking back through it. */
final class Archiving {
  private final Archive archive;
  private final ArchiveSettings settings;
  private final Store store;
  private final AtomicLong uploadedBytes = new AtomicLong();
  private final Supervisor supervisor;
  private final Clock clock;
  private final List<WorkerRunner> runners = new ArrayList<>();
  private final List<WorkerRunner> background = new ArrayList<>();

  Archiving(
      Archive archive, ArchiveSettings settings, Store store, Supervisor supervisor, Clock clock) {
    this.store = store;
    this.archive = archive;
    this.settings = settings;
    this.supervisor = supervisor;
    this.clock = clock;
  }

  void startRecording(Monitor monitor, Ffmpeg ffmpeg, MeterRegistry meters) {
    DataFolder folder = store.folder();
    OpenSegments open = new OpenSegments();
    ArchiveAlarm alarm = new ArchiveAlarm(meters, clock);
    Archiver archiver = new Archiver(archive, open, () -> folder.shortfallBytes() == 0, alarm);
    monitor.onFeedOpened(archiver::follow);
    ArchiveRetention retention =
        new ArchiveRetention(archive, settings, open, folder::archiveShortfallBytes, clock);
    Gauge.builder("spotwatch.archive.bytes", () -> retention.bytes() + uploadedBytes.get())
        .description("Size of the archive")
        .register(meters);
    ClipEncoder encoder = new ClipEncoder(EvidenceSettings.DEFAULT, ffmpeg, folder.spool());
    runners.add(supervisor.start("archiver", archiver));
    background.add(
        supervisor.start(
            "archive-sealer", new SegmentSealer(archive, open, encoder, retention, alarm, clock)));
    store
        .segments()
        .ifPresent(
            index -> {
              background.add(
                  supervisor.start("archive-uploader", new SegmentUploader(archive, index, clock)));
              startLeased(
                  "archive-retention",
                  PeriodicWorker.sparing(
                      () ->
                          uploadedBytes.set(
                              index.expire(
                                  clock.now().minus(settings.retention()), settings.maxBytes())),
                      clock));
            });
  }

  private void startLeased(String name, Worker worker) {
    background.add(supervisor.start(name, new Leased(store.hosts().lease(name)::term, worker)));
  }

  void startBackfill(LiveLibrary library, ClipEncoder encoder, ChannelBoard board) {
    BackfillSearch search = new BackfillSearch(store, encoder, board::profileOf, clock);
    startLeased(
        "backfill",
        new Backfill(
            archive,
            settings,
            library,
            store.coverage(),
            search,
            board.monitor()::isLagging,
            clock));
  }

  void startDiscovery(
      DiscoverySettings wanted,
      CandidateBook book,
      LiveLibrary library,
      Monitor monitor,
      MeterRegistry meters) {
    DataFolder folder = store.folder();
    BooleanSupplier mustWait = () -> monitor.isLagging() || folder.shortfallBytes() > 0;
    startLeased(
        "discovery",
        new DiscoveryWorker(
            folder.discovery(), wanted, archive, book, library, mustWait, meters, clock));
  }

  /** What these leave undone is taken up at the next start, so nothing waits for them. */
  void stopBackground() {
    background.forEach(WorkerRunner::stop);
  }

  void stop() throws InterruptedException {
    for (WorkerRunner runner : runners) {
      runner.stop(clock.deadlineIn(Duration.ofMillis(500)));
    }
  }
}
