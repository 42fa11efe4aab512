package io.spotwatch.audio.reel;

import io.spotwatch.audio.Samples;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Follows a source's samples into their feed. Writers hold samples back, drop repeats and put
 * silence between, but what they write at one time always ends with the latest that they were
 * given. So a sample's *count*, its place among all that were decoded, can be worked out backwards
 * from there.
 */
final class Placements {
  /** Timestamps are rounded. */
  private static final long ROUNDING_MICROS = 2000;

  /** Samples that follow each other in the feed, in the count and in their timestamps. */
  record Span(long position, long count, long stampMicros, long samples) {}

  private record Run(long count, long samples) {}

  /** By position. */
  private final NavigableMap<Long, Run> runs = new TreeMap<>();

  /** The lengths of what has been written since the last settling, by position. */
  private final NavigableMap<Long, Long> unsettled = new TreeMap<>();

  /** By count, wherever they do not go on as before. */
  private final NavigableMap<Long, Long> stampsMicros = new TreeMap<>(Map.of(0L, 0L));

  void stamp(long count, long micros) {
    if (Math.abs(stampAt(count) - micros) > ROUNDING_MICROS) {
      stampsMicros.put(count, micros);
    }
  }

  void written(long position, int samples) {
    unsettled.put(position, (long) samples);
  }

  /** Says that what was written ends at this count. */
  void settle(long endCount) {
    long count = endCount - unsettled.values().stream().mapToLong(samples -> samples).sum();
    for (Map.Entry<Long, Long> next : unsettled.entrySet()) {
      Map.Entry<Long, Run> last = runs.lastEntry();
      if (last != null
          && last.getKey() + last.getValue().samples == next.getKey()
          && last.getValue().count + last.getValue().samples == count) {
        runs.put(
            last.getKey(),
            new Run(last.getValue().count, last.getValue().samples + next.getValue()));
      } else {
        runs.put(next.getKey(), new Run(count, next.getValue()));
      }
      count += next.getValue();
    }
    unsettled.clear();
  }

  /** The position up to which all is settled. */
  long end() {
    return runs.isEmpty() ? Long.MIN_VALUE : runs.lastKey() + runs.lastEntry().getValue().samples;
  }

  /** Forgets what lies before a position, and returns the count there, or an earlier one. */
  long forgetBefore(long position) {
    Map.Entry<Long, Run> run = runs.floorEntry(position);
    if (run == null) {
      return runs.isEmpty() ? 0 : runs.firstEntry().getValue().count;
    }
    long count = run.getValue().count + Math.min(run.getValue().samples, position - run.getKey());
    runs.headMap(run.getKey()).clear();
    stampsMicros.headMap(stampsMicros.floorKey(count)).clear();
    return count;
  }

  List<Span> between(long from, long to) {
    List<Span> spans = new ArrayList<>();
    runs.headMap(to)
        .forEach(
            (position, run) -> {
              long end = run.count + Math.min(run.samples, to - position);
              for (long count =
                      Math.max(stampsMicros.firstKey(), run.count + Math.max(0, from - position));
                  count < end; ) {
                long until =
                    Math.min(end, Objects.requireNonNullElse(stampsMicros.higherKey(count), end));
                spans.add(
                    new Span(position + count - run.count, count, stampAt(count), until - count));
                count = until;
              }
            });
    return spans;
  }

  private long stampAt(long count) {
    Map.Entry<Long, Long> before = Objects.requireNonNull(stampsMicros.floorEntry(count));
    return before.getValue() + Samples.toMicros(count - before.getKey());
  }
}
