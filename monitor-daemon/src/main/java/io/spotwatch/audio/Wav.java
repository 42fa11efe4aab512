package io.spotwatch.audio;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes WAV files. */
public final class Wav {
  private static final int PCM = 1;

  private Wav() {}

  /** The header of a file that holds {@code dataBytes} of 16-bit PCM. */
  public static byte[] header(PcmFormat format, long dataBytes) {
    return ByteBuffer.allocate(44)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("RIFF".getBytes(US_ASCII))
        .putInt((int) (dataBytes + 36))
        .put("WAVEfmt ".getBytes(US_ASCII))
        .putInt(16)
        .putShort((short) PCM)
        .putShort((short) format.channels())
        .putInt(format.sampleRate())
        .putInt(format.sampleRate() * format.frameBytes())
        .putShort((short) format.frameBytes())
        .putShort((short) 16)
        .put("data".getBytes(US_ASCII))
        .putInt((int) dataBytes)
        .array();
  }

  /** A whole file of samples in the internal format. */
  public static byte[] toBytes(short[] samples) {
    return ByteBuffer.allocate(44 + 2 * samples.length)
        .put(header(Samples.FORMAT, samples.length * 2L))
        .put(Samples.toBytes(samples, 0, samples.length))
        .array();
  }
}
