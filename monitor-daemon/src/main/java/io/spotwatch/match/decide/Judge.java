package io.spotwatch.match.decide;

/** Says what a candidate is. The code only measures, and leaves every judgement to this. */
@FunctionalInterface
public interface Judge {
  /** {@code measures} are in the order of {@link Measure}. */
  Odds odds(Candidate candidate, double[] measures);

  /** The one whose weights {@code bench/run fit} writes. */
  static Judge fitted() {
    return FittedJudge.SHIPPED;
  }
}
