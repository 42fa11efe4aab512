package io.spotwatch.match.spotter.mfcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.spotter.Fingerprint;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.support.Studio;
import java.util.List;
import org.junit.jupiter.api.Test;

class MfccSpotterTest {
  private static final int STEPS = 25;
  private static final Fingerprint ANY =
      SpotterKind.MFCC.fingerprint(Studio.COFFEE.toSamples(), Template.Kind.SPOT);

  /**
   * Whether a segment is spotted when only some of its steps have sound, and those agree this well.
   */
  private static boolean spots(int soundingSteps, float cosine) {
    float cells = soundingSteps * MfccFingerprint.CELLS_PER_STEP;
    MatchScore score = new MatchScore();
    score.add(cosine * cells, cells, 0, 0);
    return new MfccSpotter().spots(ANY, 0, STEPS, score);
  }

  @Test
  void aWeakMatchIsEnoughForAFullSegmentButNotForOneThatIsMostlySilent() {
    assertThat(List.of(spots(25, 0.4f), spots(21, 0.4f), spots(8, 0.4f)))
        .containsExactly(true, true, false);
    assertThat(spots(8, 0.9f)).as("a strong match of little sound").isTrue();
    assertThat(spots(25, 0.3f)).as("chance").isFalse();
  }
}
