package io.spotwatch.match.decide;

import java.util.stream.IntStream;

/**
 * The exponential and the logarithm, to more digits than a float holds. Each is a table and a short
 * series, which the JIT inlines, and which gives the same bits on every host.
 */
final class FastMath {
  private static final int TABLE_BITS = 7;
  private static final int TABLE_SIZE = 1 << TABLE_BITS;
  private static final int MANTISSA_BITS = 52;
  private static final double LN_2 = StrictMath.log(2);

  /** Beyond this, a result would not be a normal double. */
  private static final double MAX_EXPONENT = 700;

  private static final double[] POWERS =
      IntStream.range(0, TABLE_SIZE)
          .mapToDouble(i -> StrictMath.pow(2, (double) i / TABLE_SIZE))
          .toArray();

  /** Of the middles of equal parts of 1 to 2. */
  private static final double[] INVERSES =
      IntStream.range(0, TABLE_SIZE).mapToDouble(i -> 1 / (1 + (i + 0.5) / TABLE_SIZE)).toArray();

  private static final double[] LOGS =
      IntStream.range(0, TABLE_SIZE).mapToDouble(i -> -StrictMath.log(INVERSES[i])).toArray();

  private FastMath() {}

  static double exp(double x) {
    return Math.abs(x) < MAX_EXPONENT ? exp(x, (int) (x * (TABLE_SIZE / LN_2))) : StrictMath.exp(x);
  }

  static double log(double x) {
    return x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE
        ? log(Double.doubleToRawLongBits(x), Math.getExponent(x))
        : StrictMath.log(x);
  }

  private static double exp(double x, int steps) {
    double rest = x - steps * (LN_2 / TABLE_SIZE);
    return twoToThe(steps) * (1 + rest + rest * rest * (1.0 / 2 + rest * (1.0 / 6)));
  }

  private static double twoToThe(int steps) {
    long bits = Double.doubleToRawLongBits(POWERS[steps & (TABLE_SIZE - 1)]);
    return Double.longBitsToDouble(bits + ((long) (steps >> TABLE_BITS) << MANTISSA_BITS));
  }

  private static double log(long bits, int exponent) {
    int part = (int) (bits >>> (MANTISSA_BITS - TABLE_BITS)) & (TABLE_SIZE - 1);
    double mantissa = Double.longBitsToDouble(bits - ((long) exponent << MANTISSA_BITS));
    return exponent * LN_2 + LOGS[part] + logOfOnePlus(mantissa * INVERSES[part] - 1);
  }

  private static double logOfOnePlus(double small) {
    return small - small * small * (1.0 / 2 - small * (1.0 / 3));
  }
}
