package io.spotwatch.base.concurrent;

import java.io.IOException;
import java.time.Duration;

/**
 * Background work, done in short steps. A {@link WorkerRunner} owns the thread, and calls {@link
 * #step} and {@link #close} on it.
 *
 * <p>A step that throws is counted, shown and tried again, so it must leave the worker fit for
 * another. It throws {@link IOException} for trouble outside the program, in words for the
 * operator.
 */
public interface Worker {
  /** What {@link #step} returns when more work is waiting. */
  Duration AGAIN = Duration.ZERO;

  /**
   * How a worker is supervised.
   *
   * @param vital whether the process is not ready while the worker fails
   * @param patience the longest that a healthy step takes
   * @param longestBackOff between the attempts of a step that keeps failing
   */
  record Policy(boolean vital, Duration patience, Duration longestBackOff) {
    public static final Policy DEFAULT =
        new Policy(false, Duration.ofSeconds(20), Duration.ofSeconds(2));
    public static final Policy VITAL = new Policy(true, DEFAULT.patience, DEFAULT.longestBackOff);

    public Policy withPatience(Duration longestStep) {
      return new Policy(vital, longestStep, longestBackOff);
    }

    public Policy withLongestBackOff(Duration pause) {
      return new Policy(vital, patience, pause);
    }
  }

  /** Does a little work, and returns how long to rest unless the {@link #wakeup} comes first. */
  Duration step() throws IOException, InterruptedException;

  /** It is asked for before each step. */
  default Policy policy() {
    return Policy.DEFAULT;
  }

  /** What producers signal to end its rest. It is asked for once. */
  default Wakeup wakeup() {
    return new Wakeup();
  }

  /** Whether it has done all that it was for. */
  default boolean isFinished() {
    return false;
  }

  /** Frees a step that has outlasted its patience, if it can. Called from another thread. */
  default void breakStall() {}

  /** Makes the present step return soon, because no other follows. Called from another thread. */
  default void interrupt() {}

  /** Lets go of what it holds, after its last step. */
  default void close() throws IOException {}
}
