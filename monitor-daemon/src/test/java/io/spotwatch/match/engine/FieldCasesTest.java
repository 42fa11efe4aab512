package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Trigger;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The faults that users of other monitoring tools report. */
class FieldCasesTest {
  private static final Sound BED = Sound.music(100, 20).louder(-8);
  private static final Sound VOICE = Sound.speech(100, 20);
  private static final Sound AD = VOICE.plus(BED);

  /** The ad with other words over the same music, for two seconds. */
  private static Sound version(int number, double at) {
    return VOICE.cut(0, at).then(Sound.speech(200 + number, 2), VOICE.cut(at + 2, 20)).plus(BED);
  }

  private static Air versions(double at) {
    Air air = new Air();
    IntStream.range(0, 5).forEach(number -> air.with("v" + number, version(number, at)));
    return air;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 9, 18})
  void ofFiveVersionsOnlyTheOneThatAiredIsReported(double at) {
    Air air = versions(at);
    for (int number = 0; number < 5; number++) {
      Airing airing = air.only("v" + number, version(number, at));

      assertThat(airing.complete()).isTrue();
      assertThat(airing.alternatives()).isEmpty();
      assertThat(air.triggers).hasSize(1);
    }
  }

  @Test
  void audioThatAllVersionsShareIsOneAiringWithAlternatives() {
    Airing airing = versions(18).only("v0", AD.cut(0, 12));

    assertThat(airing.alternatives()).containsExactly("v1", "v2", "v3", "v4");
    assertThat(airing.confidence()).isLessThanOrEqualTo(0.2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 9, 18})
  void aSixthVersionIsNeverComplete(double at) {
    Air air = versions(at);
    for (int number = 5; number < 9; number++) {
      assertThat(air.between(version(number, at)))
          .singleElement()
          .extracting(Airing::complete)
          .isEqualTo(false);
    }
  }

  @Test
  void oneBedUnderFourLanguagesReportsTheLanguageAndNeverTheBed() {
    Air air = new Air();
    List<Sound> languages =
        IntStream.range(0, 5).mapToObj(i -> Sound.speech(300 + i, 20).plus(BED)).toList();
    IntStream.range(0, 4).forEach(i -> air.with("language" + i, languages.get(i)));

    for (int i = 0; i < 4; i++) {
      assertThat(air.only("language" + i, languages.get(i)).complete()).isTrue();
    }
    assertThat(air.between(BED.louder(8))).isEmpty();
    assertThat(air.between(languages.get(4))).isEmpty();
  }

  @Test
  void aBedAloneIsNothingEvenIfTheAdOpensWithoutAVoice() {
    Sound ad = Sound.silence(4).then(VOICE.cut(4, 20)).plus(BED);

    assertThat(new Air().with("ad", ad).between(BED)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAdAndItsCutDownEachReportThemselves(boolean spliced) {
    Sound thirty = Sound.ad(400, 30);
    Sound fifteen = spliced ? thirty.cut(0, 8).then(thirty.cut(23, 30)) : thirty.cut(0, 15);
    Air air = new Air().with("thirty", thirty).with("fifteen", fifteen);

    assertThat(air.only("thirty", thirty).complete()).isTrue();
    assertThat(air.only("fifteen", fifteen))
        .satisfies(
            airing -> assertThat(airing.complete()).isTrue(),
            airing -> assertThat(airing.alternatives()).isEmpty());
    Airing stopped = air.only("thirty", thirty.cut(0, 20));
    assertThat(stopped.complete()).isFalse();
    assertThat(Air.airtime(stopped)).isCloseTo(20, within(0.15));
  }

  @ParameterizedTest
  @CsvSource({"2, 0", "3, 0", "2, 0.2", "3, 0.2", "2, 2", "3, 2"})
  void repeatsAreCountedExactly(int times, double pause) {
    Sound ad = Sound.ad(500, 6);

    List<Airing> airings =
        new Air()
            .with("ad", ad)
            .between(Sound.join(Collections.nCopies(times, ad.then(Sound.silence(pause)))));

    assertThat(airings)
        .hasSize(times)
        .allMatch(Airing::complete)
        .allMatch(airing -> Air.airtime(airing) <= 6.0001);
    assertThat(airings).extracting(Airing::trigger).doesNotHaveDuplicates();
  }

  @Test
  void aMasterAiredWithoutItsShortSilencesIsCompleteAndSoAreItsNeighbours() {
    Sound sound = Sound.ad(600, 8);
    Air air =
        new Air()
            .with("before", Sound.ad(601, 5))
            .with("master", Sound.silence(1.2).then(sound, Sound.silence(1.2)))
            .with("after", Sound.ad(602, 5));

    List<Airing> airings = air.between(Sound.ad(601, 5), sound, Sound.ad(602, 5));

    assertThat(airings)
        .extracting(airing -> airing.template().id(), Airing::complete)
        .containsExactly(tuple("before", true), tuple("master", true), tuple("after", true));
    assertThat(Air.airtime(airings.get(1))).isCloseTo(8, within(0.03));
    assertThat(Samples.toSeconds(airings.get(1).nominalStartSample())).isCloseTo(8.8, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void anAdMadeOfOneLoopIsFoundAtItsStart(int times) {
    Sound ad = Sound.join(Collections.nCopies(8, Sound.ad(700, 2)));

    List<Airing> airings =
        new Air().with("loop", ad).between(Sound.join(Collections.nCopies(times, ad)));

    assertThat(airings).hasSize(times).allMatch(Airing::complete);
    assertThat(Air.start(airings.get(0))).isCloseTo(5, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.9})
  void anAdWithItsPausesShortenedOrLengthenedIsOneAiring(double airedPause) {
    Function<Double, Sound> withPauses =
        pause ->
            Sound.join(
                IntStream.range(0, 6)
                    .mapToObj(
                        i -> Sound.speech(800 + i, 2.7).then(Sound.silence(i < 5 ? pause : 0)))
                    .toList());

    Airing airing =
        new Air().with("ad", withPauses.apply(0.6)).only("ad", withPauses.apply(airedPause));

    assertThat(airing.complete()).isTrue();
    assertThat(Air.airtime(airing)).isCloseTo(6 * 2.7 + 5 * airedPause, within(0.1));
  }

  @Test
  void silenceOrToneInsideAnAdLeavesOneCompleteAiring() {
    for (Sound inside : List.of(Sound.silence(4), Air.tone(4))) {
      Sound ad = AD.cut(0, 5).then(inside, AD.cut(5, 10));

      assertThat(new Air().with("ad", ad).only("ad", ad).complete()).isTrue();
    }
  }

  @Test
  void aDropoutIsAGapInOneAiringWhetherItIsSilentOrSplicedOut() {
    for (double silence : new double[] {2, 0}) {
      Airing airing =
          new Air().with("ad", AD).only("ad", AD.cut(0, 9), Sound.silence(silence), AD.cut(11, 20));

      assertThat(airing.complete()).isFalse();
      assertThat(airing.gaps()).hasSize(1);
      assertThat(airing.gaps().get(0).fromSeconds()).isCloseTo(9, within(0.2));
      assertThat(airing.gaps().get(0).toSeconds()).isCloseTo(11, within(0.2));
      assertThat(airing.coverage()).isCloseTo(0.9, within(0.02));
    }
  }

  @Test
  void adsThatHoldSilenceOrABeepDoNotMatchDeadAirHumOrTone() {
    Air air =
        new Air()
            .with("pause", AD.cut(0, 3).then(Sound.silence(4), AD.cut(3, 6)))
            .with("beep", Air.tone(3).then(AD.cut(6, 9), Air.tone(4)));
    Sound hum = Sound.of(15, time -> 0.1 * Math.signum(Math.sin(2 * Math.PI * 50 * time)));
    Sound lineUp =
        Sound.silence(15)
            .then(
                Air.noise(15, -90),
                hum,
                Sound.silence(2),
                Air.tone(3),
                Sound.silence(3),
                Air.tone(4),
                Sound.silence(3),
                Air.tone(15));

    assertThat(air.play(lineUp, 0, 1600)).isEmpty();
    assertThat(air.triggers).isEmpty();
  }

  @Test
  void aStingIsFoundWhenWholeAndNotInAnHourOfProgramme() {
    Sound sting = Sound.music(900, 1);
    Air air = new Air().with("sting", sting).with("word", Sound.speech(901, 0.8));

    assertThat(air.only("sting", sting).complete()).isTrue();
    assertThat(air.only("word", Sound.speech(901, 0.8)).complete()).isTrue();
    assertThat(air.between(sting.cut(0, 0.5))).isEmpty();
    Sound programme =
        Sound.join(
            IntStream.range(0, 120)
                .parallel()
                .mapToObj(i -> i % 4 == 0 ? Sound.speech(1000 + i, 30) : Sound.music(1000 + i, 30))
                .toList());
    assertThat(air.play(programme, 0, 16_000)).isEmpty();
  }

  @Test
  void aSonicLogoThatSeveralAdsShareIsNoAiringOfAny() {
    Sound logo = Sound.music(950, 3.5);
    Air air =
        new Air().with("a", Sound.ad(951, 8).then(logo)).with("b", Sound.ad(952, 8).then(logo));

    assertThat(air.between(Sound.ad(953, 8), logo)).isEmpty();
    assertThat(air.only("b", Sound.ad(952, 8), logo).complete()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {2.2, 2.3, 2.4, 2.5, 2.6})
  void aShortLogoIsNoAiringWhereAMomentBeforeItFitsOneAd(double logoSeconds) {
    Sound logo = Sound.music(950, logoSeconds);
    Sound moment = Sound.music(954, 0.2);
    Air air =
        new Air()
            .with("a", Sound.ad(951, 8).then(logo))
            .with("b", Sound.ad(952, 8).then(moment, logo));

    assertThat(air.between(Sound.ad(953, 8), moment, logo)).isEmpty();
  }

  @Test
  void theSameAudioUnderTwoIdsIsOneAiring() {
    assertThat(
            new Air()
                .with("first", AD)
                .with("second", AD.louder(-6))
                .only("first", AD)
                .alternatives())
        .containsExactly("second");
  }

  @Property(tries = 12, seed = "1")
  void theVerdictDependsOnNeitherSampleOffsetNorChunkSize(
      @ForAll @IntRange(max = 1023) int offset,
      @ForAll @IntRange(min = 1, max = 50_000) int chunk) {
    Air air = versions(9);
    Sound audio = Air.talk(3 + offset / 16_000.0).then(version(3, 9), Air.song(2));

    List<Airing> airings = air.play(audio, 0, chunk);

    assertThat(airings)
        .extracting(airing -> airing.template().id(), Airing::complete)
        .containsExactly(tuple("v3", true));
    assertThat(airings.get(0).startSample()).isCloseTo(48_000L + offset, within(80L));
    List<Trigger> triggers = List.copyOf(air.triggers);
    assertThat(air.play(audio, 0, 777)).isEqualTo(airings);
    assertThat(air.triggers).isEqualTo(triggers);
  }

  @Test
  void hundredsOfVersionsOfOneAdOpenNoMoreWindowsThanTheCap() {
    Air air = new Air();
    Sound body = Sound.ad(30, 3);
    IntStream.range(0, 440)
        .forEach(version -> air.with("v" + version, body.louder(-version / 100.0)));
    int[] mostWindows = {0};
    Matcher matcher = new Matcher(air.catalog(), Profile.LINE, 0, airing -> {});
    short[] samples = Air.talk(1).then(body.cut(0, 2)).toSamples();

    for (int at = 0; at < samples.length; at += 320) {
      matcher.accept(Arrays.copyOfRange(samples, at, at + 320), 320);
      mostWindows[0] = Math.max(mostWindows[0], matcher.openWindows());
    }

    assertThat(mostWindows[0]).isEqualTo(128);
  }
}
