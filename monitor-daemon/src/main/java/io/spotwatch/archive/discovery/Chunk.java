package io.spotwatch.archive.discovery;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.time.Periods;
import io.spotwatch.match.feature.Spectrum;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some minutes of a run: the unit that is analysed, stored and forgotten.
 *
 * @param number counts up through all chunks
 * @param marks the first is at the chunk's start
 */
record Chunk(long number, String channel, Span span, List<Mark> marks) {
  /** A little over the daemon's usual interval, so that what that brings is one chunk. */
  static final Duration LONGEST = Duration.ofSeconds(630);

  /**
   * From a position on, the audio runs at its nominal rate.
   *
   * @param time null if the recording's start is not known
   * @param offsetSeconds how far into its file it lies; null if it is from no file
   */
  record Mark(long position, @Nullable Instant time, @Nullable Double offsetSeconds) {}

  Mark markAt(long position) {
    Mark mark =
        marks.stream()
            .filter(one -> one.position <= position)
            .reduce(marks.get(0), (first, later) -> later);
    long micros = Samples.toMicros((position - mark.position) * Spectrum.HOP_SAMPLES);
    return new Mark(
        position,
        mark.time == null ? null : mark.time.plus(micros, ChronoUnit.MICROS),
        mark.offsetSeconds == null ? null : mark.offsetSeconds + micros / 1e6);
  }

  /** When it aired. It must be from the archive. */
  Periods.Period period() {
    return new Periods.Period(
        Objects.requireNonNull(marks.get(0).time), Objects.requireNonNull(markAt(span.to()).time));
  }
}
