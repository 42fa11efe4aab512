package io.spotwatch.monitor;

import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.CoverageInterval;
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
 * be said of such times. Used by the feed's pipeline.
 */
final class CoverageTracker {
  private final String channel;
  private final Timeline timeline;

  /**
   * From each position on: when the templates in use were loaded, or empty if nothing was heard.
   */
  private final NavigableMap<Long, Optional<Instant>> changes = new TreeMap<>();

  private Instant libraryAt;
  private long drainedUntil;

  CoverageTracker(String channel, Timeline timeline, long firstPosition, Instant libraryAt) {
    this.channel = channel;
    this.timeline = timeline;
    this.libraryAt = libraryAt;
    drainedUntil = firstPosition;
    changes.put(firstPosition, Optional.of(libraryAt));
  }

  void useLibrary(long position, Instant loadedAt) {
    libraryAt = loadedAt;
    changes.put(Math.max(position, drainedUntil), Optional.of(loadedAt));
  }

  /** Notes that nothing could be heard between two positions, the later of which is the newest. */
  void exclude(long from, long to) {
    changes.tailMap(Math.max(from, drainedUntil), true).clear();
    changes.put(Math.max(from, drainedUntil), Optional.empty());
    changes.put(Math.max(to, drainedUntil), Optional.of(libraryAt));
  }

  long drainedUntil() {
    return drainedUntil;
  }

  /** Returns what was heard since the last call, up to a position. */
  List<CoverageInterval> drain(long until) {
    List<CoverageInterval> heard = new ArrayList<>();
    while (drainedUntil < until) {
      Map.Entry<Long, Optional<Instant>> current =
          Objects.requireNonNull(changes.floorEntry(drainedUntil));
      long end =
          Math.min(until, Objects.requireNonNullElse(changes.higherKey(drainedUntil), until));
      if (current.getValue().isPresent()) {
        timeline
            .heard(drainedUntil, end)
            .forEach(
                span ->
                    heard.add(
                        new CoverageInterval(
                            channel, span.from(), span.to(), current.getValue().get())));
      }
      changes.headMap(current.getKey()).clear();
      drainedUntil = end;
    }
    return heard;
  }
}
