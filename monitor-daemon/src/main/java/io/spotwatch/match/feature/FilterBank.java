package io.spotwatch.match.feature;

import io.spotwatch.base.simd.Kernels;

/** Overlapping triangular bands, evenly spaced in log(f + knee). Immutable. */
public final class FilterBank {
  static final int MAX_BANDS = 64;

  /** About the rounding noise of 16-bit audio, so that digital silence has a logarithm. */
  private static final float FLOOR = 50;

  private final int[] firstBins;
  private final float[][] weights;

  /**
   * Creates a bank.
   *
   * @param kneeHz below about this frequency the spacing is linear; 700 gives the mel scale
   * @param pitch describes the audio as it would sound played this many times higher
   */
  public FilterBank(int bands, double lowHz, double highHz, double kneeHz, double pitch) {
    double[] centres = new double[bands + 2];
    for (int i = 0; i < centres.length; i++) {
      double hz =
          (lowHz + kneeHz) * Math.pow((highHz + kneeHz) / (lowHz + kneeHz), i / (bands + 1.0))
              - kneeHz;
      centres[i] = hz / pitch / FrameTransform.HZ_PER_BIN;
    }
    firstBins = new int[bands];
    weights = new float[bands][];
    for (int band = 0; band < bands; band++) {
      double low = centres[band];
      double centre = centres[band + 1];
      double high = centres[band + 2];
      firstBins[band] = (int) Math.ceil(low);
      weights[band] = new float[(int) Math.ceil(high) - firstBins[band]];
      for (int i = 0; i < weights[band].length; i++) {
        int bin = firstBins[band] + i;
        weights[band][i] =
            (float) Math.min((bin - low) / (centre - low), (high - bin) / (high - centre));
      }
    }
  }

  /** From a table with a row for each bin to one with a row for each band. */
  void apply(Kernels kernels, float[] powers, float[] energies, int width) {
    kernels.weigh(powers, firstBins, weights, FLOOR, energies, width);
  }
}
