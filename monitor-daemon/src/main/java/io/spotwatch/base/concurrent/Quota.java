package io.spotwatch.base.concurrent;

import io.spotwatch.base.time.Deadline;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** An amount that callers borrow from, and of which none can keep the others from their part. */
final class Quota {
  private static final int MAX_WAITING = 24;

  private final String what;
  private final long total;
  private final long share;
  private final Map<String, Long> heldByCaller = new HashMap<>();
  private long held;
  private int waiting;

  /**
   * Makes a quota.
   *
   * @param what in words, for messages
   * @param share once a caller's other work holds this much, the caller gets no more
   */
  Quota(String what, long total, long share) {
    this.what = what;
    this.total = total;
    this.share = share;
  }

  /** What one piece of work has borrowed. It is for one thread. */
  final class Loan {
    private final String caller;
    private long amount;

    Loan(String caller) {
      this.caller = caller;
    }

    long amount() {
      return amount;
    }

    /** Borrows more, waiting for it until the deadline. */
    void growBy(long more, Deadline deadline) throws InterruptedException {
      if (amount + more > total) {
        throw new OverBudgetException(
            "This needs more "
                + what
                + " than the daemon can spare; ask for less at once, or give it a larger heap",
            false);
      }
      synchronized (Quota.this) {
        while (isOverShare() || held + more > total) {
          if (deadline.hasPassed() || waiting >= MAX_WAITING) {
            throw new OverBudgetException(
                (isOverShare()
                        ? "This token's other requests have its share of the "
                        : "Other requests have all of the ")
                    + what
                    + "; try again in a moment",
                isOverShare());
          }
          waiting++;
          try {
            TimeUnit.NANOSECONDS.timedWait(Quota.this, deadline.remaining().toNanos());
          } finally {
            waiting--;
          }
        }
        add(more);
      }
    }

    void shrinkTo(long less) {
      synchronized (Quota.this) {
        add(less - amount);
        Quota.this.notifyAll();
      }
    }

    private boolean isOverShare() {
      return heldByCaller.getOrDefault(caller, 0L) - amount >= share;
    }

    private void add(long change) {
      amount += change;
      held += change;
      heldByCaller.merge(caller, change, Long::sum);
      heldByCaller.remove(caller, 0L);
    }
  }
}
