package io.spotwatch.match;

import java.time.Duration;

/**
 * What governs the matcher.
 *
 * @param window M, the number of segments in a retrieval window
 * @param m how many segments must be hit, of {@code n} in a row, to trigger
 * @param minAirtime the shortest partial airing reported; a shorter template counts when whole
 */
public record MatcherSettings(
    Duration segmentLength,
    Duration segmentInterval,
    int window,
    int m,
    int n,
    Duration minAirtime,
    SpotterKind spotter,
    SpotterKind musicSpotter) {

  public static final MatcherSettings DEFAULT =
      new MatcherSettings(
          Duration.ofSeconds(1),
          Duration.ofMillis(500),
          5,
          2,
          5,
          Duration.ofMillis(2500),
          SpotterKind.AREA,
          SpotterKind.AREA);

  /** Lambda of equation 3: the share of the window that trails the stream. */
  public static final double TRAILING_SHARE = 0.4;

  public MatcherSettings withSpotter(SpotterKind forAll) {
    return new MatcherSettings(
        segmentLength, segmentInterval, window, m, n, minAirtime, forAll, forAll);
  }

  public SpotterKind spotterFor(TemplateKind kind) {
    return kind == TemplateKind.MUSIC ? musicSpotter : spotter;
  }

  public int trailingSegments() {
    return (int) (TRAILING_SHARE * window);
  }

  /**
   * How many segments in a row may be missed before a window gives up (rule 2): the window's length
   * plus its trailing part. Speech hides music for much longer than noise hides a spot.
   */
  public int patienceSegments(TemplateKind kind) {
    return (window + trailingSegments()) * (kind == TemplateKind.MUSIC ? 3 : 1);
  }

  public double patienceFrames(TemplateKind kind) {
    return patienceSegments(kind) * Steps.frames(segmentInterval) + Steps.frames(segmentLength) / 2;
  }
}
