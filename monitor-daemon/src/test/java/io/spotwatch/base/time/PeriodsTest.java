package io.spotwatch.base.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PeriodsTest {
  private static final int SECONDS = 40;

  private static Periods.Period period(int from, int to) {
    return new Periods.Period(Instant.ofEpochSecond(from), Instant.ofEpochSecond(to));
  }

  private static Periods of(BitSet seconds) {
    return Periods.of(seconds.stream().mapToObj(second -> period(second, second + 1)));
  }

  @Property(tries = 300, seed = "1")
  void itIsASetOfMoments(@ForAll long seed) {
    Random random = new Random(seed);
    long first = random.nextLong(1L << SECONDS);
    long second = random.nextLong(1L << SECONDS);
    LongFunction<Periods> set = bits -> of(BitSet.valueOf(new long[] {bits}));

    assertThat(set.apply(first).minus(set.apply(second))).isEqualTo(set.apply(first & ~second));
    assertThat(set.apply(first).within(set.apply(second))).isEqualTo(set.apply(first & second));
    assertThat(Periods.union(Stream.of(set.apply(first), set.apply(second))))
        .isEqualTo(set.apply(first | second));
    for (int at = 0; at <= SECONDS; at++) {
      assertThat(set.apply(first).contains(Instant.ofEpochSecond(at)))
          .isEqualTo((first >> at & 1) == 1);
    }
  }

  @Test
  void partsThatTouchAreOneAndCanBeCutAgain() {
    Periods some =
        Periods.of(Stream.of(period(5, 9), period(0, 5), period(20, 21), period(30, 30)));

    assertThat(some.parts()).containsExactly(period(0, 9), period(20, 21));
    assertThat(some.lasting(Duration.ofSeconds(2)).pieces(Duration.ofSeconds(4)))
        .containsExactly(period(0, 4), period(4, 8), period(8, 9));
    assertThat(some.overlapping(period(9, 21))).containsExactly(period(20, 21));
    assertThat(some.widened(Duration.ofSeconds(11), Duration.ZERO).parts())
        .containsExactly(period(-11, 21));
  }
}
