package io.spotwatch.daemon;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.config.ChannelConfig;
import io.spotwatch.config.Config;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.io.InputException;
import io.spotwatch.kafka.audio.TopicSource;
import io.spotwatch.kafka.client.Follower;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.fleet.Collector;
import io.spotwatch.kafka.fleet.TemplateFollower;
import io.spotwatch.kafka.publish.KafkaPublisher;
import io.spotwatch.library.LibraryEditor;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.library.TemplateFolder;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.store.Outbox;
import io.spotwatch.store.OutboxRelay;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.store.Store;
import io.spotwatch.web.Api;
import io.spotwatch.web.Backend;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running system. */
public final class Daemon extends Service {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

  /** Counted from the start of the stop, these keep all of it under ten seconds. */
  private static final Duration DRAIN_DEADLINE = Duration.ofSeconds(5);

  private static final Duration PUBLISH_DEADLINE = Duration.ofSeconds(7);
  private static final Duration FOLLOWER_PATIENCE = Duration.ofMillis(600);

  private final PrintStream out;
  private final Ffmpeg ffmpeg;
  private @Nullable Sources sources;
  private List<ChannelConfig> channels;

  /** Audio on a topic can wait, so it does until the shared library has arrived. */
  private boolean awaitingLibrary;

  private Daemon(Config config, PrintStream out) {
    super(config);
    this.out = out;
    ffmpeg = new Ffmpeg(config.ffmpeg());
    channels = config.channels();
    awaitingLibrary = config.fleet().followTemplates();
  }

  /**
   * Starts everything, and returns once the templates at hand are loaded and ingest has begun.
   *
   * @param out takes the events when no Kafka is configured
   */
  public static Daemon start(Config config, PrintStream out)
      throws IOException, InterruptedException {
    Daemon daemon = new Daemon(config, out);
    daemon.start();
    return daemon;
  }

  @Override
  void startParts() throws IOException, InterruptedException {
    TemplateFolder folder = config.libraryInUse();
    KafkaSettings kafka = config.kafka();
    Store store =
        Store.open(
            config.dataDir(),
            kafka == null
                ? EnumSet.of(Outbox.Kind.DETECTION, Outbox.Kind.SIGNAL)
                : EnumSet.allOf(Outbox.Kind.class));
    onStop(began -> store.close());
    notReady("the templates are loading");
    Api api = new Api(store.folder().spool());
    serve(api::addTo);
    onStop(began -> api.close());
    OutboxRelay courier =
        new OutboxRelay(
            store.outbox(), kafka == null ? new StdoutPublisher(out) : new KafkaPublisher(kafka));
    onStop(began -> courier.stop(began + PUBLISH_DEADLINE.toNanos()));

    LiveLibrary library = new LiveLibrary(folder);
    channels.forEach(channel -> library.get().catalog().prepare(channel.profile()));
    StorageAlarm alarm = new StorageAlarm(meters);
    ClipEncoder encoder = new ClipEncoder(config.evidence(), ffmpeg, store.folder().spool());
    Monitor monitor =
        Wiring.storingMonitor(config.monitor(), library, store, store, encoder, alarm, meters);
    onStop(
        began -> {
          boolean unused =
              monitor.drain(() -> System.nanoTime() - began > DRAIN_DEADLINE.toNanos());
          monitor.stop();
        });
    registerGauges(store, library);
    every(Duration.ofSeconds(10), "retention", () -> tidy(store));
    if (config.fleet().collect()) {
      follow("collecting the fleet's events", new Collector(config.requireKafka(), store));
    }

    Archiving archiving =
        config.archive() == null
            ? null
            : new Archiving(config, config.archive(), store, library, monitor, ffmpeg, meters);
    if (archiving != null) {
      onStop(began -> archiving.stop());
    }
    LibraryEditor editor = config.fleet().followTemplates() ? null : new LibraryEditor(library);
    api.serve(
        new Backend(
            store,
            library,
            editor,
            monitor,
            alarm,
            archiving == null ? null : archiving.archive(),
            config.report(),
            ffmpeg));
    startSources(store, monitor, library);
  }

  private void startSources(Store store, Monitor monitor, LiveLibrary library)
      throws InterruptedException {
    Sources started =
        new Sources(
            monitor::add,
            ffmpeg,
            (topic, inputs, ports) ->
                new TopicSource(config.requireKafka(), topic, inputs, ports, store.outbox()));
    sources = started;
    onStop(began -> started.stop());
    useChannels(channels);
    if (config.fleet().followTemplates()) {
      notReady("catching up with the templates topic");
      follow(
          "following the templates topic",
          new TemplateFollower(
              config.requireKafka(), library.folder().path(), () -> libraryArrived(library)));
    } else {
      every(Duration.ofSeconds(1), "library", library::poll);
      ready();
    }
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

  private synchronized void libraryArrived(LiveLibrary library) {
    library.refresh();
    if (awaitingLibrary) {
      awaitingLibrary = false;
      try {
        useChannels(channels);
        ready();
      } catch (InterruptedException stopping) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void follow(String name, Follower.Job job) {
    Follower follower = new Follower(name, config.requireKafka(), job);
    onStop(began -> follower.stop(FOLLOWER_PATIENCE));
  }

  private void tidy(Store store) {
    try {
      config.retention().apply(store, Instant.now());
    } catch (IOException | UncheckedIOException failure) {
      LOG.warn("Old evidence could not be removed: {}", failure.getMessage());
    }
  }

  private void registerGauges(Store store, LiveLibrary library) {
    gauge("spotwatch.outbox.depth", "Events stored and not yet published", store.outbox()::depth);
    gauge("spotwatch.outbox.refused", "Events that the broker refused", store.outbox()::refused);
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
