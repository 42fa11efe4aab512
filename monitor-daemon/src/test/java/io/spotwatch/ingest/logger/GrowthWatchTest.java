package io.spotwatch.ingest.logger;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class GrowthWatchTest {
  private static final Path NEWEST = Path.of("07.mp3");

  private final ManualClock clock = new ManualClock(Bus.START);
  private final GrowthWatch watch = new GrowthWatch(clock);

  private boolean isUnfinishedAfter(int seconds, FoundFile file) {
    clock.advance(Duration.ofSeconds(seconds));
    return !watch.unfinished(List.of(file), NEWEST).isEmpty();
  }

  @Test
  void anOldFileIsTakenAtOnceAndANewOneOnceItHasStoppedGrowing() {
    assertThat(isUnfinishedAfter(0, new FoundFile(NEWEST, 1, clock.now().minusSeconds(3600))))
        .isFalse();

    FoundFile written = new FoundFile(NEWEST, 2, clock.now());
    assertThat(isUnfinishedAfter(0, written)).isTrue();
    assertThat(isUnfinishedAfter(9, written)).isTrue();
    assertThat(isUnfinishedAfter(2, written)).isFalse();
  }

  @Test
  void aLoggerThatWritesSeldomIsWaitedForLonger() {
    FoundFile first = new FoundFile(NEWEST, 1, clock.now());
    FoundFile second = new FoundFile(NEWEST, 2, clock.now().plusSeconds(60));

    assertThat(isUnfinishedAfter(0, first)).isTrue();
    assertThat(isUnfinishedAfter(60, second)).isTrue();
    assertThat(isUnfinishedAfter(70, second)).isTrue();
    assertThat(isUnfinishedAfter(60, second)).isFalse();
  }
}
