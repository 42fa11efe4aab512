package io.spotwatch.match.library;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.engine.Spotters;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fingerprints template files, through a cache keyed by their content. The cache is only ever a
 * saving: whatever in it is missing, damaged, unwritable or of another version is computed again.
 * Safe for any thread.
 */
public final class Fingerprinter {
  /** Raise this whenever the same file would give another fingerprint. */
  static final int VERSION = 5;

  private static final Logger LOG = LoggerFactory.getLogger(Fingerprinter.class);
  private static final int MAGIC = 0x53574650;
  private static final int HEADER_BYTES = 12;
  private static final Duration UNUSED_LIFE = Duration.ofDays(30);

  /** What is kept of one file's audio. */
  record Print(String fileId, Excerpt excerpt, boolean hasPictures, Fingerprint fingerprint) {
    /** Identifies the ad's audio: the file's content, and the cut if more than padding went. */
    String contentId() {
      return excerpt.isEdited()
          ? fileId + "-" + excerpt.fromSample() + "-" + excerpt.toSample()
          : fileId;
    }
  }

  private final Ffmpeg ffmpeg;
  private final @Nullable Path cache;

  public Fingerprinter(Ffmpeg ffmpeg, @Nullable Path cache) {
    this.ffmpeg = ffmpeg;
    this.cache = cache;
  }

  Print print(Path file, TemplateKind kind, Trim trim, SpotterKind spotter) {
    String fileId;
    try {
      if (Files.size(file) > Master.MAX_FILE_BYTES) {
        throw new InputException(
            file + ": the file is over the limit of 16 GB; export its audio alone");
      }
      fileId = Digests.contentId(file);
    } catch (IOException failure) {
      throw InputException.unreadable(file, failure);
    }
    Path entry =
        cache == null
            ? null
            : cache.resolve(
                fileId
                    + "-"
                    + spotter
                    + "-"
                    + kind.name().toLowerCase(Locale.ROOT)
                    + (trim.equals(Trim.DETECTED)
                        ? ""
                        : "-" + trim.startSeconds() + "-" + trim.endSeconds())
                    + ".v"
                    + VERSION);
    Print print = entry == null ? null : load(entry, fileId, spotter);
    if (print == null) {
      Master master = Master.read(file, ffmpeg, trim);
      Fingerprint fingerprint = Spotters.fingerprint(spotter, master.samples(), kind);
      if (!fingerprint.isDistinctive(master.samples().length)) {
        throw Master.tooPlain(file);
      }
      print = new Print(fileId, master.excerpt(), master.hasPictures(), fingerprint);
      if (entry != null) {
        save(entry, print);
      }
    }
    return print;
  }

  /** Removes the entries that no load has used for a month. */
  void prune() {
    if (cache == null || !Files.isDirectory(cache)) {
      return;
    }
    try (Stream<Path> entries = Files.list(cache)) {
      Instant cutOff = Instant.now().minus(UNUSED_LIFE);
      for (Path entry : entries.toList()) {
        if (Files.getLastModifiedTime(entry).toInstant().isBefore(cutOff)) {
          Files.deleteIfExists(entry);
        }
      }
    } catch (IOException failure) {
      LOG.debug("The fingerprint cache could not be pruned: {}", InputException.explain(failure));
    }
  }

  static byte[] encode(Print print) {
    byte[] body = print.fingerprint.toBytes();
    ByteBuffer bytes =
        ByteBuffer.allocate(HEADER_BYTES + print.excerpt.byteCount() + 1 + body.length);
    print.excerpt.write(bytes.putInt(MAGIC).putInt(VERSION).putInt(0));
    bytes.put((byte) (print.hasPictures ? 1 : 0)).put(body);
    return bytes.putInt(8, checksum(bytes.array())).array();
  }

  /** Returns null for anything but a whole entry of this version. */
  static @Nullable Print decode(byte[] content, String fileId, SpotterKind spotter) {
    ByteBuffer bytes = ByteBuffer.wrap(content);
    if (content.length < HEADER_BYTES
        || bytes.getInt() != MAGIC
        || bytes.getInt() != VERSION
        || bytes.getInt() != checksum(content)) {
      return null;
    }
    try {
      Excerpt excerpt = Excerpt.read(bytes);
      int samples = excerpt.samples();
      boolean plausible = samples > 0 && samples <= Samples.of(Master.LONGEST.plusSeconds(1));
      return plausible
          ? new Print(fileId, excerpt, bytes.get() == 1, Spotters.read(spotter, bytes, samples))
          : null;
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }

  private static @Nullable Print load(Path entry, String fileId, SpotterKind spotter) {
    try {
      Print print = decode(Files.readAllBytes(entry), fileId, spotter);
      boolean unused = Folders.markUsed(entry);
      return print;
    } catch (IOException absent) {
      return null;
    }
  }

  private static void save(Path entry, Print print) {
    try {
      Files.createDirectories(entry.getParent());
      Folders.writeAtomically(entry, encode(print));
    } catch (IOException failure) {
      LOG.debug("{} was not cached: {}", entry, InputException.explain(failure));
    }
  }

  private static int checksum(byte[] content) {
    CRC32C crc = new CRC32C();
    crc.update(content, HEADER_BYTES, content.length - HEADER_BYTES);
    return (int) crc.getValue();
  }
}
