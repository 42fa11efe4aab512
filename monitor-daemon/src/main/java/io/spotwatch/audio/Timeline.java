package io.spotwatch.audio;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Maps a channel's sample positions to capture time. Time runs at the nominal rate from each mark
 * to the next, so a mark can correct drift or record a discontinuity. Safe for any thread.
 */
public final class Timeline {
  /** Longer than the longest template, whose start is looked up when it ends. */
  private static final long KEPT_SAMPLES = Samples.of(Duration.ofMinutes(30));

  /** Drift corrections are smaller than this; a larger jump starts a new span. */
  private static final long SEAM_MICROS = 250_000;

  /** A stretch of capture time whose audio arrived. */
  public record Span(Instant from, Instant to) {}

  private enum Kind {
    PLAIN,
    FILLER,
    SEAMLESS
  }

  private record Mark(long epochMicros, Kind kind) {}

  private final NavigableMap<Long, Mark> marks = new TreeMap<>();

  /** The ends of the stretches that may not have been broadcast, by their starts. */
  private final NavigableMap<Long, Long> doubts = new TreeMap<>();

  /** States when the sample at {@code position} was captured, replacing any later marks. */
  public synchronized void mark(long position, long epochMicros) {
    put(position, new Mark(epochMicros, Kind.PLAIN));
  }

  /** Like {@link #mark}, where the clock is corrected and no audio is missing. */
  public synchronized void markSeamless(long position, long epochMicros) {
    put(position, new Mark(epochMicros, Kind.SEAMLESS));
  }

  /** Like {@link #mark}, but removes no other mark, as a timeline of stored audio needs. */
  public synchronized void markKeepingAll(long position, long epochMicros) {
    marks.put(position, new Mark(epochMicros, Kind.PLAIN));
  }

  /** States that what follows {@code position} is silence standing in for lost audio. */
  public synchronized void markFiller(long position) {
    microsAt(position).ifPresent(micros -> put(position, new Mark(micros, Kind.FILLER)));
  }

  /**
   * Epoch microseconds of a position; empty while the channel has no clock. Filler may be shorter
   * or longer than the time it stands for, so a position in it is timed from the nearer real audio.
   */
  public synchronized OptionalLong microsAt(long position) {
    Map.Entry<Long, Mark> mark = marks.floorEntry(position);
    if (mark == null) {
      mark = marks.firstEntry();
    } else if (mark.getValue().kind == Kind.FILLER) {
      Map.Entry<Long, Mark> next = marks.higherEntry(position);
      mark = next != null && next.getKey() - position < position - mark.getKey() ? next : mark;
    }
    return mark == null
        ? OptionalLong.empty()
        : OptionalLong.of(mark.getValue().epochMicros + Samples.toMicros(position - mark.getKey()));
  }

  /** The capture time of a position, to the millisecond; null while the channel has no clock. */
  public @Nullable Instant timeAt(long position) {
    OptionalLong micros = microsAt(position);
    return micros.isEmpty() ? null : instant(micros.getAsLong());
  }

  /**
   * States that some audio may not have been broadcast, like what a server sends to a new listener.
   * It keeps its times, but does not count as heard.
   */
  public synchronized void doubt(long from, long to) {
    Map.Entry<Long, Long> before = doubts.floorEntry(from);
    long start = before != null && before.getValue() >= from ? before.getKey() : from;
    Map<Long, Long> joined = doubts.subMap(start, true, to, true);
    long end = joined.values().stream().reduce(to, Math::max);
    joined.clear();
    if (start < end) {
      doubts.put(start, end);
    }
    doubts.values().removeIf(old -> old < from - KEPT_SAMPLES);
  }

  /** How many of the samples between two positions are in doubt. */
  public synchronized long doubtedSamples(long from, long to) {
    return doubts.headMap(to).entrySet().stream()
        .mapToLong(one -> Math.max(0, Math.min(to, one.getValue()) - Math.max(from, one.getKey())))
        .sum();
  }

  /** False for filler, and for audio that is in doubt. */
  public synchronized boolean isHeard(long position) {
    Map.Entry<Long, Mark> mark = marks.floorEntry(position);
    return (mark == null || mark.getValue().kind != Kind.FILLER) && doubtEnd(position) <= position;
  }

  /**
   * The position of the next mark, or of the next edge of a doubt; {@link Long#MAX_VALUE} if there
   * is none yet.
   */
  public synchronized long nextMarkAfter(long position) {
    long edge =
        doubtEnd(position) > position
            ? doubtEnd(position)
            : Objects.requireNonNullElse(doubts.higherKey(position), Long.MAX_VALUE);
    return Math.min(edge, Objects.requireNonNullElse(marks.higherKey(position), Long.MAX_VALUE));
  }

  /** The next position from which {@link #microsAt} counts anew, as in the middle of filler. */
  public synchronized long nextChangeAfter(long position) {
    Map.Entry<Long, Mark> mark = marks.floorEntry(position);
    Long next = marks.higherKey(position);
    if (next == null || mark == null || mark.getValue().kind != Kind.FILLER) {
      return Objects.requireNonNullElse(next, Long.MAX_VALUE);
    }
    long pastMiddle = (mark.getKey() + next) / 2 + 1;
    return position < pastMiddle ? pastMiddle : next;
  }

  /** The times covered by real audio between two positions. */
  public synchronized List<Span> heard(long from, long to) {
    List<Span> heard = new ArrayList<>();
    long at = from;
    while (at < to && !marks.isEmpty()) {
      long end = Math.min(to, nextMarkAfter(at));
      if (isHeard(at)) {
        long startMicros = microsAt(at).orElseThrow();
        Mark here = marks.get(at);
        boolean isSeamless = here != null && here.kind == Kind.SEAMLESS;
        Instant start =
            instant(
                isSeamless
                    ? Math.min(startMicros, microsAt(at - 1).orElseThrow() + Samples.toMicros(1))
                    : startMicros);
        int last = heard.size() - 1;
        if (last >= 0
            && Math.abs(ChronoUnit.MICROS.between(heard.get(last).to, start)) < SEAM_MICROS) {
          start = heard.remove(last).from;
        }
        heard.add(new Span(start, instant(startMicros + Samples.toMicros(end - at))));
      }
      at = end;
    }
    return heard;
  }

  public static long micros(Instant time) {
    return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
  }

  private static Instant instant(long epochMicros) {
    return Instant.ofEpochMilli(Math.floorDiv(epochMicros + 500, 1000));
  }

  private long doubtEnd(long position) {
    Map.Entry<Long, Long> doubt = doubts.floorEntry(position);
    return doubt == null ? position : doubt.getValue();
  }

  private void put(long position, Mark mark) {
    marks.tailMap(position, true).clear();
    marks.put(position, mark);
    Long oldestNeeded = marks.floorKey(position - KEPT_SAMPLES);
    if (oldestNeeded != null) {
      marks.headMap(oldestNeeded).clear();
    }
  }
}
