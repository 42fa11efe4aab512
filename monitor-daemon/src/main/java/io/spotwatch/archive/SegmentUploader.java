package io.spotwatch.archive;

import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ledger.shared.SegmentIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/**
 * Moves sealed segments from the data folder to the bucket. While that fails they stay, and can be
 * read where they are.
 */
public record SegmentUploader(Archive archive, SegmentIndex index, Clock clock) implements Worker {
  private static final Duration STEP_LIMIT = Duration.ofSeconds(10);

  /** Uploads a file that has this key in an archive, and tells whether it was a sealed segment. */
  public static boolean upload(
      SegmentIndex index, String key, String channel, Path file, Instant storedAt)
      throws IOException {
    Segment segment =
        key.endsWith(".seg") ? Segment.at(index.objects().get(key)).orElse(null) : null;
    if (segment != null) {
      index.upload(key, channel, segment.startMicros(), file, storedAt);
    }
    return segment != null;
  }

  @Override
  public Duration step() throws IOException {
    Deadline limit = clock.deadlineIn(STEP_LIMIT);
    for (Path day : archive.days()) {
      for (Path file : Archive.children(day)) {
        try {
          if (upload(
              index,
              archive.keyOf(file),
              Files.readString(day.resolveSibling(Archive.ID_FILE)),
              file,
              Files.getLastModifiedTime(file).toInstant())) {
            Files.delete(file);
          }
        } catch (NoSuchFileException sealedOrExpired) {
          // There is nothing left to upload under that name.
        }
        if (limit.hasPassed()) {
          return AGAIN;
        }
      }
      // It goes only if it is empty, and no segment can be about to begin in it.
      boolean unused =
          Duration.ofMillis(clock.now().toEpochMilli() - day.toFile().lastModified()).toDays() > 0
              && day.toFile().delete();
    }
    return Duration.ofSeconds(2);
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT
        .withPatience(Duration.ofMinutes(5))
        .withLongestBackOff(Duration.ofSeconds(5));
  }
}
