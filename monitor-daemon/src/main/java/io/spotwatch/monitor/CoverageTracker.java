package io.spotwatch.monitor;

import io.spotwatch.audio.Timeline;
import io.spotwatch.event.CoverageInterval;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Works out when a feed was really being searched, and with which templates. "Did not air" may only
 * be said of such times. A worker writes and the housekeeping thread drains.
 */
final class CoverageTracker {
  private final String channel;
  private final Timeline timeline;

  /**
   * From each position on: when the templates in use were loaded, or empty if nothing was heard.
   */
  private final NavigableMap<Long, Optional<Instant>> changes = new TreeMap<>();

  private Instant libraryAt;
  private long drainedTo;

  CoverageTracker(String channel, Timeline timeline, long firstPosition, Instant libraryAt) {
    this.channel = channel;
    this.timeline = timeline;
    this.libraryAt = libraryAt;
    drainedTo = firstPosition;
    changes.put(firstPosition, Optional.of(libraryAt));
  }

  synchronized void useLibrary(long position, Instant loadedAt) {
    libraryAt = loadedAt;
    changes.put(position, Optional.of(loadedAt));
  }

  /** Notes that nothing could be heard between two positions, the later of which is the newest. */
  synchronized void exclude(long from, long to) {
    changes.tailMap(Math.max(from, drainedTo), true).clear();
    changes.put(Math.max(from, drainedTo), Optional.empty());
    changes.put(to, Optional.of(libraryAt));
  }

  /** Returns what was heard since the last call, up to a position. */
  synchronized List<CoverageInterval> drain(long until) {
    List<CoverageInterval> heard = new ArrayList<>();
    while (drainedTo < until) {
      Map.Entry<Long, Optional<Instant>> current =
          Objects.requireNonNull(changes.floorEntry(drainedTo));
      long end = Math.min(until, Objects.requireNonNullElse(changes.higherKey(drainedTo), until));
      if (current.getValue().isPresent()) {
        timeline
            .heard(drainedTo, end)
            .forEach(
                span ->
                    heard.add(
                        new CoverageInterval(
                            channel, span.from(), span.to(), current.getValue().get())));
      }
      changes.headMap(current.getKey()).clear();
      drainedTo = end;
    }
    return heard;
  }
}
