package io.spotwatch.match.pictures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Where a master lies in the picture on air, and how its brightness is changed. Scales and shifts
 * are shares of that picture, about its centre; a letterbox makes a scale under 1, and a crop one
 * over it.
 */
record Framing(
    double scaleX, double scaleY, double shiftX, double shiftY, double gain, double lift) {
  /** From a wide film in a 4:3 picture, to the middle of one that fills it. */
  private static final double[] SCALES =
      IntStream.rangeClosed(-6, 6).mapToDouble(step -> Math.pow(1.1, step)).toArray();

  private static final int BEST_GUESSES = 3;
  private static final int ROUNDS = 8;

  /** A step of less than this share of the picture is the last. */
  private static final double SETTLED = 1e-4;

  private static final double BLUR_PIXELS = 0.8;
  private static final int UNKNOWNS = 6;

  /**
   * A pixel that is further off than this is more likely a logo or a ticker, and counts for less.
   */
  private static final float OUTLIER_LEVELS = 16;

  /** A flat pixel counts like one with this slope, in levels to the pixel. */
  private static final double FLAT_SLOPE = 0.1;

  /** A master's frame, and the frame on air at the same moment. */
  record Pair(Plane master, Plane air) {
    /** Both are about as soft then. */
    Pair shrunk(int by) {
      Plane small = master.shrunk(by);
      Plane onAir =
          air.shrunk(Math.max(1, Math.round(by * air.width() / (float) (Filmstrip.WIDTH + 60))));
      return new Pair(
          small.blurred(BLUR_PIXELS),
          new Softness(
                  BLUR_PIXELS * onAir.width() / small.width(),
                  BLUR_PIXELS * onAir.height() / small.height())
              .applyTo(onAir));
    }
  }

  /** Tries every likely framing on thumbnails, and refines the best. */
  static Framing find(List<Pair> pairs) {
    List<Pair> thumbnails = shrunk(pairs, 16);
    List<Pair> small = shrunk(pairs, 8);
    List<Map.Entry<Framing, Double>> guesses = new ArrayList<>();
    for (double across : SCALES) {
      for (double down : SCALES) {
        // A picture that is squeezed back may lie against any side or corner.
        for (int place :
            across < 1 && down < 1 ? new int[] {0, 1, 2, 3, 4, 5, 6, 7, 8} : new int[] {4}) {
          int row = place / 3;
          Framing guess =
              new Framing(
                  across,
                  down,
                  (place % 3 - 1) * (1 - across) / 2,
                  (row - 1) * (1 - down) / 2,
                  1,
                  0);
          guesses.add(Map.entry(guess, guess.misfit(thumbnails)));
        }
      }
    }
    return guesses.stream()
        .sorted(Map.Entry.comparingByValue())
        .limit(BEST_GUESSES)
        .map(guess -> guess.getKey().refined(small))
        .min(Comparator.comparingDouble(framing -> framing.misfit(small)))
        .orElseThrow()
        .refined(shrunk(pairs, 4));
  }

  static List<Pair> shrunk(List<Pair> pairs, int by) {
    return pairs.stream().map(pair -> pair.shrunk(by)).toList();
  }

  /** The picture on air, as if it were a master of this size. */
  Plane lay(Plane air, int width, int height) {
    float[] laid = new float[width * height];
    for (int y = 0; y < height; y++) {
      double airY = onAir((y + 0.5) / height, scaleY, shiftY, air.height());
      for (int x = 0; x < width; x++) {
        laid[y * width + x] =
            (float)
                (gain * air.sharplyAt(onAir((x + 0.5) / width, scaleX, shiftX, air.width()), airY)
                    + lift);
      }
    }
    return new Plane(width, height, laid);
  }

  /**
   * In levels of brightness. It is mostly taken at the master's edges, and grows with what is
   * cropped, so that nothing is gained by keeping clear of a ticker or by leaving out detail.
   */
  double misfit(List<Pair> pairs) {
    double sum = 0;
    double all = 0;
    double shown = FLAT_SLOPE;
    for (Pair pair : pairs) {
      float[] off =
          lay(pair.air, pair.master.width(), pair.master.height()).minus(pair.master).pixels();
      float[] slopes = pair.master.slopes().pixels();
      for (int i = 0; i < off.length; i++) {
        double weight = FLAT_SLOPE + Math.sqrt(slopes[i]);
        all += weight;
        if (!Float.isNaN(off[i])) {
          sum += weight * Math.min(3 * OUTLIER_LEVELS, Math.abs(off[i]));
          shown += weight;
        }
      }
    }
    return (1 + sum / shown) * all / shown;
  }

  /** The same, moved to fit one frame. Its brightness stays, since versions may differ in that. */
  Framing movedOnto(Pair pair) {
    Framing moved = refined(List.of(pair.shrunk(2)));
    return new Framing(moved.scaleX, moved.scaleY, moved.shiftX, moved.shiftY, gain, lift);
  }

  /** By Gauss and Newton's method. */
  Framing refined(List<Pair> pairs) {
    Framing framing = this;
    for (int round = 0; round < ROUNDS; round++) {
      double[][] equations = new double[UNKNOWNS][UNKNOWNS + 1];
      for (Pair pair : pairs) {
        framing.addEquations(pair, equations);
      }
      double[] step = solve(equations);
      framing =
          new Framing(
              Math.max(0.3, Math.min(3, framing.scaleX - step[0])),
              Math.max(0.3, Math.min(3, framing.scaleY - step[1])),
              framing.shiftX - step[2],
              framing.shiftY - step[3],
              Math.max(0.6, Math.min(1.6, framing.gain - step[4])),
              Math.max(-48, Math.min(48, framing.lift - step[5])));
      if (Arrays.stream(step, 0, 4).allMatch(share -> Math.abs(share) < SETTLED)) {
        break;
      }
    }
    return framing;
  }

  /** The slopes are the master's, so an overlay's edges do not pull. */
  private void addEquations(Pair pair, double[][] equations) {
    Plane air = pair.air;
    float[] master = pair.master.pixels();
    int width = pair.master.width();
    int height = pair.master.height();

    double[] terms = new double[UNKNOWNS + 1];
    for (int y = 2; y < height - 2; y++) {
      double down = (y + 0.5) / height;
      double airY = onAir(down, scaleY, shiftY, air.height());
      for (int x = 2; x < width - 2; x++) {
        double across = (x + 0.5) / width;
        int at = y * width + x;
        double slopeX = (master[at + 1] - master[at - 1]) / 2;
        double slopeY = (master[at + width] - master[at - width]) / 2;
        terms[2] = slopeX * width / scaleX;
        terms[3] = slopeY * height / scaleY;
        terms[0] = terms[2] * (across - 0.5);
        terms[1] = terms[3] * (down - 0.5);
        terms[4] = master[at];
        terms[5] = 1;
        terms[6] =
            gain * air.at(onAir(across, scaleX, shiftX, air.width()), airY) + lift - master[at];
        double trust =
            1
                / (1
                    + Math.pow(
                        terms[6] / (OUTLIER_LEVELS + (Math.abs(slopeX) + Math.abs(slopeY)) / 2),
                        2));
        for (int row = 0; row < UNKNOWNS && !Double.isNaN(trust); row++) {
          for (int column = 0; column <= UNKNOWNS; column++) {
            equations[row][column] += trust * trust * terms[row] * terms[column];
          }
        }
      }
    }
  }

  /**
   * The equations are symmetric and positive, so they need no pivoting. A blank picture leaves an
   * unknown where it is.
   */
  private static double[] solve(double[][] equations) {
    for (int pivot = 0; pivot < UNKNOWNS; pivot++) {
      equations[pivot][pivot] += 1;
      for (int row = 0; row < UNKNOWNS; row++) {
        double factor = row == pivot ? 0 : equations[row][pivot] / equations[pivot][pivot];
        for (int column = 0; column <= UNKNOWNS; column++) {
          equations[row][column] -= factor * equations[pivot][column];
        }
      }
    }
    return IntStream.range(0, UNKNOWNS)
        .mapToDouble(row -> equations[row][UNKNOWNS] / equations[row][row])
        .toArray();
  }

  private static double onAir(double share, double scale, double shift, int pixels) {
    return ((share - 0.5) * scale + 0.5 + shift) * pixels - 0.5;
  }
}
