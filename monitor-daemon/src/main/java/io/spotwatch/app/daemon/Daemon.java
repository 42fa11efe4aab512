package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.concurrent.PeriodicWorker;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.logger.FolderSource;
import io.spotwatch.kafka.airings.AiringsWriter;
import io.spotwatch.kafka.audio.TopicKeys;
import io.spotwatch.kafka.audio.TopicSource;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.fleet.Collector;
import io.spotwatch.kafka.fleet.CorrectionCollector;
import io.spotwatch.kafka.fleet.TemplateFollower;
import io.spotwatch.kafka.publish.KafkaPublisher;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.OutboxRelay;
import io.spotwatch.ledger.Resettler;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.TimeZones;
import io.spotwatch.ledger.shared.Lease;
import io.spotwatch.ledger.shared.Leased;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.LibraryEditor;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.References;
import io.spotwatch.monitor.inspect.Inspector;
import io.spotwatch.web.Api;
import io.spotwatch.web.Holdings;
import io.spotwatch.web.access.Tokens;
import io.spotwatch.web.alert.AlertBook;
import io.spotwatch.web.alert.TroubleWatcher;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The running system: sources, monitoring, the store, publishing and the API. */
public final class Daemon extends Service {

  /** Counted from the start of a stop, this keeps all of it under ten seconds. */
  private static final Duration PUBLISH_UNTIL = Duration.ofMillis(8500);

  private final PrintStream out;
  private final Ffmpeg ffmpeg;
  private final StorageAlarm alarm = new StorageAlarm(meters, clock);
  private volatile @Nullable Sources sources;
  private @Nullable ConsoleStations stations;
  private volatile List<ChannelConfig> channels;
  private @Nullable TimeZones zones;
  private volatile boolean areZonesStored;

  /** Other hosts' detections are settled by the ads, so they wait for those. */
  private volatile boolean isLibraryLoaded;

  /** With the zones of the channels as they are now. */
  private volatile ReportSettings report;

  /** Audio on a topic can wait, so it does until the shared library has arrived. */
  private volatile boolean awaitingLibrary;

  private Daemon(Config config, PrintStream out, Clock clock) {
    super(config, clock);
    this.out = out;
    ffmpeg = new Ffmpeg(config.ffmpeg());
    channels = config.channels();
    report = config.report();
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
    Storing storing = Storing.open(this, alarm);
    Store store = storing.store();
    LiveLibrary library =
        new LiveLibrary(
            config.libraryInUse().forChannels(SiteChannels.saved(config, store.shelves())));
    zones = store.timeZones();
    Storing.ifReachable(this::readZones);
    Storing.Intake intake = storing.intake(library);
    Inspector inspector =
        new Inspector(
            config.evidence(),
            library,
            ffmpeg,
            DataFolder.cacheIn(config.dataDir()),
            store.folder());
    Monitoring monitoring =
        new Monitoring(
            config.monitor(),
            library,
            Matcher::new,
            Monitoring.Clips.in(store.folder(), config.evidence(), ffmpeg),
            inspector,
            new DetectionWriter(intake.sink(), alarm, meters, clock),
            supervisor,
            meters,
            clock);
    Monitor monitor = monitoring.monitor();
    Archive archive =
        config.archive() == null
            ? null
            : new Archive(config.dataDir(), store.segments().orElse(null), ffmpeg);
    notReady("the templates are loading");
    CandidateBook candidates =
        config.discovery() == null
            ? null
            : new CandidateBook(store.candidates(), store.objects(), library, clock);
    ChannelBoard board =
        new ChannelBoard(
            monitor,
            store.coverage(),
            store.hosts(),
            () ->
                config.fleet().collect() || channels.stream().anyMatch(ChannelConfig::isFromKafka),
            id -> Objects.requireNonNull(stations).isPaused(id),
            clock);
    OrderBook orders =
        new OrderBook(store.orderSheets(), store.corrections(), config.conventions());
    Storing.ifReachable(() -> orders.migrate(store.airings(), store.coverage(), report));
    Holdings holdings = new Holdings(store, library, board, orders, () -> report, clock);
    AlertBook alerts =
        new AlertBook(
            config.alerts(),
            store.shelves(),
            config.alerts().isEmpty() ? Lease.UNCONTESTED : store.hosts().lease("alerts"),
            meters);
    stations =
        new ConsoleStations(
            config,
            store,
            ffmpeg,
            id -> board.ofSite().stream().anyMatch(channel -> channel.id().equals(id)),
            wanted -> {
              library.useChannels(
                  SiteChannels.of(
                      config, withProgrammes(Objects.requireNonNull(stations).channels())));
              runChannels(wanted);
            },
            clock);
    Api api =
        new Serving(this, store, library, ffmpeg, alarm)
            .start(holdings, archive, candidates, stations, alerts);
    library.load();
    storing.join(
        () -> board.report(Objects.requireNonNull(stations)::has, alarm.fault().orElse(null)));
    startPublishing(store);
    onStop(intake.flush());
    onStop(monitoring::stop);
    channels.forEach(channel -> Matcher.prepare(library.get().catalog(), channel.profile()));
    registerGauges(library);
    storing.startLeased("resettler", new Resettler(store));
    storing.startLeased("references", new References(library, store, ffmpeg));
    startWorker("versions", inspector.newPreparer());
    isLibraryLoaded = true;
    Archiving archiving =
        archive == null
            ? null
            : new Archiving(
                archive, Objects.requireNonNull(config.archive()), store, supervisor, clock);
    if (archiving != null) {
      archiving.startRecording(monitor, ffmpeg, meters);
      archiving.startBackfill(
          library, new ClipEncoder(config.evidence(), ffmpeg, store.folder().spool()), board);
      if (candidates != null) {
        Storing.ifReachable(() -> candidates.finishDecisions(new LibraryEditor(library)));
        archiving.startDiscovery(
            Objects.requireNonNull(config.discovery()), candidates, library, monitor, meters);
      }
      onStop(began -> archiving.stop());
    }
    startSources(store, intake.backlogs(), library, monitor);
    if (store.hosts().areSeveral()) {
      startWorker(
          "stations",
          new PeriodicWorker(
              Duration.ofSeconds(1),
              Worker.Policy.DEFAULT.withPatience(LiveLibrary.LONGEST_LOAD),
              () -> followSite(store)));
    }
    api.open();
    // The first things done at a stop free the CPU for the detections that are still to be stored.
    onStop(began -> monitoring.hurry());
    if (archiving != null) {
      onStop(began -> archiving.stopBackground());
    }
    // They stop first, so that the stop itself raises no alarm.
    Alerting.start(
        this,
        alerts,
        () -> new TroubleWatcher.Reading(watched(board), storageFault(board), awaitingLibrary),
        store,
        holdings::reconcile);
    followLibrary(library);
  }

  private Optional<String> storageFault(ChannelBoard board) {
    return alarm
        .fault()
        .or(
            () ->
                board.hostStates().stream()
                    .filter(host -> host.storageAlarm() != null && board.hosts().isInTouch())
                    .map(host -> "on " + host.name() + ", " + host.storageAlarm())
                    .findFirst());
  }

  /** Takes up the stations and the time zones that other daemons have stored. */
  private void followSite(Store store) {
    // Reading the tokens keeps the copy that serves in an outage up to date.
    List<Tokens.Entry> unused = new Tokens(store.shelves()).list();
    try {
      Objects.requireNonNull(stations).follow();
    } catch (InterruptedException unexpected) {
      throw new IllegalStateException("the stations could not be started", unexpected);
    }
    if (!areZonesStored) {
      useZones();
    }
    readZones();
  }

  private void readZones() {
    report =
        report.withChannelZones(
            ChannelConfig.zones(
                withProgrammes(channels), Objects.requireNonNull(zones).ofChannels()));
  }

  /**
   * A collector answers for the whole fleet's channels, and any other daemon for those of its
   * database.
   */
  private List<ChannelBoard.Entry> watched(ChannelBoard board) {
    return config.fleet().collect()
        ? board.all().stream()
            .filter(channel -> channel.local() || channel.state() != null)
            .toList()
        : board.ofSite();
  }

  @Override
  void useChannels(List<ChannelConfig> wanted) throws InterruptedException {
    if (config.kafka() == null && wanted.stream().anyMatch(ChannelConfig::isFromKafka)) {
      throw new InputException(config.file() + ": adding Kafka needs a restart");
    }
    Objects.requireNonNull(stations).useConfigured(wanted);
  }

  private synchronized void runChannels(List<ChannelConfig> wanted) throws InterruptedException {
    channels = wanted;
    useZones();
    Objects.requireNonNull(sources)
        .apply(wanted.stream().filter(channel -> !(awaitingLibrary && channel.canWait())).toList());
  }

  private List<ChannelConfig> withProgrammes(List<ChannelConfig> listed) {
    return sources == null
        ? listed
        : Stream.concat(listed.stream(), sources.expand(listed).stream()).distinct().toList();
  }

  private void useZones() {
    areZonesStored = false;
    report =
        report.withChannelZones(
            ChannelConfig.zones(withProgrammes(channels), report.channelZones()));
    try {
      Objects.requireNonNull(zones)
          .use(
              config.conventions().zone(),
              withProgrammes(channels).stream().map(ChannelConfig::id).collect(Collectors.toSet()),
              report.channelZones());
      areZonesStored = true;
    } catch (UnreachableException triedAgain) {
      // The storage alarm tells of it.
    } catch (IOException failure) {
      LoggerFactory.getLogger(Daemon.class)
          .warn(
              "The time zones could not be stored, so reports need --config: {}",
              failure.getMessage());
    }
  }

  private void startPublishing(Store store) {
    KafkaSettings kafka = config.kafka();
    if (kafka != null) {
      startWritingAirings(kafka, store);
    }
    OutboxRelay relay =
        new OutboxRelay(
            store.outbox(),
            kafka == null ? new StdoutPublisher(out) : new KafkaPublisher(kafka),
            meters,
            clock);
    Lease lease = store.hosts().lease("outbox-relay");
    WorkerRunner runner = supervisor.start("outbox-relay", new Leased(lease::term, relay));
    onStop(
        began -> {
          if (lease.term().isPresent()) {
            relay.flush(began.plus(PUBLISH_UNTIL));
          }
          runner.stop(clock.deadlineIn(Duration.ofMillis(300)));
        });
  }

  private void startWritingAirings(KafkaSettings kafka, Store store) {
    boolean isCollector = config.fleet().collect();
    AiringsWriter writer = new AiringsWriter(kafka, isCollector, store, meters, clock);
    Lease collecting = isCollector ? store.hosts().lease("collector") : Lease.UNCONTESTED;
    BooleanSupplier isWanted =
        () ->
            (isCollector || writer.isWriter()) && collecting.term().isPresent() && isLibraryLoaded;
    startWorker("correction-collector", new CorrectionCollector(kafka, isWanted, store, clock));
    startWorker(
        "collector", new Collector(kafka, isCollector, isWanted, store, alarm, meters, clock));
    WorkerRunner runner = supervisor.start("airings-writer", writer);
    onStop(
        began -> {
          if (store.hosts().isInTouch()) {
            writer.flush(began.plus(PUBLISH_UNTIL));
          }
          runner.stop(clock.deadlineIn(Duration.ofMillis(700)));
        });
  }

  private void startSources(
      Store store, Supplier<Outbox.Backlog> backlogs, LiveLibrary library, Monitor monitor)
      throws InterruptedException {
    Sources started =
        new Sources(
            (id, channel) -> monitor.add(id, channel.profile(), channel.loudness()),
            ffmpeg,
            (topic, layouts, inputs) ->
                new TopicSource(
                    config.requireKafka(),
                    topic,
                    TopicSource.Connector.to(config.requireKafka(), topic),
                    new TopicKeys(layouts, inputs, meters),
                    backlogs,
                    clock),
            (folder, input) ->
                new FolderSource(folder, input, store.searchedFiles(), library, ffmpeg, clock),
            () -> Objects.requireNonNull(stations).apply(),
            supervisor,
            clock);
    sources = started;
    onStop(began -> started.stop());
    useChannels(config.channels());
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
              () -> {
                try {
                  library.sync();
                } finally {
                  library.poll();
                }
              }));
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
      runChannels(channels);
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
