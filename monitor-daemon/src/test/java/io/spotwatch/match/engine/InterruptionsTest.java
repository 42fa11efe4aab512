package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Airing;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However an ad is interrupted, it is billed once for each time that it was started. */
class InterruptionsTest {
  private static final Sound AD = Sound.ad(1, 30);

  private final Air air = new Air().with("ad", AD);

  private static void assertHasOneGap(Airing airing, double from, double to) {
    assertThat(airing.complete()).isFalse();
    assertThat(Air.start(airing)).isCloseTo(5, within(0.02));
    assertThat(Air.airtime(airing)).isCloseTo(30, within(0.04));
    assertThat(airing.gaps()).hasSize(1);
    assertThat(airing.gaps().get(0).fromSeconds()).isCloseTo(from, within(0.15));
    assertThat(airing.gaps().get(0).toSeconds()).isCloseTo(to, within(0.15));
  }

  @ParameterizedTest
  @CsvSource({"10, 14", "3, 27", "20, 28.5", "1.5, 12"})
  void anAdThatResumesInStepAfterAHoleIsOneAiringWithAGap(double from, double to) {
    assertHasOneGap(
        air.only("ad", AD.cut(0, from), Sound.silence(to - from), AD.cut(to, 30)), from, to);
  }

  @ParameterizedTest
  @EnumSource
  void aDonutWithANewMiddleIsOneAiringWithEverySpotter(SpotterKind spotter) {
    Air air = new Air(MatcherSettings.DEFAULT.withSpotter(spotter)).with("ad", AD);

    assertHasOneGap(air.only("ad", AD.cut(0, 8), Sound.speech(2, 14), AD.cut(22, 30)), 8, 22);
    assertThat(air.triggers).hasSize(1);
  }

  @Test
  void aKnownAdInsideTheHoleIsReportedToo() {
    Sound insert = Sound.ad(3, 10);

    List<Airing> airings = air.with("insert", insert).between(AD.cut(0, 8), insert, AD.cut(18, 30));

    assertThat(airings)
        .extracting(airing -> airing.template().id())
        .containsExactly("insert", "ad");
    assertThat(airings.get(0).complete()).isTrue();
    assertHasOneGap(airings.get(1), 8, 18);
  }

  @ParameterizedTest
  @CsvSource({"14, 1", "14, 0.3", "20, 6", "29.5, 1.5", "2.5, 1"})
  void aStutterIsOneAiring(double at, double repeated) {
    Airing airing = air.only("ad", AD.cut(0, at), AD.cut(at - repeated, 30));

    assertThat(airing.complete()).isTrue();
    assertThat(Air.airtime(airing)).isCloseTo(30 + repeated, within(0.05));
  }

  @Test
  void aStreamThatRepeatsTheEndOfAnAdHasAiredItOnce() {
    assertThat(air.only("ad", AD, Air.talk(1), AD.cut(26, 30)).complete()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"14, 0.5", "14, 5", "27, 20", "2, 8"})
  void aStallIsOneAiring(double at, double stall) {
    Airing airing = air.only("ad", AD.cut(0, at), Sound.silence(stall), AD.cut(at, 30));

    assertThat(airing.complete()).isTrue();
    assertThat(Air.airtime(airing)).isCloseTo(30 + stall, within(0.05));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 2})
  void anAdStoppedAndPlayedAgainFromTheTopIsTwo(double pause) {
    List<Airing> airings = air.between(AD.cut(0, 8), Sound.silence(pause), AD);

    assertThat(airings)
        .extracting(
            airing -> Math.round(Air.start(airing)),
            airing -> Math.round(Air.airtime(airing)),
            Airing::complete)
        .containsExactlyInAnyOrder(tuple(5L, 8L, false), tuple(13 + (long) pause, 30L, true));
    assertThat(airings).extracting(Airing::trigger).doesNotHaveDuplicates();
  }

  @Test
  void aPauseInTheStreamDoesNotConcludeAnAdThatMayYetGoOn() {
    Matcher matcher = new Matcher(air.catalog(), Profile.LINE, 0, air);
    short[] before = Air.talk(5).then(AD.cut(0, 8), Sound.speech(2, 7)).toSamples();
    short[] after = Sound.speech(3, 7).then(AD.cut(22, 30), Air.song(2)).toSamples();

    matcher.accept(before, before.length);
    matcher.concludeEnded();
    matcher.accept(after, after.length);

    assertThat(air.airings).singleElement().satisfies(airing -> assertHasOneGap(airing, 8, 22));
  }

  @Test
  void aCutOffAdIsAnnouncedSoonAfterItWouldHaveEndedAndHoldsUpNoOther() {
    Sound next = Sound.ad(3, 6);

    air.with("next", next).between(AD.cut(0, 8), next, Air.talk(25));

    assertThat(air.airings)
        .extracting(airing -> airing.template().id())
        .containsExactly("next", "ad");
    assertThat(air.announcedSeconds.get(0)).isLessThan(19.5);
    assertThat(air.announcedSeconds.get(1)).isBetween(35.0, 40.0);
  }
}
