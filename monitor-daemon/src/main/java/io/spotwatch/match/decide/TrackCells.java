package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.feature.BinaryAreas;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.track.Track;

/**
 * A template's cells beside the stream's, along one track. It reads the live history, so it is
 * valid only until the next frame arrives. Which cells count is known from the template, in classes
 * by loudness.
 */
public final class TrackCells {
  static final int LEAD = 0;
  static final int LOUD = 1;
  static final int QUIET = 2;
  static final int FAINT = 3;
  static final int CLASSES = 4;

  /** Speech does not mask the bass, so these bands count as loud cells. */
  private static final long BASS = ~(-1L << BinaryAreas.BASS_BANDS);

  private final Track track;
  private final AreaFingerprint print;
  private final AreaHistory history;
  private final int pitch;
  private final int from;
  private final int to;

  TrackCells(Track track, AreaHistory history) {
    this(track, history, 0, track.template().steps());
  }

  /** Covers only steps {@code fromStep} (inclusive) to {@code toStep}. */
  TrackCells(Track track, AreaHistory history, int fromStep, int toStep) {
    this.track = track;
    this.history = history;
    print = track.template().fingerprint().areas();
    int first = Math.max(fromStep, print.firstSound());
    int end = Math.min(toStep, print.endOfSound());
    while (first < end && track.frameOf(first) < history.oldest()) {
      first++;
    }
    while (end > first && track.frameOf(end - 1) > history.newest()) {
      end--;
    }
    from = first;
    to = end;
    pitch = bestPitch();
  }

  Track track() {
    return track;
  }

  AreaFingerprint print() {
    return print;
  }

  /** The variant of the template that fits best. */
  public int pitch() {
    return pitch;
  }

  /** The first step that has sound and lies in the stream. */
  int from() {
    return from;
  }

  /** The end of those steps. */
  int to() {
    return to;
  }

  long streamBits(int step) {
    return history.bits(track.frameOf(step));
  }

  int streamLevelDb(int step) {
    return history.levelDb(track.frameOf(step));
  }

  /** The bands in which the stream differs from the template. */
  long wrong(int step) {
    return print.bits(pitch, step) ^ streamBits(step);
  }

  /** Writes, for each class, the bands whose cells are of it. */
  void masks(int step, long[] masks) {
    long audible = print.audible(pitch, step);
    long robust = print.robust(pitch, step);
    masks[LEAD] = leadMask(step);
    masks[LOUD] = (audible & robust & ~print.lead(step)) | (print.fragile(step) & BASS);
    masks[QUIET] = audible & ~robust;
    masks[FAINT] = print.fragile(step) & ~BASS;
  }

  long leadMask(int step) {
    return print.audible(pitch, step) & print.lead(step);
  }

  /** A quick estimate of how far above chance the hit segments lie. */
  double roughSigmas() {
    return Math.max(hitSigmas(pitch), hitSigmas(AreaFingerprint.IN_NOISE));
  }

  /** The hit segments, as far as they lie in the stream. */
  Passage hitPart() {
    int first = Math.min(to, Math.max(from, track.firstStep()));
    return new Passage(this, first, Math.max(first, Math.min(to, track.lastStep())));
  }

  /** The steps, {@code length} at most, that agree best. */
  Passage best(int length) {
    int steps = Math.min(length, to - from);
    int best = from;
    int sum = 0;
    int most = Integer.MIN_VALUE;
    for (int step = from; step < to; step++) {
      sum += agreement(step) - (step - steps >= from ? agreement(step - steps) : 0);
      if (step + 1 - steps >= from && sum > most) {
        most = sum;
        best = step + 1 - steps;
      }
    }
    return new Passage(this, best, best + steps);
  }

  /** The agreement of a step, with its lead cells counted twice. */
  int agreement(int step) {
    long wrong = wrong(step);
    return agreement(print.audible(pitch, step), wrong) + agreement(leadMask(step), wrong);
  }

  /** The cells of a mask that are right, less those that are wrong. */
  static int agreement(long mask, long wrong) {
    return Long.bitCount(mask) - 2 * Long.bitCount(mask & wrong);
  }

  private double hitSigmas(int variant) {
    int first = track.firstStep();
    return history
        .compare(
            print,
            variant,
            first,
            track.lastStep(),
            track.originFrame() + first * track.framesPerStep(),
            track.framesPerStep(),
            new MatchScore())
        .sigmas();
  }

  /** Another pitch than the template's own must be better by a standard deviation. */
  private int bestPitch() {
    int best = AreaFingerprint.UNALTERED;
    double most = Double.NEGATIVE_INFINITY;
    for (int variant = 0; variant < AreaFingerprint.PITCHES; variant++) {
      double sigmas = hitSigmas(variant) + (variant == AreaFingerprint.UNALTERED ? 1 : 0);
      if (sigmas > most) {
        most = sigmas;
        best = variant;
      }
    }
    return best;
  }
}
