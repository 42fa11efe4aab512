package io.spotwatch.cli.support;

import io.spotwatch.concurrent.Threads;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.DoubleSupplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, shown only when that is a terminal. */
public final class Progress implements AutoCloseable {
  private final @Nullable ProgressBar bar;
  private final @Nullable ScheduledExecutorService timer;

  /** Neither supplier is called unless the bar is shown. */
  public Progress(String task, DoubleSupplier totalSeconds, DoubleSupplier doneSeconds) {
    // The JVM cannot tell what standard error is, so the launcher says.
    if (!Boolean.getBoolean("spotwatch.terminal")) {
      bar = null;
      timer = null;
      return;
    }
    long total = Math.round(totalSeconds.getAsDouble());
    ProgressBar shown =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(total > 0 ? total : -1)
            .setUnit(" s", 1)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(200)
            .setConsumer(
                new DelegatingProgressBarConsumer(line -> System.err.print("\r" + line), 79))
            .build();
    bar = shown;
    timer =
        Threads.every(
            Duration.ofMillis(100),
            "progress",
            () -> shown.stepTo(Math.round(doneSeconds.getAsDouble())));
  }

  @Override
  public void close() {
    if (bar != null && timer != null) {
      timer.shutdownNow();
      bar.close();
      System.err.print("\r" + " ".repeat(79) + "\r");
    }
  }
}
