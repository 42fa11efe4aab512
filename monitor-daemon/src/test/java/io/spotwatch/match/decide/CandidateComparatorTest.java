package io.spotwatch.match.decide;

import static io.spotwatch.match.decide.Scene.LINE;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CandidateComparatorTest {
  private static final Sound FIRST = Sound.ad(1, 6);
  private static final Sound SECOND = Sound.ad(2, 6);

  private final Scene scene = new Scene(FIRST.then(SECOND));

  private Candidate whole(String id, Sound sound, double startSeconds) {
    return Scene.candidate(
        scene.passage(Scene.template(id, sound), startSeconds, 0, sound.seconds()));
  }

  private static List<String> winners(List<Candidate> candidates) {
    return CandidateComparator.choose(candidates, template -> List.of(), LINE).stream()
        .map(verdict -> verdict.winner().template().id())
        .toList();
  }

  @Test
  void twoNeighboursBeatALongerRivalThatOverlapsBothInAnyOrder() {
    List<Candidate> candidates =
        new ArrayList<>(
            List.of(
                whole("first", FIRST, 0),
                whole("second", SECOND, 6),
                whole("middle", FIRST.cut(2, 6).then(SECOND.cut(0, 4)), 2)));
    Random random = new Random(1);

    for (int round = 0; round < 4; round++) {
      Collections.shuffle(candidates, random);
      assertThat(winners(candidates)).containsExactly("first", "second");
    }
  }

  @Test
  void oneAdThatExplainsAllIsPreferredToItsHalves() {
    assertThat(
            winners(
                List.of(
                    whole("first", FIRST, 0),
                    whole("second", SECOND, 6),
                    whole("both", FIRST.then(SECOND), 0))))
        .containsExactly("both");
  }

  @Test
  void aCopyThatLiesBetweenTwoFramesIsStillAnAlternative() {
    Candidate shifted = whole("shifted", Sound.silence(0.01).then(FIRST.cut(0, 5.99)), -0.01);

    Verdict verdict =
        CandidateComparator.choose(
                List.of(whole("first", FIRST, 0), shifted), template -> List.of(), LINE)
            .get(0);

    assertThat(verdict.alternatives()).hasSize(1);
  }

  @Test
  void halfASecondOfOtherWordsTellsTwoVersionsApart() {
    Candidate other =
        whole("another", FIRST.cut(0, 3).then(Sound.ad(3, 0.5), FIRST.cut(3.5, 6)), 0);

    Verdict verdict =
        CandidateComparator.choose(
                List.of(other, whole("first", FIRST, 0)), template -> List.of(), LINE)
            .get(0);

    assertThat(verdict.winner().template().id()).isEqualTo("first");
    assertThat(verdict.alternatives()).isEmpty();
  }
}
