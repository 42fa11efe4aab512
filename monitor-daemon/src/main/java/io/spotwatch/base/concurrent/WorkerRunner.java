package io.spotwatch.base.concurrent;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Throttle;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Steps one worker, tries it again when it throws, and knows how it is doing. */
public final class WorkerRunner {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerRunner.class);
  private static final Duration FIRST_BACK_OFF = Duration.ofMillis(50);

  /** A worker that connects and then fails, over and over, must not look well in between. */
  private static final Duration PROBATION = Duration.ofSeconds(5);

  /** After its patience has run out, the time that a stall is given to be broken. */
  private static final Duration STUCK_AFTER = Duration.ofSeconds(10);

  /** Hears what becomes of a worker, on the worker's thread. */
  interface Listener {
    void failed(WorkerRunner runner, Exception cause);

    /** The JVM itself is in doubt, so the worker is not tried again. */
    void died(WorkerRunner runner, Throwable cause);

    void stopped(WorkerRunner runner);
  }

  /**
   * The latest failure.
   *
   * @param forgottenAt null until a step succeeds
   */
  private record Failure(String reason, @Nullable Deadline forgottenAt) {
    boolean isForgotten() {
      return forgottenAt != null && forgottenAt.hasPassed();
    }
  }

  private final String name;
  private final Worker worker;
  private volatile Worker.Policy policy;
  private final Wakeup wakeup;
  private final Clock clock;
  private final Listener listener;
  private final Throttle complaints;
  private volatile @Nullable Deadline stepDue;
  private volatile @Nullable Failure failure;
  private volatile boolean stopping;
  private volatile boolean stopped;
  private Deadline retryAt;
  private Duration backOff = FIRST_BACK_OFF;
  private String loggedReason = "";

  WorkerRunner(String name, Worker worker, Clock clock, Listener listener) {
    this.name = name;
    this.worker = worker;
    this.clock = clock;
    this.listener = listener;
    policy = worker.policy();
    wakeup = worker.wakeup();
    complaints = new Throttle(clock, Duration.ofSeconds(30));
    retryAt = clock.deadlineIn(Duration.ZERO);
  }

  public String name() {
    return name;
  }

  public Wakeup wakeup() {
    return wakeup;
  }

  /** Whether the worker has been closed, or has died. */
  public boolean isStopped() {
    return stopped;
  }

  /** Asks for the worker to be closed after its present step, and does not wait. */
  public void stop() {
    if (!stopping && !stopped) {
      stopping = true;
      worker.interrupt();
      wakeup.signalAll();
    }
  }

  /** Stops the worker, and waits for that until a deadline. */
  public void stop(Deadline deadline) throws InterruptedException {
    stop();
    deadline.await(this::isStopped);
  }

  /** Empty while the worker is well. */
  public Optional<WorkerStatus> trouble() {
    Deadline due = stepDue;
    if (due != null && due.plus(STUCK_AFTER).hasPassed()) {
      long seconds = policy.patience().plus(STUCK_AFTER).toSeconds();
      return Optional.of(
          new WorkerStatus(
              name, WorkerStatus.State.STUCK, "it has done nothing for over " + seconds + " s"));
    }
    return Optional.ofNullable(failure)
        .filter(latest -> !latest.isForgotten())
        .map(latest -> new WorkerStatus(name, WorkerStatus.State.FAILING, latest.reason));
  }

  /** Takes one step, or closes the worker if that is due, and returns how long to rest. */
  public Duration runOnce() {
    try {
      if (stopping || worker.isFinished()) {
        close();
        return Duration.ZERO;
      }
      if (failure != null && !retryAt.hasPassed()) {
        return retryAt.remaining();
      }
      policy = worker.policy();
      stepDue = clock.deadlineIn(policy.patience());
      Duration rest = worker.step();
      succeeded();
      return rest;
    } catch (IOException | InterruptedException | RuntimeException cause) {
      return failed(cause);
    } catch (Error cause) {
      die(cause);
      return Duration.ZERO;
    } finally {
      stepDue = null;
    }
  }

  /** Gives the worker a thread of its own. */
  void startThread() {
    Thread thread = Threads.daemon(name, this::runUntilStopped);
    thread.setUncaughtExceptionHandler((ended, cause) -> die(cause));
    thread.start();
  }

  boolean isVital() {
    return policy.vital();
  }

  void breakStallIfOverdue() {
    Deadline due = stepDue;
    if (due != null && due.hasPassed()) {
      worker.breakStall();
    }
  }

  private void runUntilStopped() {
    BooleanSupplier over = () -> stopping;
    while (!stopped) {
      Duration rest = runOnce();
      try {
        if (!rest.isZero()) {
          wakeup.await(rest, over);
        }
      } catch (InterruptedException interrupted) {
        failed(interrupted);
      }
    }
  }

  private void close() {
    try {
      worker.close();
    } catch (IOException | RuntimeException cause) {
      LOG.warn("The worker \"{}\" did not close cleanly: {}", name, reasonFor(cause));
    }
    stopped = true;
    listener.stopped(this);
  }

  private void die(Throwable cause) {
    stopped = true;
    failure = new Failure(cause.toString(), null);
    listener.died(this, cause);
  }

  private void succeeded() {
    Failure latest = failure;
    if (latest == null) {
      return;
    }
    if (latest.forgottenAt == null) {
      failure = new Failure(latest.reason, clock.deadlineIn(PROBATION));
    } else if (latest.isForgotten()) {
      LOG.info("The worker \"{}\" is well again", name);
      failure = null;
      backOff = FIRST_BACK_OFF;
      loggedReason = "";
    }
  }

  private Duration failed(Exception cause) {
    if (stopping && !isBug(cause)) {
      // The stop itself broke the step.
      return Duration.ZERO;
    }
    String reason = reasonFor(cause);
    boolean isFirst = loggedReason.isEmpty();
    if (!reason.equals(loggedReason) && (complaints.tryAcquire() || isFirst)) {
      loggedReason = reason;
      if (isBug(cause)) {
        LOG.error(
            "The worker \"{}\" failed and is restarted; please report this trace", name, cause);
      } else {
        LOG.warn("The worker \"{}\" is failing: {}. Trying again until it works.", name, reason);
      }
    }
    failure = new Failure(reason, null);
    listener.failed(this, cause);
    Duration pause = Collections.min(List.of(backOff, policy.longestBackOff()));
    backOff = pause.multipliedBy(2);
    retryAt = clock.deadlineIn(pause);
    return pause;
  }

  private static boolean isBug(Exception cause) {
    return cause instanceof RuntimeException
        && !(cause instanceof UncheckedIOException || cause instanceof InputException);
  }

  private static String reasonFor(Exception cause) {
    return Secrets.redact(InputException.describe(cause));
  }
}
