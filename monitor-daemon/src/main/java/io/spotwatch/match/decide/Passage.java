package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.track.Track;

/** Steps {@code from} (inclusive) to {@code to} of a template, on air without a break. */
public record Passage(TrackCells cells, int from, int to) {
  public Track track() {
    return cells.track();
  }

  public int steps() {
    return to - from;
  }

  public double fromFrame() {
    return track().timeOf(from);
  }

  public double toFrame() {
    return track().timeOf(to);
  }

  /** How many frames it has in common with a stretch of the stream. */
  double overlap(double fromFrame, double toFrame) {
    return Math.max(0, Math.min(toFrame(), toFrame) - Math.max(fromFrame(), fromFrame));
  }

  /** Whether it begins near enough to its template's start to be a new airing. */
  public boolean isFromTheTop(Parameters parameters) {
    return from < cells.print().firstSound() + Steps.of(parameters.tolerances().top());
  }
}
