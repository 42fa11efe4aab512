package io.spotwatch.match.decide;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Template;
import io.spotwatch.match.track.Track;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class TrackCellsTest {
  private static final Sound AD = Sound.ad(1, 6);
  private static final Template TEMPLATE = Scene.template("ad", AD);

  @Test
  void onlyStepsThatLieInTheStreamAreCompared() {
    Scene scene = new Scene(AD.cut(2, 5));

    TrackCells cells = new TrackCells(scene.track(TEMPLATE, -2), scene.history);

    assertThat(cells.from()).isEqualTo(50);
    assertThat(cells.to()).isBetween(123, 126);
  }

  @Test
  void aChanceSpotOffTheLineAtTheBeginningDoesNotHideTheRest() {
    Scene scene = new Scene(AD);
    Track track = scene.track(TEMPLATE, 0);
    Arrays.fill(track.slips(), 0, 20, (byte) 4);

    TrackCells cells = new TrackCells(track, scene.history);

    assertThat(cells.roughSigmas()).isGreaterThan(30);
    assertThat(cells.pitch()).isEqualTo(AreaFingerprint.UNALTERED);
  }
}
