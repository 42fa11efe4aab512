package io.spotwatch.match.decide;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FastMathTest {
  @Test
  void bothAreRightToNineDigits() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      double x = (2 * random.nextDouble() - 1) * (i % 2 == 0 ? 2 : 705);

      assertThat(FastMath.exp(x) / StrictMath.exp(x)).isCloseTo(1, within(1e-9));
      assertThat(FastMath.log(StrictMath.exp(x))).isCloseTo(x, within(1e-9));
    }
  }

  @ParameterizedTest
  @ValueSource(
      doubles = {
        Double.NaN,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        -800,
        Double.MIN_VALUE,
        0
      })
  void valuesBeyondTheTablesAreAsInTheStandardLibrary(double x) {
    assertThat(new double[] {FastMath.exp(x), FastMath.log(x)})
        .containsExactly(StrictMath.exp(x), StrictMath.log(x));
  }
}
