package io.spotwatch.app.daemon;

import io.javalin.config.JavalinConfig;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.kafka.client.PropertyCheck;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.web.WebServer;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Something that runs until it is closed, serves health and metrics, and has sources to reload. */
public abstract class Service implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Service.class);

  /**
   * Something that was started and has to be stopped; it is told the moment at which the stop
   * began.
   */
  @FunctionalInterface
  interface Part {
    void stop(Deadline began) throws InterruptedException;
  }

  final Config config;
  final Clock clock;
  final Supervisor supervisor;
  final PrometheusMeterRegistry meters = registryWithJvmMetrics();
  private final Counter reloadFailures =
      Counter.builder("spotwatch.config.reload.failures")
          .description("Reloads refused for a bad file")
          .register(meters);
  private final Deque<Part> parts = new ArrayDeque<>();
  private volatile @Nullable String notReady = "starting";
  private String address = "";

  Service(Config config, Clock clock) {
    this.clock = clock;
    supervisor = new Supervisor(clock, meters);
    this.config = config;
  }

  /** Starts the parts in order. If one fails, those before it are stopped. */
  abstract void startParts() throws IOException, InterruptedException;

  /**
   * Runs exactly these channels from now on.
   *
   * @throws InputException if it cannot, having changed nothing
   */
  abstract void useChannels(List<ChannelConfig> channels) throws InterruptedException;

  /** Where its HTTP server listens. */
  public String address() {
    return address;
  }

  /** Completes, with the reason, if the process has to end with status 1. */
  public CompletableFuture<String> fatalFailure() {
    return supervisor.fatalFailure();
  }

  /** Reads the file again and applies its list of channels. A bad file changes nothing. */
  public void reload() throws InterruptedException {
    try {
      Config edited = ConfigLoader.load(config.file());
      useChannels(edited.channels());
      if (!edited.withChannels(config.channels()).equals(config)) {
        LOG.warn(
            "{}: only the channels were applied; the other changes need a restart", config.file());
      }
      LOG.info("Reloaded {}: {} channels", config.file(), edited.channels().size());
    } catch (InputException bad) {
      LOG.error("{} (nothing was changed)", bad.getMessage());
      reloadFailures.increment();
    }
  }

  /** Stops the parts in reverse, which is the order in which audio flows through them. */
  @Override
  public void close() {
    notReady = "stopping";
    Deadline began = clock.deadlineIn(Duration.ZERO);
    try {
      while (!parts.isEmpty()) {
        parts.pop().stop(began);
      }
    } catch (InterruptedException impatient) {
      Thread.currentThread().interrupt();
    }
    supervisor.close();
    meters.close();
  }

  final void start() throws IOException, InterruptedException {
    if (config.kafka() != null) {
      PropertyCheck.warnings(config.kafka())
          .forEach(warning -> LOG.warn("kafka.properties: {}", warning));
    }
    try {
      startParts();
    } catch (IOException | InterruptedException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  final void onStop(Part part) {
    parts.push(part);
  }

  final void serve(Shelves shelves, Consumer<JavalinConfig> routes) throws IOException {
    WebServer web =
        new WebServer(
            config.http(),
            new Tokens(shelves),
            clock,
            meters,
            () -> Optional.ofNullable(notReady).or(supervisor::notReady),
            routes);
    onStop(began -> web.close());
    address = web.address();
  }

  /**
   * Starts a worker that nothing waits for at a stop, because all that it does can be done again.
   */
  final void startWorker(String name, Worker worker) {
    WorkerRunner runner = supervisor.start(name, worker);
    onStop(began -> runner.stop());
  }

  final void gauge(String name, String description, Supplier<Number> value) {
    Gauge.builder(name, value).description(description).register(meters);
  }

  final void notReady(String reason) {
    notReady = reason;
  }

  final void ready() {
    notReady = null;
    LOG.info("Ready at {}", address);
  }

  private static PrometheusMeterRegistry registryWithJvmMetrics() {
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    List.of(
            new JvmMemoryMetrics(),
            new JvmGcMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics(),
            new FileDescriptorMetrics())
        .forEach(binder -> binder.bindTo(registry));
    return registry;
  }
}
