package io.spotwatch.match.decide;

import static io.spotwatch.match.decide.Scene.LINE;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class OnAirSegmenterTest {
  private static final Sound BED = Sound.music(1, 12).louder(-8);
  private static final Sound VOICE = Sound.speech(1, 12);
  private static final Sound AD = VOICE.plus(BED);
  private static final Template TEMPLATE = Scene.template("ad", AD);
  private static final PathModel PATH =
      new PathModel(List.of(new Scene(AD).passage(TEMPLATE, 0, 0, 12)), LINE);

  /** Each airing as its passages in whole seconds, given where the template's tracks begin. */
  private static List<String> course(Sound stream, double... startSeconds) {
    Scene scene = new Scene(stream);
    List<StepLikelihood> tracks =
        DoubleStream.of(startSeconds)
            .mapToObj(
                start ->
                    new StepLikelihood(scene.passage(TEMPLATE, start, 0, 12).cells(), PATH, LINE))
            .toList();
    return OnAirSegmenter.segment(tracks, LINE).stream()
        .map(
            airing ->
                airing.stream()
                    .map(
                        one ->
                            Math.round(one.from() / Steps.PER_SECOND)
                                + "-"
                                + Math.round(one.to() / Steps.PER_SECOND))
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  @Test
  void cutsAndGapsAreReadOffTheCourse() {
    Sound other = Sound.ad(2, 2);

    assertThat(course(AD, 0)).containsExactly("0-12");
    assertThat(course(other.then(AD.cut(2, 5), other, AD.cut(7, 10), other), 0))
        .containsExactly("2-5 7-10");
  }

  @Test
  void talkOverTheAdIsNoGapButOtherWordsOnItsBedAre() {
    Sound words = Sound.silence(4).then(Sound.speech(3, 4));

    assertThat(course(AD.plus(words), 0)).containsExactly("0-12");
    assertThat(
            course(
                BED.plus(VOICE.cut(0, 4).then(Sound.silence(4), VOICE.cut(8, 12))).plus(words), 0))
        .containsExactly("0-4 8-12");
  }

  @Test
  void aJumpContinuesAnAiringUnlessItGoesToTheTop() {
    assertThat(course(AD.cut(0, 7).then(AD.cut(5, 12)), 0, 2)).containsExactly("0-7 5-12");
    assertThat(course(AD.cut(0, 4).then(AD.cut(7, 12)), 0, -3)).containsExactly("0-4 7-12");
    assertThat(course(AD.cut(0, 4).then(AD), 0, 4)).containsExactly("0-4", "0-12");
  }

  @Test
  void somethingElseIsNoCourseAtAll() {
    assertThat(course(Sound.music(4, 12), 0)).isEmpty();
  }
}
