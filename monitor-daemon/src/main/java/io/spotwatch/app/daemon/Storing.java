package io.spotwatch.app.daemon;

import io.spotwatch.app.config.Config;
import io.spotwatch.base.concurrent.PeriodicWorker;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.journal.Forwarder;
import io.spotwatch.ledger.journal.Journal;
import io.spotwatch.ledger.shared.Hosts;
import io.spotwatch.ledger.shared.Leased;
import io.spotwatch.match.library.FolderMirror;
import io.spotwatch.match.library.LiveLibrary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.commons.io.function.IORunnable;

/**
 * Opens the store, and starts what stands between it and the monitor when it is on other servers.
 */
record Storing(Service daemon, Store store, StorageAlarm alarm) {
  /** Counted from the start of a stop. */
  private static final Duration FORWARD_UNTIL = Duration.ofSeconds(8);

  private static final Duration SWEEP_AFTER = Duration.ofHours(1);

  /** Where the monitor's events go, and what holds back the commit of offsets. */
  record Intake(EventSink sink, Supplier<Outbox.Backlog> backlogs, Service.Part flush) {}

  static Storing open(Service daemon, StorageAlarm alarm) throws InterruptedException {
    Config config = daemon.config;
    Set<Outbox.Kind> published =
        config.kafka() == null
            ? EnumSet.of(Outbox.Kind.DETECTION, Outbox.Kind.SIGNAL, Outbox.Kind.CORRECTION)
            : EnumSet.allOf(Outbox.Kind.class);
    Store store = Store.open(config.store(), published, alarm, daemon.clock);
    daemon.onStop(began -> store.close());
    store.hosts().registerIn(daemon.meters);
    Storing storing = new Storing(daemon, store, alarm);
    if (store.hosts().areSeveral() && !store.objects().isRemote()) {
      storing.requireAlone();
    }
    storing.startLeased(
        "evidence-retention",
        PeriodicWorker.sparing(
            () -> store.expireEvidence(config.retention(), daemon.clock.now()), daemon.clock));
    return storing;
  }

  /** Does what a start can go without while a server is away. */
  static void ifReachable(IORunnable task) throws IOException {
    try {
      task.run();
    } catch (IOException | UncheckedIOException failure) {
      if (!UnreachableException.is(failure)) {
        throw failure;
      }
    }
  }

  void startLeased(String name, Worker worker) {
    daemon.startWorker(name, new Leased(store.hosts().lease(name)::term, worker));
  }

  /** Has the library follow the shared one, if there is a bucket. */
  Intake intake(LiveLibrary library) throws IOException {
    Config config = daemon.config;
    if (!config.store().isRemote() && !Journal.hasEvents(config.dataDir())) {
      return new Intake(store, store.outbox()::backlog, began -> {});
    }
    FolderMirror mirror =
        store.objects().isRemote() && !config.fleet().followTemplates()
            ? new FolderMirror(library.folder().path(), store.libraryFiles(), daemon.clock)
            : null;
    if (mirror != null) {
      library.shareThrough(mirror);
      ifReachable(library::sync);
      startLeased(
          "masters-retention",
          new PeriodicWorker(
              SWEEP_AFTER,
              Worker.Policy.DEFAULT.withPatience(SWEEP_AFTER),
              () -> store.libraryFiles().sweep(daemon.clock.now().minus(SWEEP_AFTER))));
    }
    Journal journal = new Journal(config.dataDir(), () -> mirror == null ? 0 : mirror.version());
    Forwarder forwarder = new Forwarder(journal, store, alarm, daemon.meters, daemon.clock);
    daemon.startWorker("forwarder", forwarder);
    return new Intake(
        journal, forwarder::backlog, began -> forwarder.flush(began.plus(FORWARD_UNTIL)));
  }

  /**
   * Makes this daemon known to the others on its database. It leaves after all that is started
   * later has stopped.
   */
  void join(Supplier<String> reports) throws IOException {
    Hosts hosts = store.hosts();
    if (hosts.areSeveral()) {
      hosts.report(reports);
      ifReachable(hosts::step);
      WorkerRunner beating = daemon.supervisor.start("heartbeat", hosts);
      daemon.onStop(began -> beating.stop(daemon.clock.deadlineIn(Duration.ofMillis(500))));
      daemon.startWorker("live-events", store.events());
    }
  }

  private void requireAlone() throws InterruptedException {
    try {
      store
          .hosts()
          .anotherRunning()
          .ifPresent(
              other -> {
                throw new InputException(
                    daemon.config.file()
                        + ": a daemon on "
                        + other.name()
                        + " is using this database, and keeps its clips in its own folder; give all of them an objects section");
              });
    } catch (UncheckedIOException away) {
      // It was alone when it last ran.
    }
  }
}
