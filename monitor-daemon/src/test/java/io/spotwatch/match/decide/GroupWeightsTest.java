package io.spotwatch.match.decide;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GroupWeightsTest {
  @Test
  void aSumIsEachGroupsCountTimesItsWeight() {
    Random random = new Random(1);
    for (int round = 0; round < 500; round++) {
      float scale = round % 2 == 0 ? 1 : 0.001f;
      float[] weights = new float[8];
      IntStream.range(0, 8).forEach(group -> weights[group] = scale * random.nextFloat());
      long cells = random.nextLong();
      double expected =
          IntStream.range(0, 64)
              .mapToDouble(band -> (cells >>> band & 1) * weights[band / 8])
              .sum();

      assertThat(new GroupWeights(weights, 0.5).sum(GroupWeights.countsByGroup(cells)))
          .isCloseTo(expected / 2, within(0.005 * scale));
    }
  }

  @Test
  void theLargestSumDoesNotOverflowAndNoWeightGivesNone() {
    long all = GroupWeights.countsByGroup(-1L);

    assertThat(new GroupWeights(new float[] {1, 1, 1, 1, 1, 1, 1, 1}, 1).sum(all))
        .isCloseTo(64, within(1e-9));
    assertThat(new GroupWeights(new float[8], 1).sum(all)).isZero();
  }
}
