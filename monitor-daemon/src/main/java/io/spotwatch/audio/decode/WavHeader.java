package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.spotwatch.audio.PcmFormat;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What precedes the samples of a RIFF WAVE file, RF64 included.
 *
 * @param format null when the samples are compressed
 * @param dataBytes empty if the writer left it open, as it must on a pipe
 */
record WavHeader(@Nullable PcmFormat format, OptionalLong dataBytes) {
  private static final int PCM = 1;
  private static final int FLOAT = 3;
  private static final int EXTENSIBLE = 0xFFFE;
  private static final long UNKNOWN_SIZE = 0xFFFFFFFFL;

  /** sox and arecord write sizes from here up when they cannot know the true one. */
  private static final long PLACEHOLDER_SIZE = 0x7FFF0000L;

  private static final int MAX_CHUNKS = 1000;

  static boolean beginsAt(byte[] head) {
    return head.length >= 12
        && Set.of("RIFF", "RF64", "BW64").contains(tag(head, 0))
        && tag(head, 8).equals("WAVE");
  }

  /** Reads up to the first sample of a file of {@code fileBytes}, or 0 if that is not known. */
  static WavHeader read(InputStream in, long fileBytes) throws IOException {
    try {
      in.skipNBytes(12);
      return readChunks(in, fileBytes);
    } catch (EOFException cut) {
      throw new IOException("the WAV file has no audio data; export it again", cut);
    }
  }

  static String tag(byte[] bytes, int at) {
    return new String(bytes, at, 4, ISO_8859_1);
  }

  static long sizeOf(byte[] chunkHead) {
    return Integer.toUnsignedLong(littleEndian(chunkHead).getInt(4));
  }

  private static WavHeader readChunks(InputStream in, long fileBytes) throws IOException {
    ByteBuffer description = null;
    long largeDataBytes = 0;
    for (int chunks = 0; chunks < MAX_CHUNKS; chunks++) {
      byte[] head = in.readNBytes(8);
      if (head.length < 8) {
        break;
      }
      long size = sizeOf(head);
      if (tag(head, 0).equals("data")) {
        long declared = size == UNKNOWN_SIZE ? largeDataBytes : size;
        boolean isOpen =
            declared <= 0 || (size != UNKNOWN_SIZE && size >= PLACEHOLDER_SIZE && size > fileBytes);
        return new WavHeader(
            description == null ? null : format(description),
            isOpen ? OptionalLong.empty() : OptionalLong.of(declared));
      }
      ByteBuffer body = littleEndian(in.readNBytes((int) Math.min(size, 40)));
      in.skipNBytes(size - body.limit());
      if (tag(head, 0).equals("fmt ")) {
        description = body;
      } else if (tag(head, 0).equals("ds64") && body.limit() >= 16) {
        largeDataBytes = body.getLong(8);
      }
      skipPadding(in, size);
    }
    throw new EOFException();
  }

  /** An odd chunk is padded to an even length, though some writers forget to. */
  static void skipPadding(InputStream in, long chunkBytes) throws IOException {
    in.mark(1);
    if (chunkBytes % 2 == 1 && in.read() >= ' ') {
      in.reset();
    }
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

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
