package io.spotwatch.daemon;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.config.ChannelConfig;
import io.spotwatch.config.Config;
import io.spotwatch.config.ConfigLoader;
import io.spotwatch.input.InputException;
import io.spotwatch.kafka.KafkaOutlet;
import io.spotwatch.kafka.KafkaSettings;
import io.spotwatch.kafka.TopicSource;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.library.TemplateFolder;
import io.spotwatch.monitor.ClipEncoder;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.StorageAlarm;
import io.spotwatch.monitor.Threads;
import io.spotwatch.store.Courier;
import io.spotwatch.store.Outbox;
import io.spotwatch.store.Store;
import io.spotwatch.web.WebServer;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running system. */
public final class Daemon implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

  /** Together with the sources' own patience, these keep a stop under ten seconds. */
  private static final Duration DRAIN_DEADLINE = Duration.ofSeconds(6);

  private static final Duration PUBLISH_DEADLINE = Duration.ofSeconds(8);

  /** Something that was started and has to be stopped. */
  @FunctionalInterface
  private interface Part {
    void stop(long beganNanos) throws InterruptedException;
  }

  private final Config config;
  private final Deque<Part> parts = new ArrayDeque<>();
  private final PrometheusMeterRegistry meters = Wiring.meters();
  private volatile @Nullable String notReady = "the templates are loading";
  private @Nullable Sources sources;
  private String address = "";

  private Daemon(Config config) {
    this.config = config;
  }

  /**
   * Starts everything, and returns once the templates are loaded and ingest has begun.
   *
   * @param out takes the events when no Kafka is configured
   */
  public static Daemon start(Config config, PrintStream out)
      throws IOException, InterruptedException {
    Daemon daemon = new Daemon(config);
    try {
      daemon.startParts(out);
      return daemon;
    } catch (IOException | InterruptedException | RuntimeException failure) {
      daemon.close();
      throw failure;
    }
  }

  /** Where its HTTP server listens. */
  public String address() {
    return address;
  }

  /** Reads the file again and applies its list of channels. A bad file changes nothing. */
  public void reload() throws InterruptedException {
    Config edited;
    try {
      edited = ConfigLoader.load(config.file());
      if (config.kafka() == null
          && edited.channels().stream()
              .anyMatch(channel -> channel.origin() instanceof ChannelConfig.Topic)) {
        throw new InputException(config.file() + ": adding Kafka needs a restart");
      }
    } catch (InputException bad) {
      LOG.error("{} (nothing was changed)", bad.getMessage());
      meters.counter("spotwatch.config.reload.failures").increment();
      return;
    }
    if (!edited.withChannels(config.channels()).equals(config)) {
      LOG.warn(
          "{}: only the channels were applied; the other changes need a restart", config.file());
    }
    Objects.requireNonNull(sources).apply(edited.channels());
    LOG.info("Reloaded {}: {} channels", config.file(), edited.channels().size());
  }

  /** Stops in the order in which audio flows, so that what was heard is stored and published. */
  @Override
  public void close() {
    notReady = "stopping";
    long beganNanos = System.nanoTime();
    try {
      while (!parts.isEmpty()) {
        parts.pop().stop(beganNanos);
      }
    } catch (InterruptedException impatient) {
      Thread.currentThread().interrupt();
    }
    meters.close();
  }

  private void startParts(PrintStream out) throws IOException, InterruptedException {
    TemplateFolder folder = config.templateFolder();
    KafkaSettings kafka = config.kafka();
    Store store =
        Store.open(
            config.dataDir(),
            kafka == null
                ? EnumSet.of(Outbox.Kind.DETECTION, Outbox.Kind.SIGNAL)
                : EnumSet.allOf(Outbox.Kind.class));
    parts.push(began -> store.close());
    WebServer web =
        new WebServer(config.http(), meters, () -> Optional.ofNullable(notReady), routes -> {});
    parts.push(began -> web.close());
    address = web.address();
    Courier courier =
        new Courier(store.outbox(), kafka == null ? new PrintOutlet(out) : new KafkaOutlet(kafka));
    parts.push(began -> courier.stop(began + PUBLISH_DEADLINE.toNanos()));

    LiveLibrary library = new LiveLibrary(folder);
    Ffmpeg ffmpeg = new Ffmpeg(config.ffmpeg());
    StorageAlarm alarm = new StorageAlarm(meters);
    Monitor monitor =
        Wiring.storingMonitor(
            config.monitor(),
            library,
            store,
            store,
            new ClipEncoder(config.evidence(), ffmpeg, store.folder().spool()),
            alarm,
            meters);
    parts.push(
        began -> {
          boolean unused =
              monitor.drain(() -> System.nanoTime() - began > DRAIN_DEADLINE.toNanos());
          monitor.stop();
        });
    config.channels().forEach(channel -> library.get().catalog().prepare(channel.profile()));
    registerGauges(store, library);
    every(Duration.ofSeconds(1), "library", library::poll);
    every(Duration.ofSeconds(10), "retention", () -> tidy(store));

    Sources started =
        new Sources(
            monitor::add,
            ffmpeg,
            (topic, inputs, ports) ->
                new TopicSource(
                    Objects.requireNonNull(kafka), topic, inputs, ports, store.outbox()));
    sources = started;
    parts.push(began -> started.stop());
    started.apply(config.channels());
    notReady = null;
    LOG.info("Ready at {}", address);
  }

  private void every(Duration pause, String name, Runnable task) {
    ScheduledExecutorService timer = Threads.every(pause, name, task);
    parts.push(began -> timer.shutdown());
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
    Counter.builder("spotwatch.config.reload.failures")
        .description("Reloads refused for a bad file")
        .register(meters);
  }

  private void gauge(String name, String description, Supplier<Number> value) {
    Gauge.builder(name, value).description(description).register(meters);
  }
}
