package io.spotwatch.concurrent;

import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** The program's threads, and what their log lines say about them. */
public final class Threads {
  /** The logging context's key for the channel that a line is about. */
  public static final String CHANNEL = "channel";

  private Threads() {}

  /** A thread that does not keep the process alive. It is not yet started. */
  public static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  /** Runs a task again and again on its own thread; a failure is logged and does not end it. */
  public static ScheduledExecutorService every(Duration pause, String name, Runnable task) {
    ScheduledExecutorService timer =
        Executors.newSingleThreadScheduledExecutor(work -> daemon(name, work));
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException failure) {
            LoggerFactory.getLogger(Threads.class)
                .error("The {} task failed and will be tried again", name, failure);
          }
        };
    Future<?> unused =
        timer.scheduleWithFixedDelay(
            guarded, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
    return timer;
  }
}
