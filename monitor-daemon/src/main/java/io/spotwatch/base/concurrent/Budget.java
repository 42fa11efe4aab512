package io.spotwatch.base.concurrent;

import io.spotwatch.base.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * The threads, memory and processor time that all work for users may take between them. The rest
 * belongs to the audio.
 */
public final class Budget {
  public static final int MAX_REQUESTS = 48;

  private static final int MAX_TRANSFERS = 24;
  private static final long MAX_DEBT_NANOS = Duration.ofMillis(500).toNanos();

  final Quota requests = new Quota("threads for requests", MAX_REQUESTS, MAX_REQUESTS / 2);

  /** These last as long as a client likes, so they must leave threads for the pages. */
  final Quota transfers = new Quota("places for transfers", MAX_TRANSFERS, MAX_TRANSFERS / 3);

  final Quota memoryBytes;
  final Clock clock;
  private final double cores;

  /** When the processor time that has been used so far will have been earned. */
  private long earnedAtNanos;

  public Budget(long memoryBytes, double cores, Clock clock) {
    this.memoryBytes = new Quota("memory", memoryBytes, memoryBytes / 3);
    this.cores = cores;
    this.clock = clock;
    earnedAtNanos = clock.steadyNanos();
  }

  /** Two fifths of the heap, and half of the cores. */
  public static Budget ofThisProcess(Clock clock) {
    Runtime runtime = Runtime.getRuntime();
    return new Budget(runtime.maxMemory() / 5 * 2, runtime.availableProcessors() / 2.0, clock);
  }

  /**
   * Puts this thread's work under the budget, until the allowance is closed.
   *
   * @param isAbandoned whether whoever asked has left
   * @throws OverBudgetException if there is no room after a short wait
   */
  public Allowance admit(String caller, BooleanSupplier isAbandoned) {
    return Allowance.open(this, caller, isAbandoned);
  }

  /** Books processor time that was used since a moment, and returns how long to rest for it. */
  synchronized Duration spend(long cpuNanos, long sinceNanos) {
    long now = clock.steadyNanos();
    earnedAtNanos =
        Math.min(
            Math.max(earnedAtNanos, sinceNanos) + (long) (cpuNanos / cores), now + MAX_DEBT_NANOS);
    return Duration.ofNanos(Math.max(0, earnedAtNanos - now));
  }
}
