package io.spotwatch.archive.similar;

import io.spotwatch.match.feature.Chroma;

/**
 * The multi-probe histogram of Yu et al., "Combining Multi-Probe Histogram and Order-Statistics
 * Based LSH for Scalable Audio Content Retrieval": how often each pitch class gives way to each
 * other. It keeps the harmony and forgets tempo, timbre and order.
 */
final class ChromaHistogram {
  /** The unordered pairs of different pitch classes. */
  static final int BINS = 66;

  /** For a frame's four strongest classes, strongest first. */
  private static final int[] WEIGHTS = {15, 7, 3, 1};

  private ChromaHistogram() {}

  /** Of unit length, so that a dot product is a cosine; all zeros for silence. */
  static float[] of(short[] clip) {
    float[] histogram = new float[BINS];
    int[] previous = {};
    for (float[] frame : Chroma.of(clip)) {
      int[] major = OrderStatisticsTable.largest(frame, WEIGHTS.length);
      for (int i = 0; i < previous.length; i++) {
        for (int j = 0; j < major.length; j++) {
          if (previous[i] != major[j]) {
            histogram[bin(previous[i], major[j])] += WEIGHTS[i] + WEIGHTS[j];
          }
        }
      }
      previous = major;
    }
    float length = (float) Math.sqrt(cosine(histogram, histogram));
    for (int bin = 0; bin < BINS && length > 0; bin++) {
      histogram[bin] /= length;
    }
    return histogram;
  }

  static int bin(int a, int b) {
    return Math.max(a, b) * (Math.max(a, b) - 1) / 2 + Math.min(a, b);
  }

  static double cosine(float[] a, float[] b) {
    float sum = 0;
    for (int bin = 0; bin < BINS; bin++) {
      sum += a[bin] * b[bin];
    }
    return sum;
  }
}
