package io.spotwatch.kafka.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.RecordFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bounded queue of slices on disk, in numbered segment files. When it is full the oldest audio
 * goes. Safe for one writer and one reader.
 */
public final class Spool implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Spool.class);
  private static final String MAGIC = "SWSP";
  private static final int VERSION = 1;
  private static final long MAX_SEGMENT_BYTES = 4 << 20;

  /** A place in the spool. */
  record Cursor(long segment, long position) {}

  /** Slices, the place after them, and how much was passed over because it is torn or damaged. */
  record Batch(List<Slice> slices, Cursor next, long unreadableBytes) {}

  private final Path folder;
  private final long maxBytes;
  private final NavigableMap<Long, Long> segmentBytes = new TreeMap<>();
  private @Nullable FileChannel writing;
  private Cursor sent = new Cursor(0, RecordFile.HEADER_BYTES);
  private long droppedBytes;
  private final Wakeup wakeup = new Wakeup();

  public Spool(Path folder, long maxBytes) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.maxBytes = maxBytes;
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file :
          files
              .filter(path -> path.getFileName().toString().matches("\\d{1,18}\\.spool"))
              .toList()) {
        RecordFile.open(file, MAGIC, VERSION).close();
        segmentBytes.put(Long.parseLong(Folders.stem(file)), Files.size(file));
      }
    }
    // Without this note all is sent again, and the matchers drop what they have had.
    String note =
        Files.exists(cursorFile()) ? new String(Files.readAllBytes(cursorFile()), US_ASCII) : "";
    Pattern.compile(VERSION + " (\\d{1,18}) (\\d{1,18})")
        .matcher(note)
        .results()
        .forEach(
            found ->
                sent = new Cursor(Long.parseLong(found.group(1)), Long.parseLong(found.group(2))));
  }

  synchronized void add(Slice slice) throws IOException {
    try {
      if (writing == null || writing.position() >= Math.min(MAX_SEGMENT_BYTES, maxBytes / 8)) {
        close();
        long number =
            Math.max(sent.segment, segmentBytes.isEmpty() ? 0 : segmentBytes.lastKey()) + 1;
        // An earlier attempt may have left the file with no header.
        Files.deleteIfExists(file(number));
        writing = RecordFile.create(file(number), MAGIC, VERSION);
        segmentBytes.put(number, writing.position());
      }
      RecordFile.append(writing, slice.toBytes());
      segmentBytes.put(segmentBytes.lastKey(), writing.position());
    } catch (IOException failure) {
      // A torn record ends its segment, and on a full disk the oldest audio makes way.
      close();
      if (folder.toFile().exists() && folder.toFile().getUsableSpace() < MAX_SEGMENT_BYTES) {
        dropOldest();
      }
      throw failure;
    }
    while (unsentBytes() > maxBytes && segmentBytes.size() > 1) {
      dropOldest();
    }
    wakeup.signal();
  }

  /** Signalled when a slice is added. */
  Wakeup wakeup() {
    return wakeup;
  }

  /** The oldest slices not yet acknowledged. */
  synchronized Batch peek(int limit) throws IOException {
    long unreadableBytes = 0;
    List<Slice> slices = new ArrayList<>();
    Cursor at = sent;
    for (Map.Entry<Long, Long> segment : segmentBytes.tailMap(sent.segment, true).entrySet()) {
      long position = segment.getKey() == sent.segment ? sent.position : RecordFile.HEADER_BYTES;
      if (position < segment.getValue()) {
        try (FileChannel file = RecordFile.open(file(segment.getKey()), MAGIC, VERSION)) {
          while (slices.size() < limit && position < segment.getValue()) {
            byte[] stored = RecordFile.read(file, position);
            Slice slice = stored == null ? null : Slice.of(stored).orElse(null);
            long end =
                stored == null
                    ? segment.getValue()
                    : position + RecordFile.FRAME_BYTES + stored.length;
            if (slice == null) {
              unreadableBytes += end - position;
            } else {
              slices.add(slice);
            }
            position = end;
          }
        }
      }
      at = new Cursor(segment.getKey(), position);
      if (slices.size() == limit) {
        break;
      }
    }
    return new Batch(slices, at, unreadableBytes);
  }

  synchronized void acknowledge(Batch batch) throws IOException {
    if (batch.next.equals(sent)) {
      return;
    }
    if (batch.unreadableBytes > 0) {
      LOG.error(
          "{} bytes of the spool are torn or damaged, and their audio is lost",
          batch.unreadableBytes);
      droppedBytes += batch.unreadableBytes;
    }
    sent = batch.next;
    while (!segmentBytes.isEmpty() && segmentBytes.firstKey() < sent.segment) {
      Files.deleteIfExists(file(segmentBytes.pollFirstEntry().getKey()));
    }
    Folders.writeAtomically(
        cursorFile(), (VERSION + " " + sent.segment + " " + sent.position).getBytes(US_ASCII));
  }

  public synchronized long unsentBytes() {
    return segmentBytes.entrySet().stream().mapToLong(this::unsentIn).sum();
  }

  synchronized long droppedBytes() {
    return droppedBytes;
  }

  @Override
  public synchronized void close() throws IOException {
    try (FileChannel open = writing) {
      writing = null;
      if (open != null) {
        open.force(false);
      }
    }
  }

  private long unsentIn(Map.Entry<Long, Long> segment) {
    long from =
        segment.getKey() < sent.segment
            ? segment.getValue()
            : segment.getKey() == sent.segment ? sent.position : RecordFile.HEADER_BYTES;
    return Math.max(0, segment.getValue() - from);
  }

  private void dropOldest() throws IOException {
    Map.Entry<Long, Long> oldest = segmentBytes.pollFirstEntry();
    if (oldest != null) {
      if (droppedBytes == 0 && unsentIn(oldest) > 0) {
        LOG.error(
            "The spool is full, so the oldest audio is being dropped. Restore the uplink, or raise capture.maxSize.");
      }
      droppedBytes += unsentIn(oldest);
      Files.deleteIfExists(file(oldest.getKey()));
    }
  }

  private Path file(long segment) {
    return folder.resolve(segment + ".spool");
  }

  private Path cursorFile() {
    return folder.resolve("sent");
  }
}
