package io.spotwatch.ingest.http;

import io.spotwatch.audio.playlist.Segment;
import io.spotwatch.base.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Says when a stream's segments aired: at their dates where those are plausible, and otherwise by
 * their arrival.
 *
 * <p>By arrival, the newest segment ended when it was published, which was between the load of the
 * playlist that first had it and the load before. The clock runs on by the segments' lengths for as
 * long as that holds, so the jitter of loading moves no airing.
 */
final class SegmentClock {
  /** No packager is further behind the air, and no wrong time zone is nearer. */
  private static final long LONGEST_DELAY_MICROS = 5 * 60_000_000L;

  /** A cache may hold back a playlist for a while, so less lateness must last for this long. */
  private static final long WINDOW_MICROS = 30_000_000;

  private static final long NEGLIGIBLE_MICROS = 1_000_000;

  /** When a segment aired, in microseconds since the epoch, and whether its date says so. */
  record Time(long startMicros, boolean isDated) {}

  /** By this clock, a segment was seen so long after it ended, and cannot have been on time. */
  private record Lateness(long atMicros, long micros) {}

  private final Clock clock;
  private final Deque<Lateness> recent = new ArrayDeque<>();

  /** On the steady clock: when, by arrival, the next segment began. */
  private long nextMicros;

  private long loadedMicros;
  private long correctedMicros;
  private long lastDateMicros = Long.MIN_VALUE / 2;
  private long delayMicros;
  private long delayKnownUntilMicros;

  SegmentClock(Clock clock) {
    this.clock = clock;
    delayKnownUntilMicros = clock.steadyMicros();
  }

  /** How much time has passed for which no segment has been taken. */
  long elapsedMicros() {
    return clock.steadyMicros() - nextMicros;
  }

  /** The sum of the steps forward that corrected this clock, and were no loss of audio. */
  long correctedMicros() {
    return correctedMicros;
  }

  /** Starts afresh, at a playlist that has just grown and ends {@code aheadMicros} from here. */
  void anchor(long aheadMicros) {
    loadedMicros = clock.steadyMicros();
    move(elapsedMicros() - aheadMicros);
  }

  /** Notes a load of the playlist that had nothing new. */
  void unchanged() {
    loadedMicros = clock.steadyMicros();
  }

  /** Notes a playlist that has just grown, and ends {@code aheadMicros} from here. */
  void grown(long aheadMicros, long targetMicros) {
    long now = clock.steadyMicros();
    long most = elapsedMicros() - aheadMicros;
    long least = most - Math.min(now - loadedMicros, targetMicros * 3 / 2);
    loadedMicros = now;
    if (most < -NEGLIGIBLE_MICROS || least > 2 * targetMicros) {
      // Nothing is published before it airs, and so long a wait was a loss.
      move(most);
      return;
    }
    recent.add(new Lateness(now, most));
    if (least <= NEGLIGIBLE_MICROS) {
      recent.clear();
    } else if (now - recent.element().atMicros >= WINDOW_MICROS) {
      long step = recent.stream().mapToLong(Lateness::micros).min().orElseThrow();
      correctedMicros += step;
      move(step);
    }
  }

  /** Passes over audio that will not be heard. */
  void skip(long micros) {
    nextMicros += micros;
  }

  /** Dates the next segment, and moves past it. */
  Time take(Segment segment, long targetMicros) {
    long byArrival = clock.wallMicros() - elapsedMicros();
    nextMicros += segment.lengthMicros();
    Long date = segment.dateMicros();
    if (date != null) {
      boolean isStuck = Math.abs(date - lastDateMicros) < segment.lengthMicros() / 10;
      lastDateMicros = date;
      if (isStuck) {
        delayMicros = 0;
      } else if (byArrival - date <= LONGEST_DELAY_MICROS
          && date + segment.lengthMicros() <= clock.wallMicros() + targetMicros) {
        delayMicros = byArrival - date;
        delayKnownUntilMicros = clock.steadyMicros() + LONGEST_DELAY_MICROS;
        return new Time(date, true);
      }
    }
    // An ad may be spliced in with no date, or with its own, and is as late as the rest.
    return new Time(
        byArrival - (clock.steadyMicros() < delayKnownUntilMicros ? delayMicros : 0), false);
  }

  private void move(long micros) {
    nextMicros += micros;
    recent.clear();
  }
}
