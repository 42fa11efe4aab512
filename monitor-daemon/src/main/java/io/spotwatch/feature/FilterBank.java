package io.spotwatch.feature;

/** Overlapping triangular bands, evenly spaced in log(f + knee). Immutable. */
public final class FilterBank {
  /** About the rounding noise of 16-bit audio, so that digital silence has a logarithm. */
  private static final float FLOOR = 50;

  /**
   * The bins between two neighbouring centres feed the rise of one band and the fall of another.
   */
  private final int[] firstBins;

  private final float[] rise = new float[Spectrum.SIZE / 2];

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
        rise[bin] = (float) ((bin - centres[i]) / (centres[i + 1] - centres[i]));
      }
    }
  }

  public int bands() {
    return firstBins.length - 2;
  }

  public void apply(float[] power, float[] energies) {
    float risen = 0;
    int bin = firstBins[0];
    for (int span = 0; span < firstBins.length - 1; span++) {
      float total = 0;
      float rising = 0;
      for (int end = firstBins[span + 1]; bin < end; bin++) {
        total += power[bin];
        rising += power[bin] * rise[bin];
      }
      if (span > 0) {
        energies[span - 1] = risen + Math.max(0, total - rising) + FLOOR;
      }
      risen = rising;
    }
  }
}
