package io.spotwatch.match.spotter.area;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AreaHistoryTest {
  @Test
  void growingKeepsWhatWasHeldAndInventsNothing() {
    AreaHistory history = new AreaHistory();
    LongStream.range(0, 5000).forEach(bits -> history.accept(bits, (byte) 0));
    long oldest = history.oldest();

    history.keep(10_000);
    LongStream.range(5000, 9000).forEach(bits -> history.accept(bits, (byte) 0));

    assertThat(history.oldest()).isEqualTo(oldest);
    assertThat(LongStream.range(oldest, 9000)).allMatch(frame -> history.bits(frame) == frame);
  }
}
