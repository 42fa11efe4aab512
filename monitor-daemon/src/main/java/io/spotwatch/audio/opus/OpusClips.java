package io.spotwatch.audio.opus;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.jaredmdobson.concentus.OpusDecoder;
import io.github.jaredmdobson.concentus.OpusException;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Ogg Opus files (RFC 7845) of up to a few seconds. Each stands alone, so a replay may begin at any
 * of them, and gives back exactly as many samples as went in.
 */
public final class OpusClips {
  /** With the container and a record's headers, that is under an eighth of PCM. */
  private static final int BITS_PER_SECOND = 25_600;

  private static final int LONGEST_PACKET_SAMPLES = Samples.RATE * 120 / 1000;
  private static final int MAX_PCM_BYTES = 16 << 20;

  /** Ogg Opus counts samples at 48 kHz, whatever the audio's rate. */
  static final int GRANULES_PER_SAMPLE = 48_000 / Samples.RATE;

  static final byte[] HEAD = "OpusHead".getBytes(US_ASCII);
  static final int HEAD_BYTES = 19;

  /** Little-endian 16-bit samples at the internal rate. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Decoded(PcmFormat format, byte[] pcm) {}

  private OpusClips() {}

  /** Takes audio in the internal format. */
  public static byte[] encode(byte[] pcm) {
    try (OpusWriter writer = new OpusWriter(BITS_PER_SECOND, true)) {
      writer.write(pcm);
      return writer.finish();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /**
   * Takes mono or stereo.
   *
   * @throws IllegalArgumentException with what is wrong with it
   */
  public static Decoded decode(byte[] clip) {
    OggPages.Packets packets = OggPages.read(clip);
    byte[] first = packets.all().size() < 2 ? new byte[0] : packets.all().get(0);
    if (first.length != HEAD_BYTES
        || !Arrays.equals(first, 0, HEAD.length, HEAD, 0, HEAD.length)
        || first[9] < 1
        || first[9] > 2) {
      throw new IllegalArgumentException("it is not mono or stereo Ogg Opus");
    }
    ByteBuffer head = ByteBuffer.wrap(first).order(ByteOrder.LITTLE_ENDIAN);
    int channels = first[9];
    int skipped = head.getChar(10) / GRANULES_PER_SAMPLE;
    long end = packets.granule() / GRANULES_PER_SAMPLE;
    if (end < skipped || end * 2 * channels > MAX_PCM_BYTES) {
      throw new IllegalArgumentException(
          "its length is impossible, or over the limit of 16 MB as PCM");
    }
    short[] samples = new short[channels * ((int) end + LONGEST_PACKET_SAMPLES)];
    int count = 0;
    try {
      OpusDecoder decoder = new OpusDecoder(Samples.RATE, channels);
      decoder.setGain(head.getShort(16));
      for (int at = 2; at < packets.all().size() && count < end; at++) {
        byte[] packet = packets.all().get(at);
        count +=
            decoder.decode(
                packet, 0, packet.length, samples, channels * count, LONGEST_PACKET_SAMPLES, false);
      }
    } catch (OpusException | RuntimeException | AssertionError damaged) {
      // The library's own checks of a packet throw all of these.
      throw new IllegalArgumentException("an Opus packet is damaged", damaged);
    }
    if (count < end) {
      throw new IllegalArgumentException(
          "it holds less audio than it says; begin each record's granule positions at 0");
    }
    return new Decoded(
        PcmFormat.s16(Samples.RATE, channels),
        Samples.toBytes(samples, channels * skipped, channels * ((int) end - skipped)));
  }
}
