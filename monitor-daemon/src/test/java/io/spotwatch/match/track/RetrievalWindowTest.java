package io.spotwatch.match.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.spotter.area.AreaSpotter;
import io.spotwatch.support.Studio;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A window that opens in the middle of an ad, which airs from 3 s on. */
class RetrievalWindowTest {
  private static final Template AD = Studio.template("tyres", Studio.TYRES.toSamples());

  private static Optional<Track> follow(Sound aired, double templateSeconds, double streamSeconds) {
    AreaHistory history = new AreaHistory();
    Spectrum.analyse(Studio.talk(3).then(aired, Studio.song(8)).toSamples(), 0, history.sink());
    return RetrievalWindow.follow(
        new AreaSpotter(history),
        AD,
        AreaFingerprint.UNALTERED,
        Steps.of(templateSeconds),
        Math.round(Steps.frames(streamSeconds)),
        MatcherSettings.DEFAULT);
  }

  @Test
  void itFindsBothEndsAndCorrectsAnOpeningThatIsAFrameOff() {
    Track track = follow(Studio.TYRES, 6, 9.02).orElseThrow();

    assertThat(track.originFrame()).isCloseTo(Steps.frames(3.0), within(0.5));
    assertThat(track.framesPerStep()).isEqualTo(Steps.FRAMES_PER_STEP);
    assertThat(List.of(track.firstStep(), track.lastStep())).containsExactly(0, AD.steps());
    assertThat(track.hasQuorum()).isTrue();
  }

  @Test
  void itLearnsTheSpeedOfAnAdThatIsPlayedFast() {
    Track track = follow(Studio.TYRES.faster(1.02), 6, 3 + 6 / 1.02).orElseThrow();

    assertThat(Steps.FRAMES_PER_STEP / track.framesPerStep()).isCloseTo(1.02, within(0.003));
  }

  @Test
  void itEndsWhereTheAdWasCutOff() {
    Track track = follow(Studio.TYRES.cut(0, 7), 4, 7).orElseThrow();

    assertThat(track.lastStep() / Steps.PER_SECOND).isCloseTo(7.25, within(0.8));
  }

  @Test
  void otherAudioGivesNoTrack() {
    assertThat(follow(Sound.ad(9, 12), 6, 9)).isEmpty();
  }
}
