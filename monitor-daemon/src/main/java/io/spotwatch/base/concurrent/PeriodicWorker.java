package io.spotwatch.base.concurrent;

import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.time.Duration;

/** Runs a task again and again, with a pause in between. */
public record PeriodicWorker(Duration pause, Worker.Policy policy, Task task) implements Worker {
  /** One round of the work. */
  @FunctionalInterface
  public interface Task {
    void run() throws IOException;
  }

  public PeriodicWorker(Duration pause, Task task) {
    this(pause, Worker.Policy.DEFAULT, task);
  }

  /**
   * For housekeeping that takes longer as a store grows: every ten seconds, or less often, so that
   * it rests nineteen parts in twenty.
   */
  public static Worker sparing(Task task, Clock clock) {
    return new Worker() {
      @Override
      public Duration step() throws IOException {
        long beganNanos = clock.steadyNanos();
        task.run();
        return Duration.ofSeconds(
            Math.min(
                300,
                Math.max(
                    10, Duration.ofNanos(19 * (clock.steadyNanos() - beganNanos)).toSeconds())));
      }

      @Override
      public Policy policy() {
        return Policy.DEFAULT.withPatience(Duration.ofHours(1));
      }
    };
  }

  @Override
  public Duration step() throws IOException {
    task.run();
    return pause;
  }
}
