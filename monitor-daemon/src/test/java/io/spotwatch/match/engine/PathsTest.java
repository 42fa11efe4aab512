package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Profile;
import io.spotwatch.support.TransmissionPath;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** Evidence is weighed by what the path carries, on both profiles. */
class PathsTest {
  private static final Sound MUSIC = Sound.music(30, 25);

  /** A small loudspeaker across a room full of talk. */
  private static Sound overheard(Sound sound) {
    Sound babble = Sound.silence(sound.seconds());
    for (int talker = 0; talker < 6; talker++) {
      babble = babble.plus(Sound.speech(40 + talker, sound.seconds()).louder(-1));
    }
    return new TransmissionPath(500, 6000, 0, 1500, 6, 0.004, 0.5, 0, -6).carry(sound.plus(babble));
  }

  private static Air library() {
    Air air = new Air().with("music", MUSIC);
    IntStream.range(0, 6).forEach(i -> air.with("other" + i, Sound.ad(31 + i, 10)));
    return air;
  }

  @Property(tries = 25, seed = "1", shrinking = ShrinkingMode.OFF)
  void anyPathThatKeepsTheMiddleCarriesAnAdButNotItsLookalike(@ForAll long seed) {
    Sound bed = Sound.music(seed, 8).louder(-8);
    Sound ad = Sound.speech(seed, 8).plus(bed);
    Sound lookalike = Sound.speech(new Random(seed).nextLong(), 8).plus(bed);
    Sound broadcast = Air.talk(3).then(ad, lookalike, ad.cut(0, 5), Air.song(3));

    List<Airing> airings =
        new Air().with("ad", ad).play(TransmissionPath.random(seed).carry(broadcast), 0, 1600);

    assertThat(airings).extracting(Airing::complete).containsExactly(true, false);
    assertThat(Air.start(airings.get(0))).isCloseTo(3, within(0.05));
    // A room goes on ringing after the cut.
    assertThat(Air.airtime(airings.get(1))).isBetween(4.7, 5.5);
  }

  @Test
  void aBassyVoiceIsFoundOnAPathWithNoBass() {
    Sound ad =
        new TransmissionPath(30, 7000, -3, 200, 15, 0, 0, -120, -120).carry(Sound.speech(20, 12));
    Sound broadcast = Air.talk(3).then(ad, Air.song(3));

    for (TransmissionPath path :
        List.of(TransmissionPath.band(300, 3400), TransmissionPath.band(600, 2000))) {
      assertThat(new Air().with("ad", ad).play(path.carry(broadcast), 0, 1600))
          .extracting(Airing::complete)
          .containsExactly(true);
    }
  }

  @Test
  void airAddsUpWhatIsTooFaintForLine() {
    Sound clip = overheard(MUSIC.cut(8, 18).louder(-3));

    assertThat(library().play(clip, 0, 1600)).isEmpty();
    assertThat(library().on(Profile.AIR).play(clip, 0, 1600))
        .singleElement()
        .satisfies(
            airing -> assertThat(airing.template().id()).isEqualTo("music"),
            airing ->
                assertThat(airing.heard().fromSeconds() - Air.start(airing))
                    .isCloseTo(8, within(0.05)));
  }

  @Test
  void airFindsAWholeAiringInAStreamAndNothingInTheRest() {
    Sound stream = overheard(Sound.music(50, 20).then(MUSIC, Sound.ad(51, 20)));

    assertThat(library().on(Profile.AIR).play(stream, 0, 1600))
        .extracting(airing -> airing.template().id(), Airing::complete)
        .containsExactly(tuple("music", true));
  }

  @Test
  void airFindsNothingInClipsOfOtherMusic() {
    Air air = library().on(Profile.AIR);
    for (int seed = 60; seed < 66; seed++) {
      assertThat(air.play(overheard(Sound.music(seed, 10)), 0, 1600)).isEmpty();
    }
  }
}
