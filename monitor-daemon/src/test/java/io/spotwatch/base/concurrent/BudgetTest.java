package io.spotwatch.base.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BudgetTest {
  private static final long MB = 1 << 20;

  /** Each look at it moves it on, so every wait is over at once. */
  private final ManualClock hurrying =
      new ManualClock(Bus.START) {
        @Override
        public long steadyNanos() {
          advance(Duration.ofSeconds(4));
          return super.steadyNanos();
        }
      };

  private final Budget budget = new Budget(90 * MB, 1, hurrying);
  private final List<Allowance> open = new ArrayList<>();

  @AfterEach
  void end() {
    open.forEach(Allowance::close);
  }

  private void admit(String caller) {
    open.add(budget.admit(caller, () -> false));
  }

  private static int statusOf(Runnable work) {
    OverBudgetException refusal = catchThrowableOfType(OverBudgetException.class, work::run);
    return refusal == null ? 200 : refusal.isCallersShare() ? 429 : 503;
  }

  @Test
  void oneCallersTransfersLeaveRoomForItsPagesAndForOthers() {
    for (int count = 0; count < 8; count++) {
      admit("slow");
      Allowance.beginTransfer();
    }

    admit("slow");
    assertThat(statusOf(Allowance::beginTransfer)).isEqualTo(429);
    admit("other");
    assertThat(statusOf(Allowance::beginTransfer)).isEqualTo(200);
  }

  @Test
  void whenAllThreadsAreTakenTheNextMustWaitForOneToEnd() {
    for (int count = 0; count < Budget.MAX_REQUESTS; count++) {
      admit("caller " + count % 4);
    }

    assertThat(statusOf(() -> admit("late"))).isEqualTo(503);
    open.remove(0).close();
    assertThat(statusOf(() -> admit("late"))).isEqualTo(200);
  }

  @Test
  void memoryIsSharedAndGivenBack() {
    admit("a");
    Allowance.reserve(60 * MB);
    admit("a");
    assertThat(statusOf(() -> Allowance.reserve(5 * MB))).isEqualTo(429);
    admit("b");
    assertThat(statusOf(() -> Allowance.reserve(40 * MB))).isEqualTo(503);

    for (int count = 0; count < 3; count++) {
      assertThat(Allowance.briefly(() -> statusOf(() -> Allowance.reserve(25 * MB))))
          .isEqualTo(200);
    }
    assertThatThrownBy(() -> Allowance.reserve(91 * MB)).hasMessageContaining("larger heap");
  }

  @Test
  void workEndsWhenItsClientLeavesOrItsTimeIsUpButAChangeIsFinished() {
    AtomicBoolean hasLeft = new AtomicBoolean();
    open.add(budget.admit("a", hasLeft::get));
    assertThat(statusOf(Allowance::checkpoint)).isEqualTo(200);

    hasLeft.set(true);
    assertThat(statusOf(() -> Allowance.unbroken(Allowance::checkpoint))).isEqualTo(200);
    assertThatThrownBy(Allowance::checkpoint).hasMessageContaining("given up");

    admit("b");
    hurrying.advance(Duration.ofMinutes(30));
    assertThatThrownBy(Allowance::checkpoint).hasMessageContaining("over 30 minutes");
  }

  @Test
  void workersThatTogetherPassTheirCoresMustRest() {
    ManualClock clock = new ManualClock(Bus.START);
    Budget oneCore = new Budget(MB, 1, clock);
    Duration slice = Duration.ofMillis(10);
    clock.advance(slice);

    assertThat(oneCore.spend(slice.toNanos(), 0)).isZero();
    assertThat(oneCore.spend(slice.toNanos(), 0)).isEqualTo(slice);
    assertThat(oneCore.spend(slice.toNanos(), 0)).isEqualTo(slice.multipliedBy(2));
  }
}
