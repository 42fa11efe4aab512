package io.spotwatch.audio;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Interleaved little-endian PCM. A frame holds one sample of each channel. */
public record PcmFormat(int sampleRate, int channels, Encoding encoding) {
  public static final int MIN_RATE = 8_000;
  public static final int MAX_RATE = 192_000;
  public static final int MAX_CHANNELS = 64;

  private static final VarHandle SHORTS = view(short[].class);
  private static final VarHandle INTS = view(int[].class);
  private static final VarHandle FLOATS = view(float[].class);
  private static final VarHandle DOUBLES = view(double[].class);

  /** How one sample is stored. */
  public enum Encoding {
    U8(1),
    S16(2),
    S24(3),
    S32(4),
    F32(4),
    F64(8);

    final int bytes;

    Encoding(int bytes) {
      this.bytes = bytes;
    }
  }

  public PcmFormat {
    if (sampleRate < MIN_RATE || sampleRate > MAX_RATE) {
      throw new IllegalArgumentException(
          "the sample rate is "
              + sampleRate
              + " Hz; it must be from "
              + MIN_RATE
              + " to "
              + MAX_RATE);
    }
    if (channels < 1 || channels > MAX_CHANNELS) {
      throw new IllegalArgumentException(
          "there are " + channels + " audio channels; there must be from 1 to " + MAX_CHANNELS);
    }
  }

  public static PcmFormat s16(int sampleRate, int channels) {
    return new PcmFormat(sampleRate, channels, Encoding.S16);
  }

  public int frameBytes() {
    return channels * encoding.bytes;
  }

  public double seconds(long bytes) {
    return bytes / (double) frameBytes() / sampleRate;
  }

  /** One sample, on the 16-bit scale. {@code index} counts the samples of all channels. */
  public float sample(byte[] pcm, int index) {
    return switch (encoding) {
      case U8 -> ((pcm[index] & 0xff) - 128) * 256f;
      case S16 -> (short) SHORTS.get(pcm, index * 2);
      case S24 -> ((short) SHORTS.get(pcm, index * 3 + 1) << 8 | (pcm[index * 3] & 0xff)) / 256f;
      case S32 -> (int) INTS.get(pcm, index * 4) / 65536f;
      case F32 -> scaled((float) FLOATS.get(pcm, index * 4));
      case F64 -> scaled((float) (double) DOUBLES.get(pcm, index * 8));
    };
  }

  /** One NaN or infinity would otherwise poison every sum after it. */
  private static float scaled(float sample) {
    return Math.abs(sample) < 1e4f ? sample * 32768f : 0;
  }

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
  }
}
