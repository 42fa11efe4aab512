package io.spotwatch.audio;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;

/** The one format used inside: 16-bit mono at 16 kHz, enough for matching and for evidence. */
public final class Samples {
  public static final int RATE = 16_000;
  public static final PcmFormat FORMAT = PcmFormat.s16(RATE, 1);

  /** The level given to digital silence. */
  public static final double FLOOR_DBFS = -100;

  /**
   * A float this large has no fraction, so adding it rounds, and leaves the integer in the low
   * bits.
   */
  private static final float ROUNDER = 3 << 22;

  private Samples() {}

  public static long of(Duration duration) {
    return duration.toMillis() * RATE / 1000;
  }

  public static long ofSeconds(double seconds) {
    return Math.round(seconds * RATE);
  }

  public static double toSeconds(long samples) {
    return samples / (double) RATE;
  }

  public static long toMicros(long samples) {
    return samples * 125 / 2;
  }

  public static long ofMicros(long micros) {
    return micros * 2 / 125;
  }

  /** Little-endian bytes, as WAV files and the PCM topic hold them. */
  public static byte[] toBytes(short[] samples, int from, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(count * 2).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asShortBuffer().put(samples, from, count);
    return bytes.array();
  }

  /** The level of a block, less any constant offset, estimated from every fifth sample. */
  public static double dbfs(short[] samples, int count) {
    long sum = 0;
    long squares = 0;
    for (int i = 0; i < count; i += 5) {
      sum += samples[i];
      squares += samples[i] * (long) samples[i];
    }
    int taken = (count + 4) / 5;
    double power = (squares - sum * (double) sum / taken) / taken;
    return power > 0
        ? Math.max(FLOOR_DBFS, 10 * Math.log10(power / (32768.0 * 32768.0)))
        : FLOOR_DBFS;
  }

  static short clip(float sample) {
    long rounded =
        Float.floatToRawIntBits(sample + ROUNDER) - (long) Float.floatToRawIntBits(ROUNDER);
    return (short) rounded == rounded
        ? (short) rounded
        : rounded < 0 ? Short.MIN_VALUE : Short.MAX_VALUE;
  }
}
