package io.spotwatch.kafka.audio;

import io.spotwatch.audio.Samples;
import java.time.Duration;

/**
 * A record from which a channel can be replayed with the same frames and the same times.
 *
 * @param position the sample position of the record's start
 * @param reportedUntil airings before this position need not be reported again
 */
record Bookmark(long offset, long position, long epochMicros, long reportedUntil) {
  /** The year 2500. */
  private static final long LATEST_MICROS = 16_725_225_600_000_000L;

  /** For a channel that has had no audio since: it keeps its clock, and holds no offset back. */
  Bookmark noEarlierThan(long nextOffset) {
    return new Bookmark(Math.max(offset, nextOffset), position, epochMicros, reportedUntil);
  }

  /** Throws {@link IllegalArgumentException} unless a commit of ours could have held this. */
  void requirePlausible(long committedOffset, int phases) {
    if (offset < committedOffset
        || position < 0
        || position >= phases
        || epochMicros < 0
        || epochMicros > LATEST_MICROS
        || reportedUntil < position
        || reportedUntil > Samples.of(Duration.ofDays(366))) {
      throw new IllegalArgumentException("not a bookmark: " + this);
    }
  }
}
