package io.spotwatch.kafka.audio;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where each channel of a partition resumes. It is the partition's committed offset and that
 * offset's metadata, so a successor needs nothing from this host's disk.
 *
 * @param bookmarks by the hash of the channel's id
 */
record Checkpoint(long offset, Map<Integer, Bookmark> bookmarks) {
  static final Checkpoint NONE = new Checkpoint(0, Map.of());

  private static final Logger LOG = LoggerFactory.getLogger(Checkpoint.class);
  private static final String VERSION = "spotwatch1:";

  /** What fits the broker's default limit of 4,096 characters, in Base64: about 180 channels. */
  private static final int MAX_BYTES = 3000;

  private static final int MAX_ENTRY_BYTES = 36;

  /** Positions matter only for where the matcher's frames fall, so only their phase is kept. */
  private static final int PHASES = 640;

  static int key(String channel) {
    CRC32C crc = new CRC32C();
    crc.update(channel.getBytes(UTF_8));
    return (int) crc.getValue();
  }

  /** Reads a committed offset. Metadata that is not ours leaves just the offset. */
  static Checkpoint of(@Nullable OffsetAndMetadata committed) {
    if (committed == null) {
      return NONE;
    }
    Map<Integer, Bookmark> bookmarks = new HashMap<>();
    try {
      if (committed.metadata().startsWith(VERSION)) {
        ByteBuffer bytes =
            ByteBuffer.wrap(
                Base64.getDecoder().decode(committed.metadata().substring(VERSION.length())));
        long micros = 0;
        while (bytes.hasRemaining()) {
          int key = bytes.getInt();
          long offset = committed.offset() + readNumber(bytes);
          long position = readNumber(bytes);
          micros += readNumber(bytes);
          bookmarks.put(key, new Bookmark(offset, position, micros, position + readNumber(bytes)));
          Objects.requireNonNull(bookmarks.get(key)).requirePlausible(committed.offset(), PHASES);
        }
      } else if (!committed.metadata().isEmpty()) {
        throw new IllegalArgumentException("not ours");
      }
    } catch (IllegalArgumentException | BufferUnderflowException damaged) {
      LOG.warn(
          "The checkpoint at offset {} is damaged or from a newer Spotwatch. Reading resumes there, and airings just after it may be reported again.",
          committed.offset());
      bookmarks.clear();
    }
    return new Checkpoint(committed.offset(), bookmarks);
  }

  /** Whether some channels will be left out of a commit. */
  boolean isCrowded() {
    return bookmarks.size() > MAX_BYTES / MAX_ENTRY_BYTES
        && of(toCommit()).bookmarks.size() < bookmarks.size();
  }

  /** Channels that do not fit are left out; they resume at the offset, timed by their records. */
  OffsetAndMetadata toCommit() {
    ByteBuffer bytes = ByteBuffer.allocate(MAX_BYTES + MAX_ENTRY_BYTES);
    long micros = 0;
    List<Map.Entry<Integer, Bookmark>> newestFirst = new ArrayList<>(bookmarks.entrySet());
    newestFirst.sort(Comparator.comparingLong(entry -> -entry.getValue().epochMicros()));
    for (Map.Entry<Integer, Bookmark> entry : newestFirst) {
      if (bytes.position() < MAX_BYTES) {
        Bookmark bookmark = entry.getValue();
        bytes.putInt(entry.getKey());
        writeNumber(bookmark.offset() - offset, bytes);
        writeNumber(Math.floorMod(bookmark.position(), PHASES), bytes);
        writeNumber(bookmark.epochMicros() - micros, bytes);
        writeNumber(
            Math.max(bookmark.reportedUntil(), bookmark.position()) - bookmark.position(), bytes);
        micros = bookmark.epochMicros();
      }
    }
    return new OffsetAndMetadata(
        offset,
        VERSION
            + Base64.getEncoder().encodeToString(Arrays.copyOf(bytes.array(), bytes.position())));
  }

  /** Zigzag, then seven bits a byte, so that small numbers of either sign are short. */
  private static void writeNumber(long number, ByteBuffer bytes) {
    long rest = number << 1 ^ number >> 63;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes.put((byte) (rest | 0x80));
    }
    bytes.put((byte) rest);
  }

  private static long readNumber(ByteBuffer bytes) {
    long zigzag = 0;
    int shift = 0;
    byte part;
    do {
      part = bytes.get();
      zigzag |= (part & 0x7FL) << shift;
      shift += 7;
    } while (part < 0);
    return zigzag >>> 1 ^ -(zigzag & 1);
  }
}
