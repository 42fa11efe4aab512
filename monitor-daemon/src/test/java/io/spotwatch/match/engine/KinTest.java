package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import io.spotwatch.support.TransmissionPath;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An ad beside its copies, its other cuts and its own music. */
class KinTest {
  private static final Sound VOICE = Sound.speech(110, 16);
  private static final Sound SONG = Sound.music(110, 30);
  private static final Sound AD =
      Sound.silence(2).then(VOICE, Sound.silence(2)).plus(SONG.cut(5, 25).louder(-8));

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.007, 0.013, 0.069})
  void copiesAreNamedTogetherWhereverTheFramesFall(double delaySeconds) {
    Sound copy = Sound.silence(delaySeconds).then(TransmissionPath.band(30, 3800).carry(AD));
    Air air = new Air().with("a", AD).with("b", copy);

    for (Sound aired : List.of(AD, copy, Air.talk(0.005).then(AD))) {
      Airing airing = air.only("a", aired);
      assertThat(airing.alternatives()).containsExactly("b");
      assertThat(airing.confidence()).isBetween(0.45, 0.5);
    }
  }

  @Test
  void anotherWordBedOrLengthMakesAVersionAndNoTwin() {
    Sound dry = Sound.silence(2).then(VOICE, Sound.silence(2));
    Sound reworded =
        dry.cut(0, 9)
            .then(Sound.speech(111, 0.8), dry.cut(9.8, 20))
            .plus(SONG.cut(5, 25).louder(-8));
    Catalog catalog =
        new Air()
            .with("ad", AD)
            .with("louder", AD.louder(3))
            .with("dry", dry)
            .with("reworded", reworded)
            .with("shorter", AD.cut(0, 19))
            .catalog();

    assertThat(catalog.twinsOf(catalog.templates().get(0)))
        .extracting(Template::id)
        .containsExactly("louder");
  }

  @Test
  void anUnknownCutWithItsScenesInAnotherOrderIsOneAiring() {
    Sound ad = Sound.ad(112, 25);
    Sound other = Sound.ad(113, 25);

    Airing airing =
        new Air()
            .with("ad", ad)
            .only(
                "ad",
                other.cut(0, 9),
                ad.cut(9.5, 14),
                ad.cut(4.7, 9.5),
                other.cut(9, 22),
                ad.cut(14, 25),
                other.cut(22, 25));

    assertThat(airing.complete()).isFalse();
  }

  @Test
  void aLongUnknownAdWithTheScenesOfAKnownCutFarApartIsOneAiring() {
    Sound cut = Sound.ad(116, 15);

    assertThat(new Air().with("cut", cut).between(cut.cut(0, 8), Sound.ad(117, 40), cut.cut(8, 15)))
        .hasSize(1);
  }

  @Test
  void aPartOfASiblingThatPlaysTheirSharedWordsAgainIsAnotherAiring() {
    Sound shared = Sound.ad(118, 6);
    Sound first = Sound.ad(119, 6).then(shared, Sound.ad(120, 6));
    Sound second = Sound.ad(121, 3).then(shared, Sound.ad(122, 9));

    assertThat(
            new Air()
                .with("first", first)
                .with("second", second)
                .between(first.cut(2, 12), Sound.ad(123, 20), second.cut(7, 18)))
        .extracting(airing -> airing.template().id())
        .containsExactly("first", "second");
  }

  @Test
  void itsSongAndOtherWordsOnItsBedAreNoAiringButATagOverItsCloseLeavesItWhole() {
    Air air = new Air().with("ad", AD);
    Sound otherWords = Sound.silence(2).then(Sound.speech(114, 16), Sound.silence(2));

    assertThat(air.between(SONG)).isEmpty();
    assertThat(air.between(otherWords.plus(SONG.cut(5, 25).louder(-8)))).isEmpty();
    assertThat(air.only("ad", AD.plus(Sound.silence(18).then(Sound.speech(115, 2)))).complete())
        .isTrue();
  }
}
