package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Airing;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ads whose music airs without them, or with other words, and ads that are mixed in two ways. */
class BedsAndMixesTest {
  private static Sound voiceAt(double from, double to, long seed) {
    return Sound.silence(from).then(Sound.speech(seed, to - from), Sound.silence(30 - to));
  }

  @ParameterizedTest
  @CsvSource({"22, 30", "0, 8", "11, 19"})
  void theSongUnderAnAdIsNoAiring(double voiceFrom, double voiceTo) {
    Sound song = Sound.music(10, 30);
    Sound ducked =
        song.cut(0, voiceFrom).then(song.cut(voiceFrom, voiceTo).louder(-9), song.cut(voiceTo, 30));
    Sound ad = ducked.plus(voiceAt(voiceFrom, voiceTo, 10));
    Air air = new Air().with("ad", ad);

    assertThat(air.between(song)).isEmpty();
    assertThat(air.only("ad", ad).complete()).isTrue();
  }

  @Test
  void anAdWhoseClosingWordsAreLeftOutIsIncomplete() {
    Sound bed = Sound.music(11, 30).louder(-9);
    Sound voice = Sound.speech(11, 30);

    Airing airing = new Air().with("ad", bed.plus(voice)).only("ad", bed.plus(voice.cut(0, 25)));

    assertThat(airing.complete()).isFalse();
    assertThat(Air.airtime(airing)).isCloseTo(25, within(0.5));
  }

  @ParameterizedTest
  @ValueSource(longs = {12, 13, 14})
  void aLocalTagOverTheBedLeftForItKeepsTheAiringComplete(long seed) {
    Sound master = Sound.music(seed, 30).louder(-9).plus(voiceAt(0, 25, seed));

    assertThat(
            new Air()
                .with("ad", master)
                .only("ad", master.plus(voiceAt(25, 30, seed + 50)))
                .complete())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {-12, -22})
  void otherSpeechInPlaceOfAQuietPassageIsAGap(double bedDb) {
    Sound ad = Sound.music(15, 30).louder(bedDb).plus(voiceAt(0, 14, 15)).plus(voiceAt(16, 30, 16));

    Airing airing =
        new Air().with("ad", ad).only("ad", ad.cut(0, 14), Sound.speech(17, 2), ad.cut(16, 30));

    assertThat(airing.complete()).isFalse();
    assertThat(airing.gaps())
        .singleElement()
        .satisfies(gap -> assertThat(gap.seconds()).isCloseTo(2, within(0.3)));
  }

  @Test
  void aProducedSpotAndItsDryReadAreToldApartUnlessNoiseHidesTheBed() {
    Sound dry = Sound.speech(18, 10);
    Sound produced = dry.plus(Sound.music(18, 10).louder(-24));
    Air air = new Air().with("dry", dry).with("produced", produced);

    assertThat(air.only("produced", produced).alternatives()).isEmpty();
    assertThat(air.only("dry", dry).alternatives()).isEmpty();
    assertThat(air.between(produced.plus(Air.noise(10, -24))))
        .singleElement()
        .satisfies(airing -> assertThat(airing.alternatives()).hasSize(1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.4, 1.2})
  void aTrimmedSilentTailEndsWhereTheNextAdBegins(double kept) {
    Sound sound = Sound.ad(19, 10);
    Sound next = Sound.ad(20, 8);
    Air air = new Air().with("first", sound.then(Sound.silence(1.4))).with("next", next);

    List<Airing> airings = air.between(sound, Sound.silence(kept), next);

    assertThat(airings).hasSize(2).allMatch(Airing::complete);
    assertThat(Air.airtime(airings.get(0))).isCloseTo(10 + kept, within(0.03));
    assertThat(airings.get(0).endSample()).isLessThanOrEqualTo(airings.get(1).startSample());
    assertThat(Air.start(airings.get(1))).isCloseTo(15 + kept, within(0.03));
  }

  @Test
  void aRemixWithShorterPausesIsOneAiringTimedFromItsFirstSound() {
    BiFunction<Double, Double, Sound> mix =
        (lead, pause) -> {
          Sound voice =
              Sound.silence(lead)
                  .then(
                      IntStream.range(0, 7)
                          .mapToObj(i -> Sound.speech(21 + i, 3.2).then(Sound.silence(pause)))
                          .toArray(Sound[]::new));
          return voice.plus(Sound.music(21, 30).louder(-10));
        };

    Airing airing = new Air().with("ad", mix.apply(2.5, 0.7)).only("ad", mix.apply(0.5, 0.35));

    assertThat(Air.start(airing)).isCloseTo(5, within(0.1));
  }
}
