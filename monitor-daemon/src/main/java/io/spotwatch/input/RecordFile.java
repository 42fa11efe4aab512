package io.spotwatch.input;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import java.nio.channels.FileChannel;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import static java.nio.charset.StandardCharsets.US_ASCII;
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
    FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    try {
      write(channel, ByteBuffer.allocate(HEADER_BYTES).put(magic.getBytes(US_ASCII)).putInt(version));
      return channel;
    } catch (IOException failure) {
      channel.close();
      throw failure;
    }
  }

  public static void append(FileChannel file, byte[] payload) throws IOException {
    write(file, ByteBuffer.allocate(FRAME_BYTES + payload.length).putInt(payload.length).putInt(checksum(payload)).put(payload));
  }

  /**
   * Opens a file for {@link #read}.
   *
   * @throws InputException if it is of a later version
   */
  public static FileChannel open(Path file, String magic, int version) throws IOException {
    FileChannel channel = FileChannel.open(file);
    ByteBuffer header = readFully(channel, 0, HEADER_BYTES);
    if (header != null && new String(header.array(), 0, 4, US_ASCII).equals(magic) && header.getInt(4) > version) {
      channel.close();
      throw new InputException(file + ": this is from a newer Spotwatch, and was left untouched; upgrade Spotwatch");
    }
    return channel;
  }

  /** The payload of the record at a position; null at the end, or if the record is not whole. */
  public static byte @Nullable [] read(FileChannel file, long position) throws IOException {
    ByteBuffer frame = readFully(file, position, FRAME_BYTES);
    if (frame == null || frame.getInt(0) <= 0 || frame.getInt(0) > MAX_RECORD_BYTES) {
      return null;
    }
    ByteBuffer payload = readFully(file, position + FRAME_BYTES, frame.getInt(0));
    return payload != null && checksum(payload.array()) == frame.getInt(4) ? payload.array() : null;
  }

  private static @Nullable ByteBuffer readFully(FileChannel file, long position, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count);
    while (bytes.hasRemaining()) {
      if (file.read(bytes, position + bytes.position()) < 0) {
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
