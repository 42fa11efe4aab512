package io.spotwatch.match.decide;

import static io.spotwatch.match.decide.Scene.LINE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Template;
import io.spotwatch.support.TransmissionPath;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The parts that turn cells into evidence. */
class EvidenceTest {
  private static final Sound BED = Sound.music(1, 10).louder(-8);
  private static final Sound AD = Sound.speech(1, 10).plus(BED);
  private static final Template TEMPLATE = Scene.template("ad", AD);
  private static final PathModel CLEAN = new PathModel(List.of(whole(AD)), LINE);

  private static Passage whole(Sound stream) {
    return new Scene(stream).passage(TEMPLATE, 0, 0, 10);
  }

  private static double sum(float[] evidence) {
    return IntStream.range(0, evidence.length).mapToDouble(step -> evidence[step]).sum();
  }

  /** The share of what a path model expects that some audio delivers. */
  private static double delivered(PathModel path, Passage passage) {
    StepSums sums = new StepSums();
    double found = 0;
    double expected = 0;
    for (int step = passage.from(); step < passage.to(); step++) {
      path.weigh(passage.cells(), step, sums);
      found += Arrays.stream(sums.found).sum();
      expected += Arrays.stream(sums.expected).sum();
    }
    return found / expected;
  }

  @Test
  void aPathModelExpectsNothingOfBandsThatAreNotCarried() {
    Passage narrow = whole(TransmissionPath.band(600, 2000).carry(AD));
    PathModel path = new PathModel(List.of(narrow), LINE);

    assertThat(delivered(CLEAN, narrow)).isLessThan(0.65);
    assertThat(delivered(path, narrow)).isCloseTo(1, within(0.08));
    assertThat(path.leadAgreement()).isGreaterThan(0.85);
  }

  @Test
  void eachKindOfAudioIsLikeliestUnderItsOwnState() {
    StepLikelihood clear = new StepLikelihood(whole(AD).cells(), CLEAN, LINE);
    StepLikelihood talk =
        new StepLikelihood(whole(AD.plus(Sound.speech(2, 10))).cells(), CLEAN, LINE);
    StepLikelihood bed = new StepLikelihood(whole(BED).cells(), CLEAN, LINE);
    StepLikelihood other = new StepLikelihood(whole(Sound.ad(3, 10)).cells(), CLEAN, LINE);

    assertThat(sum(clear.clear))
        .isGreaterThan(sum(clear.underTalk))
        .isGreaterThan(sum(clear.bedAlone));
    assertThat(sum(talk.underTalk))
        .isGreaterThan(sum(talk.clear))
        .isGreaterThan(sum(talk.bedUnderTalk));
    assertThat(sum(bed.bedAlone)).isGreaterThan(sum(bed.clear)).isGreaterThan(sum(bed.underTalk));
    assertThat(
            List.of(
                sum(other.clear),
                sum(other.underTalk),
                sum(other.bedAlone),
                sum(other.bedUnderTalk)))
        .allMatch(evidence -> evidence < 0);
  }

  @Test
  void silenceInTheTemplateIsEvenForAll() {
    Template pausing = Scene.template("ad", AD.cut(0, 4).then(Sound.silence(2), AD.cut(6, 10)));
    StepLikelihood steps =
        new StepLikelihood(new Scene(AD).passage(pausing, 0, 0, 10).cells(), CLEAN, LINE);

    assertThat(steps.ofAd(105, 145, false)).isCloseTo(0, within(1e-4));
  }

  @Test
  void unrelatedAudioStaysNearChance() {
    Scene scene = new Scene(Sound.ad(4, 70));
    DoubleSummaryStatistics squares =
        IntStream.range(0, 200)
            .mapToDouble(
                i -> Significance.sigmas(List.of(scene.passage(TEMPLATE, 0.28 * i, 0, 10))))
            .map(sigmas -> sigmas * sigmas)
            .summaryStatistics();

    assertThat(squares.getAverage()).isBetween(0.6, 2.0);
    assertThat(Math.sqrt(squares.getMax())).isLessThan(6);
  }

  @Test
  void edgesAreMovedToWhereTheAudioWasCut() {
    Scene scene = new Scene(Sound.ad(6, 3).then(AD.cut(3, 7), Sound.ad(7, 3)));

    Passage refined = EdgeLocator.refine(scene.passage(TEMPLATE, 0, 3.2, 7.2), CLEAN, LINE);

    assertThat(refined.from()).isCloseTo(75, within(1));
    assertThat(refined.to()).isCloseTo(175, within(1));
  }

  @Test
  void aPauseInTheTemplateCountsForTheAdOnlyIfTheStreamPausesToo() {
    Sound ad = AD.cut(0, 6).then(Sound.silence(1), AD.cut(7, 10));
    Template template = Scene.template("ad", ad);
    Sound cutInThePause = ad.cut(0, 6.5).then(Sound.music(8, 4));

    LevelModel levels = new LevelModel(new Scene(cutInThePause).passage(template, 0, 0, 6.4));

    assertThat(levels.evidence(158)).isPositive();
    assertThat(levels.evidence(168)).isNegative();
  }
}
