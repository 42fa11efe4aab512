package io.spotwatch.monitor;

import static org.awaitility.Awaitility.await;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private final Scheduler scheduler = new Scheduler(1);

  @AfterEach
  void stop() {
    scheduler.stop();
  }

  @Test
  void aTaskWithAnEndlessBacklogStarvesNoOther() {
    AtomicInteger turns = new AtomicInteger();
    scheduler.admit(buffer -> true).wake();

    scheduler.admit(buffer -> turns.incrementAndGet() < 100).wake();

    await().until(() -> turns.get() == 100);
  }

  @Test
  void aWakingDuringATurnEarnsAnother() {
    AtomicInteger turns = new AtomicInteger();
    AtomicReference<Scheduler.Ticket> ticket = new AtomicReference<>();
    ticket.set(
        scheduler.admit(
            buffer -> {
              if (turns.incrementAndGet() == 1) {
                ticket.get().wake();
              }
              return false;
            }));

    ticket.get().wake();

    await().until(() -> turns.get() == 2);
  }
}
