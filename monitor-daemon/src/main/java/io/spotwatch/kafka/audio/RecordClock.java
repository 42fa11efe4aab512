package io.spotwatch.kafka.audio;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;

/**
 * Times audio whose records carry no capture time. It is contiguous from the first record's
 * timestamp on, even when sent in a burst, and moves only when the timestamps show that the
 * producer paused or that its clock drifts.
 */
final class RecordClock {
  private static final long PAUSE_MICROS = 3_000_000;
  private static final long NEGLIGIBLE_MICROS = 50_000;

  /** A pause shorter than this may have been a stall that the producer then makes up for. */
  private static final long STALL_MICROS = 60_000_000;

  /** Only a drifting clock makes paced audio run ahead, and none drifts by more than 0.2 %. */
  private static final long MAX_DRIFT_DIVISOR = 500;

  private final Timeline timeline;
  private long leastLateness = Long.MAX_VALUE;
  private long mostLateness = Long.MIN_VALUE;
  private long revocableMicros;

  RecordClock(Timeline timeline) {
    this.timeline = timeline;
  }

  /** Notes that the record starting at a position was stamped at a time. */
  void observe(long position, long stampMicros) {
    long lateness = stampMicros - timeline.microsAt(position).orElseThrow();
    if (lateness > PAUSE_MICROS) {
      timeline.mark(position, stampMicros);
      revocableMicros = lateness < STALL_MICROS ? lateness : 0;
      lateness = 0;
    }
    leastLateness = Math.min(leastLateness, lateness);
    mostLateness = Math.max(mostLateness, lateness);
  }

  /** Corrects the timeline from a position on, by what was seen over the last {@code samples}. */
  void endWindow(long position, long samples) {
    long windowMicros = Samples.toMicros(samples);
    boolean paced =
        leastLateness != Long.MAX_VALUE && mostLateness - leastLateness < windowMicros / 10;
    if (paced && Math.abs(leastLateness) > NEGLIGIBLE_MICROS) {
      long correction =
          Math.max(leastLateness, -revocableMicros - windowMicros / MAX_DRIFT_DIVISOR);
      timeline.mark(position, timeline.microsAt(position).orElseThrow() + correction);
    }
    revocableMicros = paced ? 0 : revocableMicros;
    leastLateness = Long.MAX_VALUE;
    mostLateness = Long.MIN_VALUE;
  }
}
