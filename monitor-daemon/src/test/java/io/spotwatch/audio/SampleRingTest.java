package io.spotwatch.audio;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SampleRingTest {
  private final SampleRing ring = new SampleRing(8, (1L << 32) - 3);
  private final long first = ring.position();

  @Test
  void readsBackAcrossTheWrap() {
    ring.write(new short[] {1, 2, 3, 4, 5, 6}, 6);
    short[] read = new short[5];

    assertThat(ring.read(first + 1, read, 5)).isTrue();
    assertThat(read).isEqualTo(new short[] {2, 3, 4, 5, 6});
  }

  @Test
  void aLappedReaderFindsOut() {
    ring.write(new short[6], 6);
    ring.write(new short[6], 6);

    assertThat(ring.read(first + 3, new short[2], 2)).isFalse();
    assertThat(ring.oldest()).isEqualTo(first + 4);
  }

  @Test
  void aPinHoldsBackRoomUntilItMoves() throws Exception {
    SampleRing.Pin pin = ring.pin(first);
    ring.write(new short[6], 6);

    assertThat(ring.awaitRoom(3, 0)).isFalse();
    pin.moveTo(first + 1);
    assertThat(ring.awaitRoom(3, 0)).isTrue();
    pin.close();
    assertThat(ring.room()).isEqualTo(8);
  }
}
