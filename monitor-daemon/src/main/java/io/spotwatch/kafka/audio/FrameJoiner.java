package io.spotwatch.kafka.audio;

import io.spotwatch.audio.PcmConverter;

/**
 * Passes on whole PCM frames from records of any length. Bytes left over are either the start of a
 * frame that the next record completes, or strays. Misaligned by one byte, PCM is loud noise, so
 * the smoother alignment is the right one.
 */
final class FrameJoiner {
  private static final int SAMPLES_JUDGED = 512;

  private final PcmConverter converter;
  private final byte[] leftOver;
  private int held;

  FrameJoiner(PcmConverter converter) {
    this.converter = converter;
    leftOver = new byte[converter.format().frameBytes()];
  }

  boolean isAligned() {
    return held == 0;
  }

  void write(byte[] record) {
    if (held % 2 == 1 && roughness(record, 0) < roughness(record, 1)) {
      held = 0;
    }
    int at = 0;
    if (held > 0) {
      at = Math.min(record.length, leftOver.length - held);
      System.arraycopy(record, 0, leftOver, held, at);
      held += at;
      if (held < leftOver.length) {
        return;
      }
      converter.write(leftOver, 0, held);
    }
    held = (record.length - at) % leftOver.length;
    converter.write(record, at, record.length - at - held);
    System.arraycopy(record, record.length - held, leftOver, 0, held);
  }

  private long roughness(byte[] pcm, int first) {
    int stride = leftOver.length;
    long sum = 0;
    for (int i = 0; i < SAMPLES_JUDGED && 2 * i + stride + 2 < pcm.length; i++) {
      int highByte = first + 2 * i + 1;
      sum += Math.abs(pcm[highByte] - pcm[highByte + stride]);
    }
    return sum;
  }
}
