package io.spotwatch.match.track;

import io.spotwatch.match.Steps;

/**
 * Where a template's steps lie in the stream: a line through all its hits. This is rule 1's
 * average, with a slope added so that it also follows an ad played fast or slow.
 */
final class Alignment {
  /**
   * The weight of the prior slope: (0.5 / 0.06) squared, for a hit's error of 0.5 frames and a
   * spread in speed of 3 %, or 0.06 frames a step.
   */
  private static final double PRIOR_WEIGHT = 70;

  private static final double MAX_SPEED_CHANGE = 0.08;

  private final double originStep;
  private final double originFrame;
  private double priorSlope;
  private double weights;
  private double sumX;
  private double sumY;
  private double sumXx;
  private double sumXy;

  // The fitted line, which is read far more often than it changes.
  private double meanX;
  private double meanY;
  private double framesPerStep;

  /** {@code weight} is that of the opening place, as in {@link #add}. */
  Alignment(double step, double frame, double speed, double weight) {
    weights = weight;
    originStep = step;
    originFrame = frame;
    expect(speed);
  }

  /** Sets the speed to assume until the hits say otherwise. */
  void expect(double speed) {
    priorSlope = Steps.FRAMES_PER_STEP / speed;
    fit();
  }

  /** A {@code weight} of 1 is for a position that is accurate to half a frame. */
  void add(double step, double frame, double weight) {
    double x = step - originStep;
    double y = frame - originFrame;
    weights += weight;
    sumX += weight * x;
    sumY += weight * y;
    sumXx += weight * x * x;
    sumXy += weight * x * y;
    fit();
  }

  double framesPerStep() {
    return framesPerStep;
  }

  double frameAt(double step) {
    return originFrame + meanY + (step - originStep - meanX) * framesPerStep;
  }

  /** Settles on the template's own speed, as most airings have, unless the hits rule it out. */
  void preferNormalSpeed() {
    double spread = sumXx - sumX * sumX / weights;
    double excess = sumXy - sumX * sumY / weights - Steps.FRAMES_PER_STEP * spread;
    if (priorSlope == Steps.FRAMES_PER_STEP && excess * excess <= spread + 1e-9) {
      framesPerStep = Steps.FRAMES_PER_STEP;
    }
  }

  private void fit() {
    double slope =
        (sumXy - sumX * sumY / weights + PRIOR_WEIGHT * priorSlope)
            / (sumXx - sumX * sumX / weights + PRIOR_WEIGHT);
    double reach = MAX_SPEED_CHANGE * Steps.FRAMES_PER_STEP;
    framesPerStep =
        Math.max(Steps.FRAMES_PER_STEP - reach, Math.min(Steps.FRAMES_PER_STEP + reach, slope));
    meanX = sumX / weights;
    meanY = sumY / weights;
  }
}
