package io.spotwatch.feature;

/** Overlapping triangular bands, evenly spaced in log(f + knee). Used by one thread. */
public final class FilterBank {
  /** About the rounding noise of 16-bit audio, so that digital silence has a logarithm. */
  private static final float FLOOR = 50;

  /**
   * The bins between two neighbouring centres feed the rise of one band and the fall of another.
   */
  private final int[] firstBins;

  private final double[] rise = new double[Spectrum.SIZE / 2];
  private final double[] totals = new double[Spectrum.SIZE / 2 + 1];
  private final double[] risings = new double[Spectrum.SIZE / 2 + 1];

  /**
   * Creates a bank.
   *
   * @param kneeHz below about this frequency the spacing is linear; 700 gives the mel scale
   * @param pitch describes the audio as it would sound played this many times higher
   */
  public FilterBank(int bands, double lowHz, double highHz, double kneeHz, double pitch) {
    double[] centres = new double[bands + 2];
    firstBins = new int[bands + 2];
    for (int i = 0; i < centres.length; i++) {
      double hz =
          (lowHz + kneeHz) * Math.pow((highHz + kneeHz) / (lowHz + kneeHz), i / (bands + 1.0))
              - kneeHz;
      centres[i] = hz / pitch / Spectrum.HZ_PER_BIN;
      firstBins[i] = (int) Math.ceil(centres[i]);
    }
    for (int i = 0; i <= bands; i++) {
      for (int bin = firstBins[i]; bin < firstBins[i + 1]; bin++) {
        rise[bin] = (bin - centres[i]) / (centres[i + 1] - centres[i]);
      }
    }
  }

  /** Running sums make this two loops of fixed length, not a short unpredictable one per band. */
  public void apply(float[] power, float[] energies) {
    double total = 0;
    double rising = 0;
    for (int bin = firstBins[0], end = firstBins[firstBins.length - 1]; bin < end; bin++) {
      total += power[bin];
      rising += power[bin] * rise[bin];
      totals[bin + 1] = total;
      risings[bin + 1] = rising;
    }
    for (int band = 0; band < firstBins.length - 2; band++) {
      int low = firstBins[band];
      int centre = firstBins[band + 1];
      int high = firstBins[band + 2];
      energies[band] =
          (float)
                  (2 * risings[centre]
                      - risings[low]
                      - risings[high]
                      + totals[high]
                      - totals[centre])
              + FLOOR;
    }
  }
}
