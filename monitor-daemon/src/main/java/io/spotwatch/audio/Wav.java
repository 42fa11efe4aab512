package io.spotwatch.audio;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The RIFF WAVE container, RF64 included. */
public final class Wav {
  private static final int PCM = 1;
  private static final int FLOAT = 3;
  private static final int EXTENSIBLE = 0xFFFE;
  private static final long UNKNOWN_SIZE = 0xFFFFFFFFL;
  private static final int MAX_CHUNKS = 1000;

  /**
   * Where a file keeps its samples.
   *
   * @param format null when the samples are compressed
   * @param truncated whether the header promises more than the file holds
   */
  record Layout(@Nullable PcmFormat format, long dataOffset, long dataBytes, boolean truncated) {}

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

  /** Returns null if the file is no WAV. */
  static @Nullable Layout parse(FileChannel file) throws IOException {
    ByteBuffer riff = read(file, 0, 12);
    if (riff.limit() < 12
        || !Set.of("RIFF", "RF64", "BW64").contains(tag(riff, 0))
        || !tag(riff, 8).equals("WAVE")) {
      return null;
    }
    ByteBuffer description = null;
    long largeDataBytes = 0;
    long at = 12;
    for (int chunks = 0; chunks < MAX_CHUNKS && at + 8 <= file.size(); chunks++) {
      ByteBuffer chunk = read(file, at, 8);
      long size = Integer.toUnsignedLong(chunk.getInt(4));
      long body = at + 8;
      String tag = tag(chunk, 0);
      if (tag.equals("fmt ")) {
        description = read(file, body, (int) Math.min(size, 40));
      } else if (tag.equals("ds64") && body + 16 <= file.size()) {
        largeDataBytes = read(file, body, 16).getLong(8);
      } else if (tag.equals("data")) {
        long declared = size == UNKNOWN_SIZE ? largeDataBytes : size;
        long present = file.size() - body;
        // A recorder that writes to a pipe, or is still running, leaves the size open.
        boolean open =
            declared <= 0 || (size != UNKNOWN_SIZE && size >= 0x7FFF0000L && size > present);
        PcmFormat format = description == null ? null : format(description);
        return new Layout(
            format,
            body,
            open ? present : Math.min(declared, present),
            !open && declared > present + 1);
      }
      // An odd chunk is padded to an even length, though some writers forget to.
      boolean padded =
          size % 2 == 1 && body + size < file.size() && read(file, body + size, 1).get(0) < ' ';
      at = body + size + (padded ? 1 : 0);
    }
    throw new IOException("the WAV file has no audio data; export it again");
  }

  private static @Nullable PcmFormat format(ByteBuffer description) throws IOException {
    if (description.limit() < 16) {
      throw new IOException("the WAV header is damaged; export the file again");
    }
    int code = Short.toUnsignedInt(description.getShort(0));
    if (code == EXTENSIBLE && description.limit() >= 26) {
      code = description.getShort(24);
    }
    int bytes = (description.getShort(14) + 7) / 8;
    PcmFormat.Encoding encoding = null;
    if (code == PCM && bytes >= 1 && bytes <= 4) {
      encoding =
          List.of(
                  PcmFormat.Encoding.U8,
                  PcmFormat.Encoding.S16,
                  PcmFormat.Encoding.S24,
                  PcmFormat.Encoding.S32)
              .get(bytes - 1);
    } else if (code == FLOAT && (bytes == 4 || bytes == 8)) {
      encoding = bytes == 4 ? PcmFormat.Encoding.F32 : PcmFormat.Encoding.F64;
    }
    int channels = description.getShort(2);
    if (encoding == null || description.getShort(12) != channels * bytes) {
      return null;
    }
    try {
      return new PcmFormat(description.getInt(4), channels, encoding);
    } catch (IllegalArgumentException unusual) {
      throw new IOException(unusual.getMessage(), unusual);
    }
  }

  private static String tag(ByteBuffer bytes, int at) {
    byte[] tag = new byte[4];
    bytes.get(at, tag);
    return new String(tag, ISO_8859_1);
  }

  private static ByteBuffer read(FileChannel file, long at, int count) throws IOException {
    return ByteBuffer.wrap(Channels.newInputStream(file.position(at)).readNBytes(count))
        .order(ByteOrder.LITTLE_ENDIAN);
  }
}
