package io.spotwatch.match.feature;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** A vector quantiser, trained by the Linde-Buzo-Gray algorithm. Immutable, and deterministic. */
public final class Codebook {
  private static final int REFINEMENTS = 4;

  /** Centres by dimension, so that the distances to all of them are one loop that vectorises. */
  private final float[][] coordinates;

  private Codebook(float[][] coordinates) {
    this.coordinates = coordinates;
  }

  /**
   * Splits and refines until there are {@code size} codes, a power of two. Needs one vector or
   * more.
   */
  public static Codebook train(List<float[]> vectors, int size) {
    Codebook book = new Codebook(new float[vectors.get(0).length][1]).refined(vectors);
    Random directions = new Random(size);
    while (book.size() < size) {
      float[][] split = new float[book.coordinates.length][2 * book.size()];
      for (int dimension = 0; dimension < split.length; dimension++) {
        for (int code = 0; code < book.size(); code++) {
          float nudge = (float) directions.nextGaussian() * 1e-3f;
          split[dimension][2 * code] = book.coordinates[dimension][code] + nudge;
          split[dimension][2 * code + 1] = book.coordinates[dimension][code] - nudge;
        }
      }
      book = new Codebook(split);
      for (int round = 0; round < REFINEMENTS; round++) {
        book = book.refined(vectors);
      }
    }
    return book;
  }

  /** A codebook with these centres. */
  public static Codebook of(List<float[]> centres) {
    float[][] coordinates = new float[centres.get(0).length][centres.size()];
    for (int code = 0; code < centres.size(); code++) {
      for (int dimension = 0; dimension < coordinates.length; dimension++) {
        coordinates[dimension][code] = centres.get(code)[dimension];
      }
    }
    return new Codebook(coordinates);
  }

  public int size() {
    return coordinates[0].length;
  }

  public float[] centre(int code) {
    float[] centre = new float[coordinates.length];
    for (int dimension = 0; dimension < centre.length; dimension++) {
      centre[dimension] = coordinates[dimension][code];
    }
    return centre;
  }

  /** The nearest code. {@code scratch} has room for {@link #size} values. */
  public int quantise(float[] vector, float[] scratch) {
    Arrays.fill(scratch, 0, size(), 0);
    for (int dimension = 0; dimension < coordinates.length; dimension++) {
      addSquares(scratch, coordinates[dimension], vector[dimension]);
    }
    int nearest = 0;
    for (int code = 1; code < size(); code++) {
      nearest = scratch[code] < scratch[nearest] ? code : nearest;
    }
    return nearest;
  }

  private static void addSquares(float[] distances, float[] coordinates, float value) {
    for (int code = 0; code < coordinates.length; code++) {
      float difference = coordinates[code] - value;
      distances[code] += difference * difference;
    }
  }

  /** Moves each centre to the mean of its vectors; one with none stays where it is. */
  private Codebook refined(List<float[]> vectors) {
    float[][] sums = new float[coordinates.length][size()];
    int[] counts = new int[size()];
    float[] scratch = new float[size()];
    for (float[] vector : vectors) {
      int code = quantise(vector, scratch);
      counts[code]++;
      for (int dimension = 0; dimension < sums.length; dimension++) {
        sums[dimension][code] += vector[dimension];
      }
    }
    for (int dimension = 0; dimension < sums.length; dimension++) {
      for (int code = 0; code < counts.length; code++) {
        sums[dimension][code] =
            counts[code] == 0 ? coordinates[dimension][code] : sums[dimension][code] / counts[code];
      }
    }
    return new Codebook(sums);
  }
}
