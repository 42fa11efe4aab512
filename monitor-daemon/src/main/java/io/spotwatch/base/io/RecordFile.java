package io.spotwatch.base.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * An append-only file of checked records, after a header that names its format and version. A crash
 * can only tear the last record, and a reader stops there.
 */
public final class RecordFile {
  /** Where the first record begins. */
  public static final int HEADER_BYTES = 8;

  /** What each record adds to its payload: a length and a checksum. */
  public static final int FRAME_BYTES = 8;

  private static final int MAX_RECORD_BYTES = 16 << 20;

  private RecordFile() {}

  /** Creates a file and opens it for {@link #append}. {@code magic} is four characters. */
  public static FileChannel create(Path file, String magic, int version) throws IOException {
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    try {
      write(
          channel, ByteBuffer.allocate(HEADER_BYTES).put(magic.getBytes(US_ASCII)).putInt(version));
      return channel;
    } catch (IOException failure) {
      channel.close();
      throw failure;
    }
  }

  public static void append(FileChannel file, byte[] payload) throws IOException {
    write(
        file,
        ByteBuffer.allocate(FRAME_BYTES + payload.length)
            .putInt(payload.length)
            .putInt(checksum(payload))
            .put(payload));
  }

  /**
   * Opens a file for {@link #read}.
   *
   * @throws InputException if it is of a later version
   */
  public static FileChannel open(Path file, String magic, int version) throws IOException {
    FileChannel channel = FileChannel.open(file);
    byte[] header = readFully(channel, 0, HEADER_BYTES);
    try {
      Optional.ofNullable(header)
          .ifPresent(bytes -> requireKnown(bytes, file.toString(), magic, version));
    } catch (InputException newer) {
      channel.close();
      throw newer;
    }
    return channel;
  }

  /**
   * For a file that is read by ranges: where its first record ends, by its header and that record's
   * frame. -1 if they are damaged.
   */
  public static long endOfFirst(byte[] head, String name, String magic, int version) {
    byte[] padded = Arrays.copyOf(head, HEADER_BYTES + FRAME_BYTES);
    requireKnown(padded, name, magic, version);
    int length = intAt(padded, HEADER_BYTES);
    return length <= 0 || length > MAX_RECORD_BYTES
        ? -1
        : (long) HEADER_BYTES + FRAME_BYTES + length;
  }

  /** The payload of bytes that are one record; null if it is not whole. */
  public static byte @Nullable [] payloadOf(byte[] record) {
    byte[] payload =
        record.length > FRAME_BYTES ? Arrays.copyOfRange(record, FRAME_BYTES, record.length) : null;
    return payload != null
            && payload.length == intAt(record, 0)
            && checksum(payload) == intAt(record, 4)
        ? payload
        : null;
  }

  private static void requireKnown(byte[] header, String name, String magic, int version) {
    if (new String(header, 0, 4, US_ASCII).equals(magic) && intAt(header, 4) > version) {
      throw new InputException(
          name + ": this is from a newer Spotwatch, and was left untouched; upgrade Spotwatch");
    }
  }

  /** The payload of the record at a position; null at the end, or if the record is not whole. */
  public static byte @Nullable [] read(FileChannel file, long position) throws IOException {
    byte[] frame = readFully(file, position, FRAME_BYTES);
    if (frame == null
        || intAt(frame, 0) <= 0
        || intAt(frame, 0) > Math.min(MAX_RECORD_BYTES, file.size() - position - FRAME_BYTES)) {
      return null;
    }
    byte[] payload = readFully(file, position + FRAME_BYTES, intAt(frame, 0));
    return payload != null && checksum(payload) == intAt(frame, 4) ? payload : null;
  }

  private static int intAt(byte[] bytes, int offset) {
    return ByteBuffer.wrap(bytes).getInt(offset);
  }

  private static byte @Nullable [] readFully(FileChannel file, long position, int count)
      throws IOException {
    byte[] bytes = new byte[count];
    for (ByteBuffer unread = ByteBuffer.wrap(bytes); unread.hasRemaining(); ) {
      if (file.read(unread, position + unread.position()) < 0) {
        return null;
      }
    }
    return bytes;
  }

  private static void write(FileChannel file, ByteBuffer filled) throws IOException {
    for (filled.flip(); filled.hasRemaining(); ) {
      file.write(filled);
    }
  }

  private static int checksum(byte[] payload) {
    CRC32C crc = new CRC32C();
    crc.update(payload);
    return (int) crc.getValue();
  }
}
