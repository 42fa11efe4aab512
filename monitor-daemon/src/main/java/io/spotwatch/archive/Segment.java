package io.spotwatch.archive;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.RecordFile;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.monitor.evidence.ClipEncoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Up to two minutes of one channel, in a file named for its start in epoch microseconds.
 *
 * <p>While it grows it is START.open: records of raw samples, each safe once written. Sealed, it is
 * START-SAMPLES.seg: one record of features and one of compressed audio.
 */
record Segment(StoredObject content, long startMicros, long samples) {
  static final String MAGIC = "SWAR";
  static final int VERSION = 1;

  /** A whole number of the matcher's steps, so that segments join without a seam. */
  static final int MAX_SAMPLES = 120 * Samples.RATE;

  private static final Pattern NAME =
      Pattern.compile("^(-?\\d{1,18})(?:-(\\d{1,9})\\.seg|\\.open)$");

  /** Empty if the file is not a segment. */
  static Optional<Segment> at(Path file) {
    return at(new FolderStore(file.resolveSibling("")).get(file.getFileName().toString()));
  }

  static Optional<Segment> at(StoredObject content) {
    return NAME.matcher(content.key().substring(content.key().lastIndexOf('/') + 1))
        .results()
        .findFirst()
        .map(
            name -> {
              // The records of an open file add under 0.1 % to its size.
              long samples =
                  name.group(2) != null
                      ? Long.parseLong(name.group(2))
                      : Path.of(content.toString()).toFile().length() * 1999 / 4000;
              return new Segment(
                  content, Long.parseLong(name.group(1)), Math.min(samples, MAX_SAMPLES));
            });
  }

  /** Of one that is in the data folder, as every open one is. */
  Path file() {
    return Path.of(content.toString());
  }

  boolean isOpen() {
    return content.extension().equals("open");
  }

  long endMicros() {
    return startMicros + Samples.toMicros(samples);
  }

  Periods.Period period() {
    return new Periods.Period(
        Instant.EPOCH.plus(startMicros, ChronoUnit.MICROS),
        Instant.EPOCH.plus(endMicros(), ChronoUnit.MICROS));
  }

  Features features() throws IOException {
    if (isOpen()) {
      return Features.of(rawSamples());
    }
    Features features = Features.fromBytes(sealedRecord(0));
    if (!features.hasValidCodes()) {
      throw new IOException(content + ": the file is damaged");
    }
    return features;
  }

  short[] audio(Ffmpeg ffmpeg) throws IOException {
    if (isOpen()) {
      return rawSamples();
    }
    byte[] record = sealedRecord(1);
    Path coded = Files.createTempFile("spotwatch", ".audio");
    try {
      return Arrays.copyOf(
          AudioFile.readAll(
              Files.write(coded, record), ffmpeg, Duration.ofMinutes(3), Duration.ZERO),
          (int) samples);
    } catch (InputException undecodable) {
      throw new IOException(content + ": its audio cannot be decoded", undecodable);
    } finally {
      Files.delete(coded);
    }
  }

  /**
   * Replaces this open file by a sealed one. A crash in between leaves both, and sealing again
   * mends that.
   */
  void seal(ClipEncoder encoder) throws IOException {
    Path file = file();
    short[] raw = rawSamples();
    if (raw.length > 0) {
      Path clip =
          encoder
              .encode(out -> out.write(Samples.toBytes(raw, 0, raw.length)), raw.length, null)
              .file();
      Path partial = file.resolveSibling(".sealing");
      Files.deleteIfExists(partial);
      try (FileChannel whole = RecordFile.create(partial, MAGIC, VERSION)) {
        RecordFile.append(whole, Features.of(raw).toBytes());
        RecordFile.append(whole, Files.readAllBytes(clip));
        whole.force(true);
      } finally {
        Files.delete(clip);
      }
      Files.move(
          partial,
          file.resolveSibling(startMicros + "-" + raw.length + ".seg"),
          StandardCopyOption.ATOMIC_MOVE);
    }
    Files.delete(file);
  }

  private short[] rawSamples() throws IOException {
    ShortBuffer all = ShortBuffer.allocate(MAX_SAMPLES);
    try (FileChannel open = RecordFile.open(file(), MAGIC, VERSION)) {
      long sizeBefore = open.size();
      long position = RecordFile.HEADER_BYTES;
      for (byte[] pcm = RecordFile.read(open, position);
          pcm != null && pcm.length <= 2 * all.remaining();
          pcm = RecordFile.read(open, position)) {
        all.put(ByteBuffer.wrap(pcm).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer());
        position += RecordFile.FRAME_BYTES + pcm.length;
      }
      // A crash tears one record at most. More than that left over is damage.
      if (sizeBefore - position > RecordFile.FRAME_BYTES + 2L * Samples.RATE) {
        throw new IOException(content + ": the file is damaged");
      }
    }
    return Arrays.copyOf(all.array(), all.position());
  }

  /** Reads only the range that holds it. */
  private byte[] sealedRecord(int index) throws IOException {
    long second =
        RecordFile.endOfFirst(
            content.bytes(0, RecordFile.HEADER_BYTES + RecordFile.FRAME_BYTES),
            content.toString(),
            MAGIC,
            VERSION);
    byte[] record =
        second < 0
            ? null
            : RecordFile.payloadOf(
                index == 0
                    ? content.bytes(RecordFile.HEADER_BYTES, second)
                    : content.bytes(second, Long.MAX_VALUE));
    if (record == null) {
      throw new IOException(content + ": the file is damaged");
    }
    return record;
  }
}
