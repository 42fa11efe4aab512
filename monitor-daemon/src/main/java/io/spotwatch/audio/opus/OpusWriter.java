package io.spotwatch.audio.opus;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.jaredmdobson.concentus.OpusApplication;
import io.github.jaredmdobson.concentus.OpusBandwidth;
import io.github.jaredmdobson.concentus.OpusEncoder;
import io.github.jaredmdobson.concentus.OpusException;
import io.spotwatch.audio.Samples;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Takes little-endian samples of the internal format, and makes an Ogg Opus file of them in memory.
 */
public final class OpusWriter extends OutputStream {
  private static final int FRAME_SAMPLES = Samples.RATE / 50;
  private static final int PACKETS_PER_PAGE = 50;
  private static final int MAX_PACKET_BYTES = 1275;
  private static final byte[] NO_TAGS = Arrays.copyOf("OpusTags".getBytes(US_ASCII), 16);

  private final OpusEncoder encoder;
  private final ByteBuffer frame =
      ByteBuffer.allocate(2 * FRAME_SAMPLES).order(ByteOrder.LITTLE_ENDIAN);
  private final short[] samples = new short[FRAME_SAMPLES];
  private final byte[] packet = new byte[MAX_PACKET_BYTES];
  private final List<byte[]> packets = new ArrayList<>();
  private long bytesIn;
  private volatile boolean closed;

  /**
   * With {@code isForMatching}, every packet has the same size, and all bits go to the band below 4
   * kHz, which the matcher uses. Spread over the whole band, they lose ads in heavy noise.
   */
  public OpusWriter(int bitsPerSecond, boolean isForMatching) {
    try {
      // The low-delay mode is several times cheaper, and is true to the sound from its first frame
      // on.
      encoder =
          new OpusEncoder(Samples.RATE, 1, OpusApplication.OPUS_APPLICATION_RESTRICTED_LOWDELAY);
    } catch (OpusException impossible) {
      throw new IllegalStateException(impossible);
    }
    encoder.setBitrate(bitsPerSecond);
    encoder.setUseVBR(!isForMatching);
    if (isForMatching) {
      encoder.setBandwidth(OpusBandwidth.OPUS_BANDWIDTH_NARROWBAND);
    }
    encoder.setComplexity(0);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    bytesIn += length;
    for (int at = offset; at < offset + length; ) {
      int taken = Math.min(frame.remaining(), offset + length - at);
      frame.put(bytes, at, taken);
      at += taken;
      if (!frame.hasRemaining()) {
        encodeFrame();
      }
    }
  }

  /** Ends the input, and returns the file. */
  public byte[] finish() throws IOException {
    int delay = encoder.getLookahead();
    long end = delay + bytesIn / 2;
    while ((long) packets.size() * FRAME_SAMPLES < end) {
      Arrays.fill(frame.array(), frame.position(), frame.capacity(), (byte) 0);
      encodeFrame();
    }
    byte[] head =
        ByteBuffer.allocate(OpusClips.HEAD_BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(OpusClips.HEAD)
            .put((byte) 1)
            .put((byte) 1)
            .putShort((short) (delay * OpusClips.GRANULES_PER_SAMPLE))
            .putInt(Samples.RATE)
            .array();
    List<OggPages.Packets> pages =
        new ArrayList<>(
            List.of(
                new OggPages.Packets(List.of(head), 0), new OggPages.Packets(List.of(NO_TAGS), 0)));
    for (int from = 0; from < packets.size(); from += PACKETS_PER_PAGE) {
      int to = Math.min(packets.size(), from + PACKETS_PER_PAGE);
      pages.add(
          new OggPages.Packets(
              packets.subList(from, to),
              Math.min(end, (long) to * FRAME_SAMPLES) * OpusClips.GRANULES_PER_SAMPLE));
    }
    return OggPages.write(pages);
  }

  /** Makes a write in progress fail. Any thread may call it. */
  @Override
  public void close() {
    closed = true;
  }

  private void encodeFrame() throws IOException {
    if (closed) {
      throw new IOException("the encoding was abandoned");
    }
    frame.clear().asShortBuffer().get(samples);
    try {
      packets.add(
          Arrays.copyOf(
              packet, encoder.encode(samples, 0, FRAME_SAMPLES, packet, 0, packet.length)));
    } catch (OpusException | RuntimeException | AssertionError failure) {
      // The library's own checks throw all of these.
      throw new IOException("the Opus encoder failed: " + failure, failure);
    }
  }
}
