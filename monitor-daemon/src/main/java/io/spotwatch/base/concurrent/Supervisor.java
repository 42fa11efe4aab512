package io.spotwatch.base.concurrent;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import io.spotwatch.base.time.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts every worker of a process, and is the one place that knows whether they are well. A worker
 * that throws an exception is restarted. One that dies of an {@link Error} fails the process.
 */
public final class Supervisor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);

  private final Clock clock;
  private final MeterRegistry meters;
  private final Consumer<WorkerRunner> launcher;
  private final Map<WorkerRunner, Counter> failureCounts = new ConcurrentHashMap<>();
  private final List<Consumer<Exception>> failureListeners = new CopyOnWriteArrayList<>();
  private final CompletableFuture<String> fatalFailure = new CompletableFuture<>();
  private Set<WorkerStatus> loggedAsStuck = Set.of();

  /** Gives each worker a thread. */
  public Supervisor(Clock clock, MeterRegistry meters) {
    this(clock, meters, WorkerRunner::startThread);
  }

  /** Leaves it to {@code launcher} to call each runner, as a simulation does on one thread. */
  public Supervisor(Clock clock, MeterRegistry meters, Consumer<WorkerRunner> launcher) {
    this.clock = clock;
    this.meters = meters;
    this.launcher = launcher;
    start("watchdog", new PeriodicWorker(Duration.ofSeconds(1), this::watch));
  }

  /** Starts a worker. Its name appears in logs, metrics, /readyz and the console. */
  public synchronized WorkerRunner start(String name, Worker worker) {
    WorkerRunner runner = new WorkerRunner(name, worker, clock, new RunnerListener());
    failureCounts.put(
        runner,
        Counter.builder("spotwatch.worker.failures")
            .description("Steps that threw, and were tried again")
            .tag("worker", name)
            .register(meters));
    gauge("spotwatch.worker.failing", "1 while its steps throw", name, WorkerStatus.State.FAILING);
    gauge(
        "spotwatch.worker.stuck", "1 while a step does not return", name, WorkerStatus.State.STUCK);
    launcher.accept(runner);
    return runner;
  }

  /** The workers that are not well, by name. */
  public List<WorkerStatus> troubles() {
    return failureCounts.keySet().stream()
        .flatMap(runner -> runner.trouble().stream())
        .sorted(Comparator.comparing(WorkerStatus::worker))
        .toList();
  }

  /** Why the process cannot do its job. It gives no reasons, because /readyz needs no token. */
  public Optional<String> notReady() {
    return failureCounts.keySet().stream()
        .flatMap(
            runner ->
                runner.trouble().stream()
                    .filter(
                        status -> runner.isVital() || status.state() == WorkerStatus.State.STUCK))
        .map(status -> "the worker \"" + status.worker() + "\" is " + status.state())
        .sorted()
        .reduce((some, more) -> some + "; " + more);
  }

  /** Shows a listener each exception that a step throws, on the worker's thread. */
  public void onFailure(Consumer<Exception> listener) {
    failureListeners.add(listener);
  }

  /** Completes, with the reason, if the process has to end with status 1. */
  public CompletableFuture<String> fatalFailure() {
    return fatalFailure;
  }

  /** Asks every worker that is left to stop, and does not wait. */
  @Override
  public void close() {
    failureCounts.keySet().forEach(WorkerRunner::stop);
  }

  private void watch() {
    failureCounts.keySet().forEach(WorkerRunner::breakStallIfOverdue);
    Set<WorkerStatus> stuck =
        troubles().stream()
            .filter(status -> status.state() == WorkerStatus.State.STUCK)
            .collect(Collectors.toSet());
    stuck.stream()
        .filter(status -> !loggedAsStuck.contains(status))
        .forEach(
            status ->
                LOG.error("The worker \"{}\" is stuck: {}", status.worker(), status.reason()));
    loggedAsStuck = stuck;
  }

  /** A source that is being replaced shares its name, and so its metrics, with its successor. */
  private Stream<WorkerRunner> named(String name) {
    return failureCounts.keySet().stream().filter(runner -> runner.name().equals(name));
  }

  private void gauge(String metric, String description, String name, WorkerStatus.State state) {
    Gauge.builder(
            metric,
            () ->
                named(name)
                        .flatMap(runner -> runner.trouble().stream())
                        .anyMatch(status -> status.state() == state)
                    ? 1
                    : 0)
        .description(description)
        .tag("worker", name)
        .register(meters);
  }

  private synchronized void forget(WorkerRunner runner) {
    failureCounts.remove(runner);
    if (named(runner.name()).findAny().isEmpty()) {
      Search.in(meters).tag("worker", runner.name()).meters().forEach(meters::remove);
    }
  }

  private final class RunnerListener implements WorkerRunner.Listener {
    @Override
    public void failed(WorkerRunner runner, Exception cause) {
      Objects.requireNonNull(failureCounts.get(runner)).increment();
      failureListeners.forEach(listener -> listener.accept(cause));
    }

    @Override
    public void died(WorkerRunner runner, Throwable cause) {
      try {
        LOG.error("The worker \"{}\" died, so the process ends", runner.name(), cause);
      } finally {
        fatalFailure.complete("the worker \"" + runner.name() + "\" died: " + cause);
      }
    }

    @Override
    public void stopped(WorkerRunner runner) {
      forget(runner);
    }
  }
}
