package io.spotwatch.audio;

/**
 * A Kaiser-windowed sinc with 50 dB of rejection or more. Frequencies are fractions of the input
 * rate.
 */
record LowPass(double passEdge, double stopEdge, double rejectionDb) {

  /** Taps on each side of the centre, by Kaiser's estimate. */
  int reach() {
    return (int) Math.ceil((rejectionDb - 8) / (2.285 * 2 * Math.PI * (stopEdge - passEdge)) / 2);
  }

  /** The impulse response at a distance, in input samples, from its centre. */
  float at(double distance) {
    double position = distance / (reach() + 0.5);
    if (Math.abs(position) >= 1) {
      return 0;
    }
    double width = passEdge + stopEdge;
    double sinc =
        distance == 0 ? width : Math.sin(Math.PI * width * distance) / (Math.PI * distance);
    double beta = 0.1102 * (rejectionDb - 8.7);
    return (float) (sinc * bessel(beta * Math.sqrt(1 - position * position)) / bessel(beta));
  }

  private static double bessel(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-10 * sum; k++) {
      term *= x * x / (4.0 * k * k);
      sum += term;
    }
    return sum;
  }
}
