package io.spotwatch.match.decide;

/** The probability of each {@link Finding}. */
public record Odds(double other, double music, double part, double whole) {
  /** Whether the ad's sound is on air, so that it is worth a trigger and a verdict. */
  boolean isHeard() {
    return other < 0.5;
  }

  boolean isAiring() {
    return part + whole > 0.5;
  }
}
