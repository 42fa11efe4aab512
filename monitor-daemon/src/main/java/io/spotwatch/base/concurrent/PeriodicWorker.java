package io.spotwatch.base.concurrent;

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

  @Override
  public Duration step() throws IOException {
    task.run();
    return pause;
  }
}
