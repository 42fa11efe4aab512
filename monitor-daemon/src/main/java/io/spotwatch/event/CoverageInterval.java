package io.spotwatch.event;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A time during which a channel's audio was searched.
 *
 * @param libraryAt when the templates searched for were loaded; null if another host did the search
 */
public record CoverageInterval(
    String channel, Instant from, Instant to, @Nullable Instant libraryAt) {
  public CoverageInterval {
    Objects.requireNonNull(channel, "channel");
    Objects.requireNonNull(from, "from");
    Objects.requireNonNull(to, "to");
  }

  /** What one host has heard lately, as it travels on the coverage topic. */
  public record Batch(int schemaVersion, List<CoverageInterval> heard) {
    public Batch {
      heard = List.copyOf(heard);
    }
  }
}
