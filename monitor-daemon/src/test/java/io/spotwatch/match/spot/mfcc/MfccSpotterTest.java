package io.spotwatch.match.spot.mfcc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class MfccSpotterTest {
  @Test
  void silenceRaisesTheThresholdOfASegment() {
    assertThat(MfccSpotter.threshold(0.2)).isEqualTo(MfccSpotter.threshold(0));
    assertThat(MfccSpotter.threshold(0.7))
        .isCloseTo((1 + MfccSpotter.threshold(0)) / 2, within(1e-9));
  }
}
