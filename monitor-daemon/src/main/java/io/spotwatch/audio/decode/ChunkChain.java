package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Follows a file's chunks from one to the next, in the containers that state their sizes. Where
 * these do not add up, ffmpeg skips audio or stops early, and says nothing.
 */
final class ChunkChain {
  private static final long NEGLIGIBLE_BYTES = 4096;
  private static final int HEAD_BYTES = 32;
  private static final long BROKEN = -1;
  private static final Pattern NAME = Pattern.compile("[ -~]{4}");

  private final FileChannel file;
  private final long fileBytes;

  /** Gives the length of the chunk that begins with {@code head}, or {@link #BROKEN}. */
  @FunctionalInterface
  private interface Link {
    long length(ByteBuffer head, long at) throws IOException;
  }

  private ChunkChain(FileChannel file) throws IOException {
    this.file = file;
    fileBytes = file.size();
  }

  /** Warns if the file holds less than its chunks describe, or more. */
  static void check(Path path, String container, FlawLog flaws) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      long extra = file.size() - new ChunkChain(file).end(container);
      if (extra < -1) {
        flaws.warn(
            "it is "
                + -extra
                + " bytes shorter than its header says; if they are missing from its middle, "
                + FlawLog.DOUBT);
      } else if (extra > NEGLIGIBLE_BYTES) {
        flaws.warn(
            "it is damaged, or another file is joined on, "
                + extra
                + " bytes before its end; those may not have been searched, and "
                + FlawLog.DOUBT);
      }
    }
  }

  private long end(String container) throws IOException {
    return switch (container) {
      case "mov" -> follow(0, this::box);
      case "avi" -> follow(0, ChunkChain::riffChunk);
      case "caf" -> follow(8, this::cafChunk);
      case "mxf" -> follow(0, ChunkChain::klvPacket);
      // A dump may end in the middle of a tag.
      case "flv" -> Math.min(fileBytes, follow(unsigned(read(5, 4), 0) + 4, this::flvTag));
      case "aiff" -> orWholeFile(8 + unsigned(read(4, 4), 0), 8);
      case "w64" -> orWholeFile(read(16, 8).order(ByteOrder.LITTLE_ENDIAN).getLong(), 0);
      case "asf" -> asfFileSize();
      default -> fileBytes;
    };
  }

  /** A writer that cannot go back leaves a size as it began. */
  private long orWholeFile(long stated, long whenOpen) {
    return stated <= whenOpen ? fileBytes : stated;
  }

  private long follow(long start, Link link) throws IOException {
    long at = start;
    while (at + 8 <= fileBytes) {
      long length = link.length(read(at, HEAD_BYTES), at);
      if (length <= 0 || length > Long.MAX_VALUE / 2) {
        break;
      }
      at += length;
    }
    return at;
  }

  private long box(ByteBuffer head, long at) {
    String type = name(head, 4);
    long size = head.getInt(0) == 1 ? head.getLong(8) : unsigned(head, 0);
    if (size == 0 && type.equals("mdat")) {
      return fileBytes - at;
    }
    return size < 8 || type.isEmpty() || (at > 0 && type.equals("ftyp")) ? BROKEN : size;
  }

  /** Lists are entered. A large file goes on in further RIFF chunks, of the type AVIX. */
  private static long riffChunk(ByteBuffer head, long at) {
    long size = unsigned(head.order(ByteOrder.LITTLE_ENDIAN), 4);
    return switch (name(head, 0)) {
      case "" -> BROKEN;
      case "RIFF" -> at == 0 || name(head, 8).equals("AVIX") ? 12 : BROKEN;
      case "LIST" -> 12;
      default -> 8 + size + size % 2;
    };
  }

  private long cafChunk(ByteBuffer head, long at) {
    if (name(head, 0).isEmpty() || name(head, 0).equals("caff")) {
      return BROKEN;
    }
    return head.getLong(4) == -1 ? fileBytes - at : 12 + head.getLong(4);
  }

  private static long klvPacket(ByteBuffer head, long at) {
    int first = head.get(16) & 0xff;
    int lengthBytes = first < 0x80 ? 0 : first - 0x80;
    if (head.getInt(0) != 0x060E2B34 || lengthBytes > 8) {
      return BROKEN;
    }
    return 17L
        + lengthBytes
        + (lengthBytes == 0 ? first : head.getLong(17) >>> (64 - 8 * lengthBytes));
  }

  /** Each tag is followed by its own size. */
  private long flvTag(ByteBuffer head, long at) throws IOException {
    long size = 11L + (head.getInt(0) & 0xffffff);
    boolean isTag = Set.of(8, 9, 18).contains((int) head.get(0));
    return isTag && (at + size + 4 > fileBytes || unsigned(read(at + size, 4), 0) == size)
        ? size + 4
        : BROKEN;
  }

  /** The File Properties object has the size, unless the file was written as a stream. */
  private long asfFileSize() throws IOException {
    ByteBuffer head = read(0, 64 * 1024).order(ByteOrder.LITTLE_ENDIAN);
    int at = ISO_8859_1.decode(head.duplicate()).toString().indexOf("\u00a1\u00dc\u00ab\u008c");
    boolean isStream = at < 0 || at + 92 > head.limit() || (head.getInt(at + 88) & 1) != 0;
    return isStream ? fileBytes : head.getLong(at + 40);
  }

  /** Empty unless it is four printable characters. */
  private static String name(ByteBuffer head, int at) {
    String name = ISO_8859_1.decode(head.slice(at, 4)).toString();
    return NAME.matcher(name).matches() ? name : "";
  }

  private static long unsigned(ByteBuffer bytes, int at) {
    return Integer.toUnsignedLong(bytes.getInt(at));
  }

  /** Zeros stand in for what lies past the end. */
  private ByteBuffer read(long at, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count);
    int unused = file.read(bytes, at);
    return bytes.clear();
  }
}
