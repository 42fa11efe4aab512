package io.spotwatch.match.track;

/** A segment's agreement at each whole frame around its expected place, and where that peaks. */
final class AgreementPeak {
  /** The penalty per frame of shift. Without it, a window would drift to fit similar speech. */
  private static final double SHIFT_SIGMAS = 1;

  private final int maxShift;
  private final float[] agreements;

  AgreementPeak(int maxShift) {
    this.maxShift = maxShift;
    agreements = new float[2 * maxShift + 1];
  }

  void set(int shift, float agreement) {
    agreements[maxShift + shift] = agreement;
  }

  /**
   * The best of the shifts up to {@code reach} either way. Chance agreement varies by {@code
   * spread}.
   */
  int bestShift(int reach, double spread) {
    double price = SHIFT_SIGMAS * spread;
    int best = 0;
    for (int shift = -reach; shift <= reach; shift++) {
      if (at(shift) - price * Math.abs(shift) > at(best) - price * Math.abs(best)) {
        best = shift;
      }
    }
    return best;
  }

  /** How far from a shift the peak lies, by a parabola through it and its neighbours. */
  double offsetFrom(int shift) {
    double curvature = 2 * at(shift) - at(shift - 1) - at(shift + 1);
    double offset = curvature <= 0 ? 0 : (at(shift + 1) - at(shift - 1)) / (2 * curvature);
    return Math.max(-1, Math.min(1, offset));
  }

  private float at(int shift) {
    return agreements[maxShift + shift];
  }
}
