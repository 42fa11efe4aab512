package io.spotwatch.app.cli.support;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.concurrent.PeriodicWorker;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import java.time.Duration;
import java.util.function.DoubleSupplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Progress on standard error: a bar on a terminal, and elsewhere a line each minute. */
public final class Progress implements AutoCloseable {
  private static final int STEPS = 1000;
  private static final String BLANK_LINE = "\r" + " ".repeat(79) + "\r";

  /** The JVM cannot tell what standard error is, so the launcher says. */
  private static final boolean ON_TERMINAL = Boolean.getBoolean("spotwatch.terminal");

  private final @Nullable ProgressBar bar;
  private final Supervisor updates = new Supervisor(Clock.SYSTEM, new SimpleMeterRegistry());
  private double total = Double.NaN;

  /** Both are in any one unit. Neither supplier is called until there is something to show. */
  public Progress(String task, DoubleSupplier totalWork, DoubleSupplier doneWork) {
    DoubleSupplier fraction =
        () -> {
          total = Double.isNaN(total) ? totalWork.getAsDouble() : total;
          return total > 0 ? Math.min(1, doneWork.getAsDouble() / total) : 0;
        };
    ProgressBar shown = ON_TERMINAL ? newBar(task) : null;
    bar = shown;
    Throttle lines = new Throttle(Clock.SYSTEM, Duration.ofMinutes(1));
    boolean unused = lines.tryAcquire();
    updates.start(
        "progress",
        new PeriodicWorker(
            Duration.ofMillis(200),
            () -> {
              if (shown != null) {
                shown.stepTo(Math.round(STEPS * fraction.getAsDouble()));
              } else if (lines.tryAcquire() && fraction.getAsDouble() > 0) {
                System.err.println(task + ": " + (int) (100 * fraction.getAsDouble()) + " %");
              }
            }));
  }

  /** Takes any bar off the terminal, so that a line can be printed in its place. */
  static void makeRoom() {
    if (ON_TERMINAL) {
      System.err.print(BLANK_LINE);
    }
  }

  @Override
  public void close() {
    updates.close();
    if (bar != null) {
      bar.close();
      makeRoom();
    }
  }

  private static ProgressBar newBar(String task) {
    return new ProgressBarBuilder()
        .setTaskName(task)
        .setInitialMax(STEPS)
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(200)
        .setConsumer(
            new DelegatingProgressBarConsumer(
                line -> System.err.print("\r" + line.replaceFirst(" *\\d+/" + STEPS, "")), 79))
        .build();
  }
}
