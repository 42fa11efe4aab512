package io.spotwatch.audio.ffmpeg.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BatchWaitTest {
  private static final long MILLI = 1_000_000;

  /**
   * How often the job woke in vain, and how many milliseconds after its arrival it read each batch.
   */
  private record Outcome(int wakeUps, List<Long> delays) {}

  @Test
  void regularBatchesAreReadAsTheyComeWithFewWakeUps() {
    Outcome outcome = follow(LongStream.rangeClosed(1, 100).map(i -> 1040 * i).toArray());

    assertThat(outcome.delays()).containsOnly(0L);
    // ffmpeg alone would wake ten times for each.
    assertThat(outcome.wakeUps()).isLessThan(350);
  }

  @Test
  void aStreamThatIsNotGatheredIsNeverHeldBack() {
    Outcome outcome = follow(LongStream.rangeClosed(1, 100).map(i -> 87 * i).toArray());

    assertThat(outcome.delays()).containsOnly(0L);
  }

  @Test
  void aStallDoesNotLengthenTheNextSleep() {
    Outcome outcome = follow(1040, 2080, 30_000, 31_040, 32_080);

    assertThat(outcome.delays()).containsOnly(0L);
  }

  @Test
  void aStreamThatQuickensIsCaughtUpWith() {
    long[] arrivals =
        LongStream.range(0, 60).map(i -> i < 5 ? 1040 * (i + 1) : 4000 + 300 * i).toArray();

    List<Long> delays = follow(arrivals).delays();

    assertThat(delays).allMatch(millis -> millis < 1000);
    assertThat(delays.subList(40, 60)).containsOnly(0L);
  }

  /** Does as ffmpeg does: it asks whether it is cancelled, then polls its socket for 100 ms. */
  private static Outcome follow(long... arrivalMillis) {
    BatchWait wait = new BatchWait(0);
    List<Long> delays = new ArrayList<>();
    int wakeUps = 0;
    long now = 0;
    for (long arrival : Arrays.stream(arrivalMillis).map(millis -> millis * MILLI).toArray()) {
      while (true) {
        long sleep = wait.sleepNanos(now);
        now += sleep;
        wakeUps += sleep > 0 ? 1 : 0;
        if (arrival <= now + 100 * MILLI) {
          break;
        }
        now += 100 * MILLI;
        wakeUps++;
      }
      now = Math.max(now, arrival);
      delays.add((now - arrival) / MILLI);
      wait.received(now);
    }
    return new Outcome(wakeUps, delays);
  }
}
