package io.spotwatch.daemon;

import io.javalin.config.JavalinConfig;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.config.ChannelConfig;
import io.spotwatch.config.Config;
import io.spotwatch.config.ConfigLoader;
import io.spotwatch.io.InputException;
import io.spotwatch.web.WebServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Something that runs until it is closed, serves health and metrics, and has sources to reload. */
public abstract class Service implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Service.class);

  /** Something that was started and has to be stopped; it is told when the stop began. */
  @FunctionalInterface
  interface Part {
    void stop(long beganNanos) throws InterruptedException;
  }

  final Config config;
  final PrometheusMeterRegistry meters = Wiring.meters();
  private final Counter reloadFailures =
      Counter.builder("spotwatch.config.reload.failures")
          .description("Reloads refused for a bad file")
          .register(meters);
  private final Deque<Part> parts = new ArrayDeque<>();
  private volatile @Nullable String notReady = "starting";
  private String address = "";

  Service(Config config) {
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

  final void start() throws IOException, InterruptedException {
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

  final void serve(Consumer<JavalinConfig> routes) throws IOException {
    WebServer web =
        new WebServer(config.http(), meters, () -> Optional.ofNullable(notReady), routes);
    onStop(began -> web.close());
    address = web.address();
  }

  final void every(Duration pause, String name, Runnable task) {
    ScheduledExecutorService timer = Threads.every(pause, name, task);
    onStop(began -> timer.shutdown());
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
}
