package io.spotwatch.daemon;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.ArchiveRetention;
import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.Archiver;
import io.spotwatch.archive.Backfill;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.config.Config;
import io.spotwatch.event.ChannelState;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.evidence.EvidenceSettings;
import io.spotwatch.io.InputException;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.store.DataFolder;
import io.spotwatch.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The archive's part of the daemon: writing it, trimming it, and looking back through it. */
final class Archiving {
  private static final Logger LOG = LoggerFactory.getLogger(Archiving.class);

  private static final long LAG_CHECK_MILLIS = 1000;

  private final CountDownLatch stopped = new CountDownLatch(1);
  private final Archive archive;
  private final Monitor monitor;
  private final Archiver archiver;
  private final List<ScheduledExecutorService> timers = new ArrayList<>();

  Archiving(
      Config config,
      ArchiveSettings settings,
      Store store,
      LiveLibrary library,
      Monitor monitor,
      Ffmpeg ffmpeg,
      MeterRegistry meters) {
    this.monitor = monitor;
    archive = new Archive(config.dataDir(), ffmpeg);
    DataFolder folder = store.folder();
    archiver =
        new Archiver(
            archive,
            new ClipEncoder(EvidenceSettings.DEFAULT, ffmpeg, folder.spool()),
            () -> folder.shortfallBytes() == 0,
            meters);
    monitor.onFeedOpened(archiver::follow);

    ArchiveRetention retention = new ArchiveRetention(archive, settings);
    Gauge.builder("spotwatch.archive.bytes", retention::bytes)
        .description("Size of the archive")
        .register(meters);
    timers.add(
        Threads.every(
            Duration.ofSeconds(5),
            "archive-retention",
            () -> retention.apply(Instant.now(), folder.archiveShortfallBytes())));

    Backfill backfill =
        new Backfill(
            archive,
            settings,
            library,
            store,
            new ClipEncoder(config.evidence(), ffmpeg, folder.spool()),
            monitor::profileOf);
    timers.add(
        Threads.every(
            Duration.ofSeconds(3),
            "backfill",
            () -> {
              try {
                backfill.run(this::rest);
              } catch (IOException failure) {
                LOG.warn("Backfill will be tried again: {}", InputException.explain(failure));
              }
            }));
  }

  Archive archive() {
    return archive;
  }

  void stop() throws InterruptedException {
    stopped.countDown();
    timers.forEach(ExecutorService::shutdown);
    archiver.stop();
  }

  /**
   * Linux ignores thread priorities, so backfill takes half a core at most, and none while a
   * channel lags.
   */
  private boolean rest(Duration worked) {
    try {
      boolean stop = stopped.await(worked.toMillis(), TimeUnit.MILLISECONDS);
      while (!stop
          && monitor.channels().stream()
              .anyMatch(channel -> channel.state() == ChannelState.LAGGING)) {
        stop = stopped.await(LAG_CHECK_MILLIS, TimeUnit.MILLISECONDS);
      }
      return !stop;
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
