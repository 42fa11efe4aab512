package io.spotwatch.archive.similar;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** What both methods keep of a clip. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Likeness(float[] histogram, byte[] coded, int compressedSize) {
  static Likeness of(short[] clip) {
    return of(ChromaHistogram.of(clip), CompressionDistance.code(clip));
  }

  static Likeness fromBytes(byte[] stored) {
    float[] histogram = new float[ChromaHistogram.BINS];
    ByteBuffer.wrap(stored).asFloatBuffer().get(histogram);
    return of(
        histogram, Arrays.copyOfRange(stored, ChromaHistogram.BINS * Float.BYTES, stored.length));
  }

  byte[] toBytes() {
    ByteBuffer bytes = ByteBuffer.allocate(ChromaHistogram.BINS * Float.BYTES + coded.length);
    bytes.asFloatBuffer().put(histogram);
    return bytes.position(ChromaHistogram.BINS * Float.BYTES).put(coded).array();
  }

  private static Likeness of(float[] histogram, byte[] coded) {
    return new Likeness(histogram, coded, CompressionDistance.compressedSize(coded));
  }
}
