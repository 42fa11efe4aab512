package io.spotwatch.audio;

/** Interleaved little-endian PCM. A frame holds one sample of each channel. */
public record PcmFormat(int sampleRate, int channels, Encoding encoding) {
  public static final int MIN_RATE = 8_000;
  public static final int MAX_RATE = 192_000;
  public static final int MAX_CHANNELS = 16;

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
}
