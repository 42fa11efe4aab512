package io.spotwatch.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private final ManualClock clock = new ManualClock(Bus.START);
  private final Scheduler scheduler = new Scheduler(clock);
  private final Worker worker = scheduler.newWorker();
  private final List<String> turns = new ArrayList<>();

  private Scheduler.Ticket admit(String name, Supplier<Scheduler.Turn> turn) {
    Scheduler.Ticket ticket = scheduler.newTicket();
    ticket.assign(
        buffer -> {
          turns.add(name);
          return turn.get();
        });
    ticket.wake();
    return ticket;
  }

  private void step(int times) throws Exception {
    for (int i = 0; i < times; i++) {
      worker.step();
    }
  }

  @Test
  void aTaskWithAnEndlessBacklogStarvesNoOther() throws Exception {
    admit("busy", () -> Scheduler.Turn.MORE);
    admit("other", () -> Scheduler.Turn.IDLE);

    step(4);

    assertThat(turns).containsExactly("busy", "other", "busy", "busy");
  }

  @Test
  void aWakingDuringATurnEarnsAnother() throws Exception {
    AtomicReference<Scheduler.Ticket> ticket = new AtomicReference<>();
    ticket.set(
        admit(
            "task",
            () -> {
              if (turns.size() == 1) {
                ticket.get().wake();
              }
              return Scheduler.Turn.IDLE;
            }));

    step(5);

    assertThat(turns).hasSize(2);
  }

  @Test
  void aBlockedTaskIsTriedAgainLaterWithNoWaking() throws Exception {
    admit("blocked", () -> Scheduler.Turn.BLOCKED);

    step(9);
    int before = turns.size();
    clock.advance(Duration.ofSeconds(1));
    step(9);

    assertThat(before).isLessThanOrEqualTo(2);
    assertThat(turns).hasSize(before + 1);
  }
}
