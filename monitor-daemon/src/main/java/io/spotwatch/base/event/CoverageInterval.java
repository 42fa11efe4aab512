package io.spotwatch.base.event;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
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

  /**
   * Both lists in order, with each interval that carries on from the one before made one with it.
   */
  public static List<CoverageInterval> join(
      List<CoverageInterval> earlier, List<CoverageInterval> later) {
    List<CoverageInterval> joined = new ArrayList<>(earlier);
    for (CoverageInterval next : later) {
      int last = joined.size() - 1;
      if (last >= 0 && joined.get(last).isContinuedBy(next)) {
        joined.set(
            last,
            new CoverageInterval(next.channel, joined.get(last).from, next.to, next.libraryAt));
      } else {
        joined.add(next);
      }
    }
    return joined;
  }

  /** The part of it between two moments, if any. */
  public Optional<CoverageInterval> within(Instant earliest, Instant latest) {
    Instant start = from.isBefore(earliest) ? earliest : from;
    Instant end = to.isAfter(latest) ? latest : to;
    return start.isAfter(end)
        ? Optional.empty()
        : Optional.of(new CoverageInterval(channel, start, end, libraryAt));
  }

  private boolean isContinuedBy(CoverageInterval next) {
    return channel.equals(next.channel)
        && to.equals(next.from)
        && Objects.equals(libraryAt, next.libraryAt);
  }

  /** What one host has heard lately, as it travels on the coverage topic. */
  public record Batch(int schemaVersion, List<CoverageInterval> heard) {
    public Batch {
      heard = List.copyOf(heard);
    }
  }
}
