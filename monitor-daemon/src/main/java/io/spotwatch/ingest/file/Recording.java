package io.spotwatch.ingest.file;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A file that holds part of a broadcast.
 *
 * @param bytes its size when it was found
 * @param start when its first sample aired; null if that is not known
 * @param precision the unit that the start was written in, such as an hour for "06.mp3"
 */
public record Recording(Path path, long bytes, @Nullable Instant start, Duration precision) {
  /** A file whose start was given exactly, or not at all. */
  public static Recording of(Path path, @Nullable Instant start) {
    return new Recording(path, path.toFile().length(), start, Duration.ZERO);
  }

  public Instant requireStart() {
    return Objects.requireNonNull(start);
  }
}
