package io.spotwatch.daemon;

import io.spotwatch.archive.Archive;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.concurrent.PeriodicWorker;
import io.spotwatch.concurrent.Worker;
import io.spotwatch.concurrent.WorkerRunner;
import io.spotwatch.config.ChannelConfig;
import io.spotwatch.config.Config;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.io.InputException;
import io.spotwatch.kafka.audio.TopicKeys;
import io.spotwatch.kafka.audio.TopicSource;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.fleet.Collector;
import io.spotwatch.kafka.fleet.TemplateFollower;
import io.spotwatch.kafka.publish.KafkaPublisher;
import io.spotwatch.library.LibraryEditor;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.match.Matcher;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.store.DataFolder;
import io.spotwatch.store.Outbox;
import io.spotwatch.store.OutboxRelay;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.store.Store;
import io.spotwatch.time.Clock;
import io.spotwatch.web.Api;
import io.spotwatch.web.ArchiveRoutes;
import io.spotwatch.web.ChannelRoutes;
import io.spotwatch.web.DetectionRoutes;
import io.spotwatch.web.EventStream;
import io.spotwatch.web.LibraryAnalysis;
import io.spotwatch.web.OrderRoutes;
import io.spotwatch.web.StatusRoutes;
import io.spotwatch.web.TemplateRoutes;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The running system: sources, monitoring, the store, publishing and the API. */
public final class Daemon extends Service {

  /** Counted from the start of a stop, this keeps all of it under ten seconds. */
  private static final Duration PUBLISH_UNTIL = Duration.ofMillis(8500);

  private final PrintStream out;
  private final Ffmpeg ffmpeg;
  private final StorageAlarm alarm = new StorageAlarm(meters, clock);
  private @Nullable Sources sources;
  private List<ChannelConfig> channels;

  /** Audio on a topic can wait, so it does until the shared library has arrived. */
  private boolean awaitingLibrary;

  private Daemon(Config config, PrintStream out, Clock clock) {
    super(config, clock);
    this.out = out;
    ffmpeg = new Ffmpeg(config.ffmpeg());
    channels = config.channels();
    awaitingLibrary = config.fleet().followTemplates();
  }

  /**
   * Starts everything, and returns once the templates at hand are loaded and the sources have
   * started.
   *
   * @param out takes the events when no Kafka is configured
   */
  public static Daemon start(Config config, PrintStream out, Clock clock)
      throws IOException, InterruptedException {
    Daemon daemon = new Daemon(config, out, clock);
    daemon.start();
    return daemon;
  }

  @Override
  void startParts() throws IOException, InterruptedException {
    LiveLibrary library = new LiveLibrary(config.libraryInUse());
    Store store = openStore();
    Monitoring monitoring =
        new Monitoring(
            config.monitor(),
            library,
            Matcher::new,
            Monitoring.Clips.in(store.folder(), config.evidence(), ffmpeg),
            new DetectionWriter(store, alarm, meters, clock),
            supervisor,
            meters,
            clock);
    Monitor monitor = monitoring.monitor();
    Archive archive = config.archive() == null ? null : new Archive(config.dataDir(), ffmpeg);
    notReady("the templates are loading");
    Api api = serveApi(store, library, monitor, archive);
    startPublishing(store);
    onStop(monitoring::stop);

    library.load();
    channels.forEach(channel -> library.get().catalog().prepare(channel.profile()));
    registerGauges(library);
    api.open();

    if (config.fleet().collect()) {
      startWorker("collector", new Collector(config.requireKafka(), store, alarm, meters, clock));
    }
    Archiving archiving =
        archive == null
            ? null
            : new Archiving(archive, Objects.requireNonNull(config.archive()), supervisor, clock);
    if (archiving != null) {
      archiving.startRecording(monitor, store.folder(), ffmpeg, meters);
      archiving.startBackfill(
          library,
          store,
          new ClipEncoder(config.evidence(), ffmpeg, store.folder().spool()),
          monitor);
      onStop(began -> archiving.stop());
    }
    startSources(store.outbox(), monitor);
    // The first things done at a stop free the CPU for the detections that are still to be stored.
    onStop(began -> monitoring.hurry());
    if (archiving != null) {
      onStop(began -> archiving.stopBackground());
    }
    followLibrary(library);
  }

  @Override
  synchronized void useChannels(List<ChannelConfig> wanted) throws InterruptedException {
    if (config.kafka() == null && wanted.stream().anyMatch(ChannelConfig::isFromKafka)) {
      throw new InputException(config.file() + ": adding Kafka needs a restart");
    }
    channels = wanted;
    Objects.requireNonNull(sources)
        .apply(wanted.stream().filter(channel -> !(awaitingLibrary && channel.canWait())).toList());
  }

  private Store openStore() {
    Set<Outbox.Kind> published =
        config.kafka() == null
            ? EnumSet.of(Outbox.Kind.DETECTION, Outbox.Kind.SIGNAL)
            : EnumSet.allOf(Outbox.Kind.class);
    Store store = Store.open(config.dataDir(), published, alarm, clock);
    onStop(began -> store.close());
    startWorker(
        "evidence-retention",
        new PeriodicWorker(
            Duration.ofSeconds(10),
            Worker.Policy.DEFAULT.withPatience(Duration.ofHours(1)),
            () -> store.expireEvidence(config.retention(), clock.now())));
    return store;
  }

  private void startPublishing(Store store) {
    KafkaSettings kafka = config.kafka();
    OutboxRelay relay =
        new OutboxRelay(
            store.outbox(),
            kafka == null ? new StdoutPublisher(out) : new KafkaPublisher(kafka),
            meters,
            clock);
    WorkerRunner runner = supervisor.start("outbox-relay", relay);
    onStop(
        began -> {
          relay.flush(began.plus(PUBLISH_UNTIL));
          runner.stop(clock.deadlineIn(Duration.ofMillis(300)));
        });
  }

  private Api serveApi(Store store, LiveLibrary library, Monitor monitor, @Nullable Archive archive)
      throws IOException {
    Path spool = store.folder().spool();
    LibraryAnalysis analysis =
        new LibraryAnalysis(library, ffmpeg, DataFolder.cacheIn(config.dataDir()));
    TemplateRoutes templates =
        new TemplateRoutes(
            library,
            config.fleet().followTemplates() ? null : new LibraryEditor(library),
            analysis,
            ffmpeg,
            spool);
    EventStream events = new EventStream(clock);
    store.subscribe(events::publish);
    Api api =
        new Api(
            spool,
            events,
            List.of(
                new StatusRoutes(
                    config.report(),
                    library,
                    store.outbox(),
                    alarm,
                    supervisor,
                    !config.fleet().followTemplates(),
                    archive != null),
                new ChannelRoutes(
                    monitor, store.detections(), store.coverage(), archive, config.report(), clock),
                new ArchiveRoutes(archive, templates, config.report(), spool),
                new DetectionRoutes(store.detections(), store.coverage(), config.report()),
                templates,
                new OrderRoutes(
                    store.orderSheets(),
                    store.detections(),
                    store.coverage(),
                    config.report(),
                    config.conventions(),
                    spool,
                    clock)));
    serve(api::addTo);
    startWorker("library-analysis", analysis);
    WorkerRunner stream = supervisor.start("event-stream", events);
    onStop(began -> stream.stop(clock.deadlineIn(Duration.ofMillis(100))));
    return api;
  }

  private void startSources(Outbox outbox, Monitor monitor) throws InterruptedException {
    Sources started =
        new Sources(
            monitor::add,
            ffmpeg,
            (topic, layouts, inputs) ->
                new TopicSource(
                    config.requireKafka(),
                    topic,
                    TopicSource.Connector.to(config.requireKafka(), topic),
                    new TopicKeys(layouts, inputs, meters),
                    outbox,
                    clock),
            supervisor,
            clock);
    sources = started;
    onStop(began -> started.stop());
    useChannels(channels);
  }

  private void followLibrary(LiveLibrary library) {
    if (config.fleet().followTemplates()) {
      notReady("catching up with the templates topic");
      startWorker(
          "template-follower",
          new TemplateFollower(
              config.requireKafka(),
              library.folder().path(),
              () -> libraryArrived(library),
              clock));
    } else {
      startWorker(
          "library",
          new PeriodicWorker(
              Duration.ofSeconds(1),
              Worker.Policy.DEFAULT.withPatience(LiveLibrary.LONGEST_LOAD),
              library::poll));
      ready();
    }
  }

  private void libraryArrived(LiveLibrary library) {
    library.refresh();
    try {
      startWaitingChannels();
    } catch (InterruptedException unexpected) {
      throw new IllegalStateException("the channels could not be started", unexpected);
    }
  }

  private synchronized void startWaitingChannels() throws InterruptedException {
    if (awaitingLibrary) {
      awaitingLibrary = false;
      useChannels(channels);
      ready();
    }
  }

  private void registerGauges(LiveLibrary library) {
    gauge("spotwatch.templates", "Templates in use", () -> library.get().entries().size());
    gauge(
        "spotwatch.template.problems",
        "Files and manifest rows that could not be loaded",
        () -> library.get().problems().size());
    gauge(
        "spotwatch.disk.free.bytes",
        "Room left on the data folder's disk",
        () -> config.dataDir().toFile().getUsableSpace());
  }
}
