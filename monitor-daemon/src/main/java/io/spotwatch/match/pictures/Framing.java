package io.spotwatch.match.pictures;

import java.util.ArrayList;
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
  private static final int UNKNOWNS = 6;

  /**
   * A pixel that is further off than this is more likely a logo or a ticker, and counts for less.
   */
  private static final float OUTLIER_LEVELS = 16;

  /** A master's frame, and the frame on air at the same moment. */
  record Pair(Plane master, Plane air) {
    Pair shrunk(int by) {
      return new Pair(
          master.shrunk(by).blurred(0.8),
          air.shrunk(Math.max(1, Math.round(by * air.width() / (float) (Filmstrip.WIDTH + 60))))
              .blurred(0.8));
    }
  }

  /** Tries every likely framing on thumbnails, and refines the best. */
  static Framing find(List<Pair> pairs) {
    List<Pair> thumbnails = shrunk(pairs, 16);
    List<Pair> small = shrunk(pairs, 8);
    List<Map.Entry<Framing, Double>> guesses = new ArrayList<>();
    for (double across : SCALES) {
      for (double down : SCALES) {
        // A picture that is squeezed back lies against a corner.
        for (int corner = across < 1 && down < 1 ? 0 : 4; corner <= 4; corner++) {
          Framing guess =
              new Framing(
                  across,
                  down,
                  corner == 4 ? 0 : (corner % 2 - 0.5) * (1 - across),
                  corner == 4 ? 0 : ((corner >> 1) - 0.5) * (1 - down),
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

  /** In levels of brightness. */
  double misfit(List<Pair> pairs) {
    return pairs.stream()
        .mapToDouble(
            pair ->
                lay(pair.air, pair.master.width(), pair.master.height())
                    .minus(pair.master)
                    .meanSize(3 * OUTLIER_LEVELS))
        .average()
        .orElseThrow();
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
    }
    return framing;
  }

  private void addEquations(Pair pair, double[][] equations) {
    Plane master = pair.master;
    Plane air = pair.air;
    int stride = 1 + master.width() / 200;
    double[] terms = new double[UNKNOWNS + 1];
    for (int y = 0; y < master.height(); y += stride) {
      double down = (y + 0.5) / master.height();
      double airY = onAir(down, scaleY, shiftY, air.height());
      for (int x = 0; x < master.width(); x += stride) {
        double across = (x + 0.5) / master.width();
        double airX = onAir(across, scaleX, shiftX, air.width());
        terms[2] = gain * air.width() * (air.at(airX + 0.5, airY) - air.at(airX - 0.5, airY));
        terms[3] = gain * air.height() * (air.at(airX, airY + 0.5) - air.at(airX, airY - 0.5));
        terms[0] = terms[2] * (across - 0.5);
        terms[1] = terms[3] * (down - 0.5);
        terms[4] = air.at(airX, airY);
        terms[5] = 1;
        terms[6] = gain * terms[4] + lift - master.pixels()[y * master.width() + x];
        double trust = 1 / (1 + Math.pow(terms[6] / OUTLIER_LEVELS, 2));
        for (int row = 0; row < UNKNOWNS && !Double.isNaN(terms[2] + terms[3]); row++) {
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
