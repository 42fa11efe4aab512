package io.spotwatch.archive.discovery;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.io.Folders;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;

/** The candidates' clips, as WAV files. */
public record ClipFolder(Path path) {
  private static final int HEADER_BYTES = Wav.header(Samples.FORMAT, 0).length;

  public Path file(String id) {
    return path.resolve(id + ".wav");
  }

  void write(String id, short[] samples) throws IOException {
    Files.createDirectories(path);
    Folders.writeAtomically(file(id), Wav.toBytes(samples));
  }

  /** The part between two positions, in seconds. */
  short[] read(String id, double fromSeconds, double toSeconds) throws IOException {
    byte[] bytes = Files.readAllBytes(file(id));
    int from = (int) Samples.ofSeconds(fromSeconds);
    short[] samples = new short[(int) Samples.ofSeconds(toSeconds) - from];
    if (bytes.length < HEADER_BYTES + 2 * (from + samples.length)) {
      throw new EOFException(file(id) + ": the file is cut short");
    }
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .position(HEADER_BYTES + 2 * from)
        .asShortBuffer()
        .get(samples);
    return samples;
  }

  void delete(String id) throws IOException {
    Files.deleteIfExists(file(id));
  }

  /** Removes the clips that a crash has left behind. */
  void retain(Set<String> ids) throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(path))) {
      for (Path file : files.filter(file -> !ids.contains(Folders.stem(file))).toList()) {
        Files.delete(file);
      }
    }
  }
}
