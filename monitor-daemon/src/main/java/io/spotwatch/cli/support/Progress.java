package io.spotwatch.cli.support;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.concurrent.PeriodicWorker;
import io.spotwatch.concurrent.Supervisor;
import io.spotwatch.time.Clock;
import java.time.Duration;
import java.util.function.DoubleSupplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, shown only when that is a terminal. */
public final class Progress implements AutoCloseable {
  private final @Nullable ProgressBar bar;
  private final @Nullable Supervisor updates;

  /** Neither supplier is called unless the bar is shown. */
  public Progress(String task, DoubleSupplier totalSeconds, DoubleSupplier doneSeconds) {
    // The JVM cannot tell what standard error is, so the launcher says.
    if (!Boolean.getBoolean("spotwatch.terminal")) {
      bar = null;
      updates = null;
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
    updates = new Supervisor(Clock.SYSTEM, new SimpleMeterRegistry());
    updates.start(
        "progress",
        new PeriodicWorker(
            Duration.ofMillis(100), () -> shown.stepTo(Math.round(doneSeconds.getAsDouble()))));
  }

  @Override
  public void close() {
    if (bar != null && updates != null) {
      updates.close();
      bar.close();
      System.err.print("\r" + " ".repeat(79) + "\r");
    }
  }
}
