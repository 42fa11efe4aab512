package io.spotwatch.match.pictures;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A picture's brightness, from 0 to 255, row by row. A pixel that is not known is NaN. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Plane(int width, int height, float[] pixels) {
  public static Plane of(int width, int height, byte[] levels) {
    float[] pixels = new float[width * height];
    for (int i = 0; i < pixels.length; i++) {
      pixels[i] = levels[i] & 0xff;
    }
    return new Plane(width, height, pixels);
  }

  /** The mean of each square of so many pixels. */
  Plane shrunk(int by) {
    Plane small = new Plane(width / by, height / by, new float[(width / by) * (height / by)]);
    for (int y = 0; y < small.height * by; y++) {
      for (int x = 0; x < small.width; x++) {
        float sum = 0;
        for (int within = 0; within < by; within++) {
          sum += pixels[y * width + x * by + within];
        }
        small.pixels[y / by * small.width + x] += sum / (by * by);
      }
    }
    return small;
  }

  /** By a Gaussian, whose deviation is in pixels. */
  Plane blurred(double sigma) {
    return blurred(sigma, 1, 0).blurred(sigma, 0, 1);
  }

  /** The same in one direction, given as a step to the right and down. */
  Plane blurred(double sigma, int right, int down) {
    int reach = (int) Math.ceil(2.4 * sigma);
    double[] weights =
        IntStream.rangeClosed(-reach, reach)
            .mapToDouble(at -> Math.exp(-at * at / (2 * sigma * sigma)))
            .toArray();
    double sum = Arrays.stream(weights).sum();
    float[] soft = new float[pixels.length];
    for (int tap = -reach; tap <= reach; tap++) {
      addShifted(pixels, soft, tap * right, tap * down, (float) (weights[tap + reach] / sum));
    }
    return new Plane(width, height, soft);
  }

  /** Between the pixels' centres, which lie at whole numbers. NaN outside them. */
  float at(double x, double y) {
    if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) {
      return Float.NaN;
    }
    int column = (int) x;
    int row = (int) y;
    int at = row * width + column;
    float right = (float) (x - column);
    float down = (float) (y - row);
    float above = pixels[at] + right * (pixels[at + 1] - pixels[at]);
    float below = pixels[at + width] + right * (pixels[at + width + 1] - pixels[at + width]);
    return above + down * (below - above);
  }

  /** Like {@link #at}, by a cubic, which softens the same wherever it falls between pixels. */
  float sharplyAt(double x, double y) {
    if (!(x >= 1 && y >= 1 && x < width - 2 && y < height - 2)) {
      return at(x, y);
    }
    int column = (int) x;
    int row = (int) y;
    float right = (float) (x - column);
    int at = row * width + column;
    return cubic(
        across(at - width, right),
        across(at, right),
        across(at + width, right),
        across(at + 2 * width, right),
        (float) (y - row));
  }

  Plane minus(Plane other) {
    float[] rest = new float[pixels.length];
    for (int i = 0; i < rest.length; i++) {
      rest[i] = pixels[i] - other.pixels[i];
    }
    return new Plane(width, height, rest);
  }

  Plane squared() {
    float[] squares = new float[pixels.length];
    for (int i = 0; i < squares.length; i++) {
      squares[i] = pixels[i] * pixels[i];
    }
    return new Plane(width, height, squares);
  }

  /** The square of how steeply it changes at each pixel. */
  Plane slopes() {
    float[] squares = new float[pixels.length];
    for (int i = width; i < pixels.length - width; i++) {
      float across = pixels[i + 1] - pixels[i - 1];
      float down = pixels[i + width] - pixels[i - width];
      squares[i] = (across * across + down * down) / 4;
    }
    return new Plane(width, height, squares);
  }

  /** Of the known pixels' sizes, none counting for more than a limit. */
  double meanSize(float limit) {
    double sum = limit;
    int count = 1;
    for (float pixel : pixels) {
      if (!Float.isNaN(pixel)) {
        sum += Math.min(limit, Math.abs(pixel));
        count++;
      }
    }
    return sum / count;
  }

  private float across(int at, float right) {
    return cubic(pixels[at - 1], pixels[at], pixels[at + 1], pixels[at + 2], right);
  }

  /** Catmull and Rom's, between the second and the third. */
  private static float cubic(float first, float second, float third, float fourth, float share) {
    return second
        + share
            / 2
            * (third
                - first
                + share
                    * (2 * first
                        - 5 * second
                        + 4 * third
                        - fourth
                        + share * (3 * (second - third) + fourth - first)));
  }

  /** The edges go on outwards. */
  private void addShifted(float[] from, float[] to, int right, int down, float weight) {
    int first = Math.min(width, Math.max(0, -right));
    int end = Math.max(first, Math.min(width, width - right));
    for (int y = 0; y < height; y++) {
      int row = y * width;
      int source = Math.max(0, Math.min(height - 1, y + down)) * width;
      for (int x = 0; x < first; x++) {
        to[row + x] += weight * from[source];
      }
      for (int x = first; x < end; x++) {
        to[row + x] += weight * from[source + x + right];
      }
      for (int x = end; x < width; x++) {
        to[row + x] += weight * from[source + width - 1];
      }
    }
  }
}
