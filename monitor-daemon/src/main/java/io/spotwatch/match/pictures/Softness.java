package io.spotwatch.match.pictures;

import java.util.List;

/**
 * The blur that makes a master as soft as the air, in pixels. A path may lose more across than
 * down, or the other way.
 */
record Softness(double across, double down) {

  private static final double STEP = 1.08;
  private static final double MOST = 2.5;

  /**
   * Goes on softening one way, and then the other, for as long as the edges agree better. The air
   * is laid as the masters are.
   */
  static Softness of(List<Framing.Pair> pairs) {
    Softness best = new Softness(0.6, 0.6);
    double least = best.misfit(pairs);
    for (double[] way :
        new double[][] {{STEP, STEP}, {STEP, 1}, {1 / STEP, 1}, {1, STEP}, {1, 1 / STEP}}) {
      while (true) {
        Softness next = new Softness(best.across * way[0], best.down * way[1]);
        double misfit = next.misfit(pairs);
        if (misfit >= least || Math.max(next.across, next.down) > MOST) {
          break;
        }
        best = next;
        least = misfit;
      }
    }
    return best;
  }

  Plane applyTo(Plane picture) {
    return picture.blurred(across, 1, 0).blurred(down, 0, 1);
  }

  private double misfit(List<Framing.Pair> pairs) {
    return pairs.stream()
        .mapToDouble(pair -> pair.air().minus(applyTo(pair.master())).slopes().meanSize(16))
        .sum();
  }
}
