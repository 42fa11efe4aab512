package io.spotwatch.audio;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;

/**
 * Mixes 16-bit stereo, the commonest input, at a third of a plain loop's cost. Java 17 vectorises
 * no loop that converts ints to floats, so this one builds each float's bits, and a bulk copy reads
 * them as floats.
 */
final class StereoMix {
  /** Floats near this value are 0.5 apart, so adding n to its bits adds n / 2 to it. */
  private static final float BIAS = 3 << 21;

  private static final int BIAS_BITS = Float.floatToRawIntBits(BIAS);

  private final IntBuffer blockAsInts;
  private final FloatBuffer blockAsFloats;
  private final int[] frames;

  StereoMix(byte[] block) {
    ByteBuffer bytes = ByteBuffer.wrap(block).order(ByteOrder.LITTLE_ENDIAN);
    blockAsInts = bytes.asIntBuffer();
    blockAsFloats = bytes.asFloatBuffer();
    frames = new int[blockAsInts.capacity()];
  }

  /** Mixes the block, and overwrites it. The gains are multiples of a half. */
  void mix(float leftGain, float rightGain, float[] mono) {
    blockAsInts.get(0, frames);
    weigh(frames, Math.round(2 * leftGain), Math.round(2 * rightGain));
    blockAsInts.put(0, frames);
    blockAsFloats.get(0, mono, 0, frames.length);
    for (int i = 0; i < frames.length; i++) {
      mono[i] -= BIAS;
    }
  }

  private static void weigh(int[] frames, int leftHalves, int rightHalves) {
    for (int i = 0; i < frames.length; i++) {
      // A cast to short would do the same, but is not vectorised.
      int left = ((frames[i] ^ 0x8000) & 0xffff) - 0x8000;
      frames[i] = left * leftHalves + (frames[i] >> 16) * rightHalves + BIAS_BITS;
    }
  }
}
