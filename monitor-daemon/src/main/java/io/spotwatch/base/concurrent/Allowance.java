package io.spotwatch.base.concurrent;

import io.spotwatch.base.time.Deadline;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request's part of the {@link Budget}. Work that grows with its input calls the static methods
 * as it goes, wherever it can safely be broken off by an {@link OverBudgetException}. On a thread
 * that serves no request, they do nothing.
 */
public final class Allowance implements AutoCloseable {
  private static final ThreadLocal<@Nullable Allowance> OF_THREAD = new ThreadLocal<>();
  private static final List<GarbageCollectorMXBean> COLLECTORS =
      ManagementFactory.getGarbageCollectorMXBeans();
  private static final Duration LONGEST = Duration.ofMinutes(30);
  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final long SLICE_NANOS = Duration.ofMillis(10).toNanos();

  /** Memory is borrowed in steps, and so little that the number of threads bounds it is free. */
  private static final long STEP_BYTES = 512 << 10;

  private final Budget budget;
  private final BooleanSupplier isAbandoned;
  private final Deadline end;
  private final Quota.Loan thread;
  private final Quota.Loan transfer;
  private final Quota.Loan memory;
  private long reservedBytes;
  private long bookedAtNanos;
  private long bookedCpuNanos = cpuNanos();

  /** Work that may throw. */
  @FunctionalInterface
  public interface Work<E extends Exception> {
    void run() throws E;
  }

  private Allowance(Budget budget, String caller, BooleanSupplier isAbandoned) {
    this.budget = budget;
    this.isAbandoned = isAbandoned;
    end = budget.clock.deadlineIn(LONGEST);
    thread = budget.requests.new Loan(caller);
    transfer = budget.transfers.new Loan(caller);
    memory = budget.memoryBytes.new Loan(caller);
    bookedAtNanos = budget.clock.steadyNanos();
  }

  static Allowance open(Budget budget, String caller, BooleanSupplier isAbandoned) {
    Allowance allowance = new Allowance(budget, caller, isAbandoned);
    allowance.borrow(allowance.thread, 1);
    OF_THREAD.set(allowance);
    allowance.rest();
    return allowance;
  }

  /** Rests if requests have had their processor time, and ends work that nobody waits for. */
  public static void checkpoint() {
    Allowance own = OF_THREAD.get();
    if (own == null || own.budget.clock.steadyNanos() - own.bookedAtNanos < SLICE_NANOS) {
      return;
    }
    own.rest();
    if (own.isAbandoned.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw new OverBudgetException("The request was given up; send it again", false);
    }
    if (own.end.hasPassed()) {
      throw new OverBudgetException(
          "This took over " + LONGEST.toMinutes() + " minutes; ask for less at once", false);
    }
  }

  /** A checkpoint before about this much more memory is taken, until the request ends. */
  public static void reserve(long bytes) {
    Allowance own = OF_THREAD.get();
    if (own != null) {
      checkpoint();
      long lacking = own.reservedBytes + bytes - own.memory.amount();
      if (lacking > STEP_BYTES) {
        own.borrow(own.memory, lacking);
      }
      own.reservedBytes += bytes;
    }
  }

  /** Gives back what some work has reserved, since its result keeps little of it. */
  public static <T> T briefly(Supplier<T> work) {
    Allowance own = OF_THREAD.get();
    if (own == null) {
      return work.get();
    }
    long before = own.reservedBytes;
    try {
      return work.get();
    } finally {
      own.reservedBytes = before;
      own.memory.shrinkTo(Math.min(before, own.memory.amount()));
    }
  }

  /** Says that from here on, the request lasts as long as the other end takes. */
  public static void beginTransfer() {
    Allowance own = OF_THREAD.get();
    if (own != null) {
      own.borrow(own.transfer, 1 - own.transfer.amount());
    }
  }

  /** Runs a change that must not be left half made. */
  public static <E extends Exception> void unbroken(Work<E> change) throws E {
    Allowance own = OF_THREAD.get();
    OF_THREAD.remove();
    try {
      change.run();
    } finally {
      OF_THREAD.set(own);
    }
  }

  @Override
  public void close() {
    OF_THREAD.remove();
    book();
    memory.shrinkTo(0);
    transfer.shrinkTo(0);
    thread.shrinkTo(0);
  }

  private void borrow(Quota.Loan loan, long more) {
    try {
      loan.growBy(more, budget.clock.deadlineIn(PATIENCE));
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw new OverBudgetException("The daemon is stopping; try again once it is back", false);
    }
  }

  private void rest() {
    try {
      budget.clock.sleep(book());
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
    bookedAtNanos = budget.clock.steadyNanos();
  }

  private Duration book() {
    long before = bookedCpuNanos;
    bookedCpuNanos = cpuNanos();
    return budget.spend(bookedCpuNanos - before, bookedAtNanos);
  }

  /** With the collector's pauses, which requests cause and which also stop the audio. */
  private static long cpuNanos() {
    long pausedMillis =
        COLLECTORS.stream().mapToLong(GarbageCollectorMXBean::getCollectionTime).sum();
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() + pausedMillis * 1_000_000;
  }
}
