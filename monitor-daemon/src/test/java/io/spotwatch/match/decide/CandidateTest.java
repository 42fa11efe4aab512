package io.spotwatch.match.decide;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Template;
import org.junit.jupiter.api.Test;

class CandidateTest {
  private static final Sound AD =
      Sound.silence(1).then(Sound.ad(1, 4), Sound.silence(2), Sound.ad(2, 5));
  private static final Template TEMPLATE = Scene.template("ad", AD);

  private final Scene scene = new Scene(AD);

  private Passage heard(double from, double to) {
    return scene.passage(TEMPLATE, 0, from, to);
  }

  @Test
  void silenceThatWasNotHeardLeavesItComplete() {
    assertThat(Scene.candidate(heard(1, 5), heard(7, 12)).isComplete()).isTrue();
  }

  @Test
  void aBriefHoleIsNoGapAndALongerOneIs() {
    assertThat(Scene.candidate(heard(0, 8), heard(8.6, 12)).gaps()).isEmpty();
    assertThat(Scene.candidate(heard(0, 8), heard(9.2, 12)).gaps())
        .containsExactly(new Candidate.Gap(200, 230));
  }

  @Test
  void stepsThatAiredTwiceCountOnce() {
    assertThat(Scene.candidate(heard(0, 9), heard(8, 12)).heardSteps()).isEqualTo(300);
  }
}
