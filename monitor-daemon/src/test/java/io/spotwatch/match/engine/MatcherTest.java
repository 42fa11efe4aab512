package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.match.Airing;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.Trigger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The control logic, with every spotter, and the settings that govern it. */
class MatcherTest {
  private static final Sound AD = Sound.ad(1, 15);

  private static Air air(SpotterKind spotter) {
    return new Air(MatcherSettings.DEFAULT.withSpotter(spotter))
        .with("ad", AD)
        .with("other", Sound.ad(2, 10));
  }

  private static Air air(
      int lengthMillis, int intervalMillis, int window, int m, int n, SpotterKind spotter) {
    return new Air(
            new MatcherSettings(
                Duration.ofMillis(lengthMillis),
                Duration.ofMillis(intervalMillis),
                window,
                m,
                n,
                Duration.ofMillis(2500),
                spotter,
                spotter))
        .with("ad", AD);
  }

  private static double lag(Air air) {
    return Samples.toSeconds(air.only("ad", AD).trigger().sample()) - 5;
  }

  @ParameterizedTest
  @EnumSource
  void aWholeAdIsOneCompleteAiring(SpotterKind spotter) {
    Air air = air(spotter);
    Airing airing = air.only("ad", AD.louder(-9));

    assertThat(airing.complete()).isTrue();
    assertThat(Air.start(airing)).isCloseTo(5, within(0.02));
    assertThat(Air.airtime(airing)).isCloseTo(15, within(0.02));
    assertThat(airing.coverage()).isCloseTo(1, within(1e-6));
    assertThat(air.triggers)
        .singleElement()
        .extracting(Trigger::candidates)
        .isEqualTo(List.of("ad"));
    assertThat(air.cancelled).isEmpty();
    assertThat(air.announcedSeconds.get(0)).isLessThan(20.5);
  }

  @ParameterizedTest
  @EnumSource
  void aPartOfAnAdSaysWhichPart(SpotterKind spotter) {
    Air air = air(spotter);
    for (double[] part : new double[][] {{0, 6}, {6, 15}, {4, 11}}) {
      Airing airing = air.only("ad", AD.cut(part[0], part[1]));

      assertThat(airing.complete()).isFalse();
      assertThat(airing.heard().fromSeconds()).isCloseTo(part[0], within(0.3));
      assertThat(airing.heard().toSeconds()).isCloseTo(part[1], within(0.3));
      assertThat(Air.start(airing)).isCloseTo(5, within(0.3));
      assertThat(air.announcedSeconds.get(0)).isLessThan(5 + 15 - part[0] + 5);
    }
  }

  @ParameterizedTest
  @EnumSource
  void programmeAloneIsNothing(SpotterKind spotter) {
    assertThat(air(spotter).between(Sound.ad(3, 40), Sound.speech(4, 20))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.96, 0.99, 1.03})
  void anAdPlayedFastOrSlowIsCompleteWithItsTimeOnAir(double speed) {
    Airing airing = air(SpotterKind.AREA).only("ad", AD.faster(speed));

    assertThat(airing.complete()).isTrue();
    assertThat(airing.speed()).isCloseTo(speed, within(0.002));
    assertThat(Air.airtime(airing)).isCloseTo(15 / speed, within(0.03));
  }

  @Test
  void halfASecondCutFromTheEndIsIncomplete() {
    assertThat(air(SpotterKind.AREA).only("ad", AD.cut(0, 14.5)).complete()).isFalse();
  }

  @Test
  void talkOverAnAdLeavesItComplete() {
    assertThat(air(SpotterKind.AREA).only("ad", AD.plus(Sound.speech(77, 3))).complete()).isTrue();
  }

  @Test
  void anAdThatFillsTheWholeRecordingIsComplete() {
    assertThat(air(SpotterKind.AREA).play(AD, 0, 1600))
        .singleElement()
        .satisfies(
            airing -> {
              assertThat(airing.complete()).isTrue();
              assertThat(Air.airtime(airing)).isCloseTo(15, within(0.005));
            });
  }

  @Test
  void aSnippetTriggersAndIsCancelled() {
    Air air = air(SpotterKind.AREA);

    assertThat(air.between(AD.cut(0, 1.8))).isEmpty();
    assertThat(air.triggers).hasSize(1).isEqualTo(air.cancelled);
  }

  @Test
  void minAirtimeDecidesWhichPartsAreReported() {
    MatcherSettings usual = MatcherSettings.DEFAULT;
    Air strict =
        new Air(
                new MatcherSettings(
                    usual.segmentLength(),
                    usual.segmentInterval(),
                    5,
                    2,
                    5,
                    Duration.ofSeconds(20),
                    SpotterKind.AREA,
                    SpotterKind.AREA))
            .with("ad", AD);

    assertThat(air(SpotterKind.AREA).between(AD.cut(2, 6))).hasSize(1);
    assertThat(strict.between(AD.cut(2, 6))).isEmpty();
    assertThat(strict.between(AD)).hasSize(1);
  }

  @Test
  void lengthIntervalAndMSetTheTriggersLag() {
    double usual = lag(air(1000, 500, 5, 2, 5, SpotterKind.AREA));

    assertThat(usual).isBetween(1.0, 1.55);
    assertThat(lag(air(1000, 500, 5, 5, 5, SpotterKind.AREA)) - usual).isCloseTo(1.5, within(0.1));
    assertThat(lag(air(2000, 500, 5, 2, 5, SpotterKind.AREA)) - usual).isCloseTo(1, within(0.1));
    assertThat(lag(air(1000, 1000, 5, 4, 5, SpotterKind.AREA)))
        .isGreaterThan(lag(air(1000, 250, 5, 4, 5, SpotterKind.AREA)) + 1.4);
  }

  @Test
  void nSetsHowFarApartTheSpotsMayLie() {
    // Two seconds in every four are lost, so at most 5 of any 6 segments are hit.
    Sound patchy =
        Sound.join(
            IntStream.range(0, 7)
                .mapToObj(i -> i % 2 == 0 ? AD.cut(2 * i, 2 * i + 2) : Sound.silence(2))
                .toList());

    assertThat(air(1000, 500, 5, 6, 6, SpotterKind.AREA).between(patchy)).isEmpty();
    assertThat(air(1000, 500, 5, 6, 12, SpotterKind.AREA).between(patchy)).hasSize(1);
  }

  @Test
  void theWindowSetsHowLongAPausedAdIsWaitedFor() {
    Sound[] paused = {AD.cut(0, 10), Air.talk(9), AD.cut(10, 15)};

    assertThat(air(1000, 500, 5, 2, 5, SpotterKind.AREA).only("ad", paused).heard().toSeconds())
        .isCloseTo(10, within(0.2));
    assertThat(air(1000, 500, 12, 2, 5, SpotterKind.AREA).only("ad", paused).heard().toSeconds())
        .isCloseTo(15, within(0.2));
  }

  @Test
  void theIdleWindowOfMfccFindsOnlyTheSegmentsThatItHolds() {
    Sound longAd = Sound.ad(5, 40);

    assertThat(
            air(1000, 500, 5, 2, 5, SpotterKind.MFCC)
                .with("long", longAd)
                .between(longAd.cut(24, 32)))
        .isEmpty();
    assertThat(
            air(1000, 500, 25, 2, 5, SpotterKind.MFCC)
                .with("long", longAd)
                .between(longAd.cut(24, 32)))
        .hasSize(1);
  }

  @Test
  void theEndOfALaterAiringIsNoRepeatOfTheOneJustBeforeAudioWasLost() {
    Air air = air(SpotterKind.AREA);
    Matcher matcher = new Matcher(air.catalog(), Profile.LINE, 0, air);
    short[] before = Air.talk(3).then(AD, Air.talk(1)).toSamples();
    short[] after = AD.cut(11, 15).then(Air.song(5)).toSamples();

    matcher.accept(before, before.length);
    matcher.skip(Samples.ofSeconds(100));
    matcher.accept(after, after.length);
    matcher.conclude();

    assertThat(air.airings)
        .extracting(airing -> Math.round(Air.start(airing)))
        .containsExactly(3L, 119L);
  }

  @Test
  void anAiringUnderWayFinishesAfterItsTemplateIsRemoved() {
    Air air = air(SpotterKind.AREA);
    Matcher matcher = new Matcher(air.catalog(), Profile.LINE, 0, air);
    short[] head = Air.talk(3).then(AD.cut(0, 7)).toSamples();
    short[] rest = AD.cut(7, 15).then(AD, Air.talk(3)).toSamples();

    matcher.accept(head, head.length);
    matcher.use(new Air().catalog());
    matcher.accept(rest, rest.length);

    assertThat(air.airings).singleElement().extracting(Airing::complete).isEqualTo(true);
  }

  @Test
  void aTemplateOutOfItsFlightIsNotMistakenForItsSibling() {
    Air air = new Air().with("expired", AD).with("current", AD.cut(0, 12).then(Sound.ad(6, 3)));
    List<Object> reported = new ArrayList<>();
    Matcher matcher =
        new Matcher(
            air.catalog(),
            Profile.LINE,
            0,
            new MatchListener() {
              @Override
              public boolean isInFlight(Template template, long sample) {
                return template.id().equals("current");
              }

              @Override
              public void aired(Airing airing) {
                reported.add(airing.template().id() + "@" + Math.round(Air.start(airing)));
              }
            });
    short[] audio = AD.then(Air.talk(5), AD.cut(0, 12), Sound.ad(6, 3), Air.talk(5)).toSamples();

    matcher.accept(audio, audio.length);

    assertThat(reported).containsExactly("expired@0", "current@20");
  }

  @Test
  void whatIsPlainlyHeardIsSureEnoughToNeedNoReview() {
    Air air = air(SpotterKind.AREA);

    assertThat(air.only("ad", AD).confidence()).isBetween(0.97, 1.0);
    assertThat(air.only("ad", AD.cut(3, 9)).confidence()).isBetween(0.9, 1.0);
  }

  @ParameterizedTest
  @EnumSource(names = "MFCC", mode = EnumSource.Mode.EXCLUDE)
  void musicIsFoundUnderSpeech(SpotterKind spotter) {
    Sound piece = Sound.music(8, 25);
    Air air =
        new Air(MatcherSettings.DEFAULT.withSpotter(spotter))
            .with("piece", piece, TemplateKind.MUSIC);

    Airing airing = air.only("piece", piece.louder(-9).plus(Sound.speech(78, 25)));

    assertThat(airing.complete()).isTrue();
    assertThat(Air.start(airing)).isCloseTo(5, within(0.05));
  }
}
