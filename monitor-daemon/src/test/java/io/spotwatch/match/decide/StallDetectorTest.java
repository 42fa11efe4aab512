package io.spotwatch.match.decide;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StallDetectorTest {
  private final StallDetector stalls = new StallDetector();
  private long frame;

  private void play(int frames, int levelDb) {
    for (int i = 0; i < frames; i++) {
      stalls.accept(frame++, levelDb);
    }
  }

  @Test
  void aPauseOrAQuietPassageIsNoStallButLongHissIs() {
    play(100, 95);
    play(40, 20);
    play(200, 80);
    assertThat(stalls.lastFrame()).isNegative();

    play(500, 55);
    play(100, 95);
    assertThat(stalls.lastFrame()).isEqualTo(839);
  }
}
