package io.spotwatch.match.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.match.MatcherSettings;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EquationsTest {
  private static final Duration AD = Duration.ofSeconds(20);

  @Test
  void withEverySegmentSpottedTheLagIsThatOfTheMthSegment() {
    assertThat(new Equations(MatcherSettings.DEFAULT, 0.999_999).expectedLagSeconds(AD))
        .isCloseTo(1.5, within(1e-4));
  }

  @Test
  void theWindowGrowsWithTheWantedHitRate() {
    Equations equations = new Equations(MatcherSettings.DEFAULT, 0.5);

    assertThat(equations.windowHitRate()).isEqualTo(31 / 32.0);
    assertThat(equations.windowFor(0.75)).isEqualTo(4);
    assertThat(equations.windowFor(0.999)).isEqualTo(18);
    assertThat(equations.templatesFor(1377)).isEqualTo(275);
    assertThat(Equations.longestWindow(1377, 275)).isEqualTo(5);
  }

  @Test
  void theExpectedLagAgreesWithASimulation() {
    Random random = new Random(1);
    double total = 0;
    for (int airing = 0; airing < 20_000; airing++) {
      int previous = -9;
      for (int segment = 0; ; segment++) {
        if (random.nextDouble() < 0.8) {
          if (segment - previous < 5) {
            total += 1 + 0.5 * segment;
            break;
          }
          previous = segment;
        }
      }
    }

    assertThat(new Equations(MatcherSettings.DEFAULT, 0.8).expectedLagSeconds(AD))
        .isCloseTo(total / 20_000, within(0.02));
  }
}
