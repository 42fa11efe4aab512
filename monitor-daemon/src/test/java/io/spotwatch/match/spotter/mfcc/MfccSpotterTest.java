package io.spotwatch.match.spotter.mfcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.engine.Spotters;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.support.Studio;
import java.util.List;
import org.junit.jupiter.api.Test;

class MfccSpotterTest {
  private static final int STEPS = 25;
  private static final Fingerprint ANY =
      Spotters.fingerprint(SpotterKind.MFCC, Studio.COFFEE.toSamples(), TemplateKind.SPOT);

  /** Whether a segment is hit when only some of its steps have sound, and those agree this well. */
  private static boolean isHit(int soundingSteps, float cosine) {
    float cells = soundingSteps * MfccFingerprint.CELLS_PER_STEP;
    MatchScore score = new MatchScore();
    score.add(cosine * cells, cells, 0, 0);
    return new MfccSpotter().isHit(ANY, 0, STEPS, score);
  }

  @Test
  void aWeakMatchIsEnoughForAFullSegmentButNotForOneThatIsMostlySilent() {
    assertThat(List.of(isHit(25, 0.4f), isHit(21, 0.4f), isHit(8, 0.4f)))
        .containsExactly(true, true, false);
    assertThat(isHit(8, 0.9f)).as("a strong match of little sound").isTrue();
    assertThat(isHit(25, 0.3f)).as("chance").isFalse();
  }
}
