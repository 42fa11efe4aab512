package io.spotwatch.base.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class SupervisorTest {
  private final ManualClock clock = new ManualClock(Bus.START);
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final Supervisor stepped = new Supervisor(clock, meters, runner -> {});

  private double metric(String name) {
    return meters
        .get("spotwatch.worker." + name)
        .tag("worker", "job")
        .meter()
        .measure()
        .iterator()
        .next()
        .getValue();
  }

  @Test
  void aWorkerThatThrowsIsRestartedWithABackOffAndShownUntilItHasWorkedForAWhile() {
    AtomicBoolean broken = new AtomicBoolean(true);
    WorkerRunner runner =
        stepped.start(
            "job",
            new PeriodicWorker(
                Duration.ofSeconds(1),
                Worker.Policy.VITAL,
                () -> {
                  if (broken.get()) {
                    throw new IOException("no answer from http://user:secret@host");
                  }
                }));
    List<Long> pauses = new ArrayList<>();

    for (int attempt = 0; attempt < 8; attempt++) {
      Duration pause = runner.runOnce();
      assertThat(runner.runOnce()).as("woken early").isEqualTo(pause);
      pauses.add(pause.toMillis());
      clock.advance(pause);
    }

    assertThat(pauses).containsExactly(50L, 100L, 200L, 400L, 800L, 1600L, 2000L, 2000L);
    assertThat(List.of(metric("failures"), metric("failing"))).containsExactly(8.0, 1.0);
    assertThat(stepped.troubles())
        .containsExactly(
            new WorkerStatus("job", WorkerStatus.State.FAILING, "no answer from http://***@host"));
    broken.set(false);
    runner.runOnce();
    assertThat(stepped.notReady()).contains("the worker \"job\" is failing");
    clock.advance(Duration.ofSeconds(5));
    assertThat(stepped.notReady()).isEmpty();
  }

  @Test
  void aFailingWorkerThatIsNotVitalLeavesTheProcessReady() {
    stepped
        .start(
            "job",
            () -> {
              throw new IOException("away");
            })
        .runOnce();

    assertThat(stepped.troubles()).hasSize(1);
    assertThat(stepped.notReady()).isEmpty();
  }

  @Test
  void aStepThatDoesNotReturnIsStuckAndIsOfferedABreak() {
    CompletableFuture<Void> entered = new CompletableFuture<>();
    CompletableFuture<Void> broken = new CompletableFuture<>();
    CompletableFuture<Void> released = new CompletableFuture<>();
    try (Supervisor supervisor = new Supervisor(clock, meters)) {
      supervisor.start(
          "job",
          new Worker() {
            @Override
            public Duration step() {
              entered.complete(null);
              released.join();
              return Duration.ofDays(1);
            }

            @Override
            public void breakStall() {
              broken.complete(null);
            }
          });
      entered.join();
      assertThat(supervisor.notReady()).isEmpty();

      clock.advance(Duration.ofSeconds(30));

      // If the clock leaps during a step of the watchdog, that too seems stuck until it returns.
      await()
          .untilAsserted(
              () -> assertThat(supervisor.notReady()).contains("the worker \"job\" is stuck"));
      assertThat(metric("stuck")).isEqualTo(1);
      await().until(broken::isDone);
      released.complete(null);
      await().until(() -> supervisor.notReady().isEmpty());
    }
  }

  @Test
  void aWorkerThatDiesOfAnErrorFailsTheProcess() {
    stepped
        .start(
            "job",
            () -> {
              throw new StackOverflowError();
            })
        .runOnce();

    assertThat(stepped.fatalFailure())
        .isCompletedWithValue("the worker \"job\" died: java.lang.StackOverflowError");
  }

  @Test
  void aWorkerThatIsStoppedLeavesNoMetrics() {
    WorkerRunner runner = stepped.start("job", () -> Worker.AGAIN);

    runner.stop();
    runner.runOnce();

    assertThat(meters.getMeters()).noneMatch(meter -> "job".equals(meter.getId().getTag("worker")));
  }
}
