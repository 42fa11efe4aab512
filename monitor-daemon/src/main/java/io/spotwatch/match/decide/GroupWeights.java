package io.spotwatch.match.decide;

/**
 * A weight for each of the eight groups of bands. The weights and a step's counts are packed into
 * longs, so that a weighted sum takes two multiplications, and no loop.
 */
final class GroupWeights {
  /** Four counts of up to eight, each times this, fit 16 bits. */
  private static final int LEVELS = 2047;

  private static final long EVEN_BYTES = 0x00ff_00ff_00ff_00ffL;

  // In reverse order, so that the top 16 bits of a product are the sum that is wanted.
  private final long ofEvenGroups;
  private final long ofOddGroups;
  private final double unit;

  /** Keeps {@code weights}, none negative, times {@code factor}, to a 4,000th of the largest. */
  GroupWeights(float[] weights, double factor) {
    float largest = Float.MIN_NORMAL;
    for (float weight : weights) {
      largest = Math.max(largest, weight);
    }
    long even = 0;
    long odd = 0;
    for (int group = 0; group < weights.length; group += 2) {
      even = even << Short.SIZE | Math.round(weights[group] / largest * LEVELS);
      odd = odd << Short.SIZE | Math.round(weights[group + 1] / largest * LEVELS);
    }
    ofEvenGroups = even;
    ofOddGroups = odd;
    unit = factor * largest / LEVELS;
  }

  /** How many bits are set in each byte, in that byte. */
  static long countsByGroup(long bits) {
    long pairs = bits - (bits >>> 1 & 0x5555_5555_5555_5555L);
    long nibbles = (pairs & 0x3333_3333_3333_3333L) + (pairs >>> 2 & 0x3333_3333_3333_3333L);
    return (nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f_0f0f_0f0fL;
  }

  /** The weighted sum of what {@link #countsByGroup} gave. */
  double sum(long counts) {
    long even = (counts & EVEN_BYTES) * ofEvenGroups;
    long odd = (counts >>> Byte.SIZE & EVEN_BYTES) * ofOddGroups;
    return unit * (int) ((even >>> 48) + (odd >>> 48));
  }
}
