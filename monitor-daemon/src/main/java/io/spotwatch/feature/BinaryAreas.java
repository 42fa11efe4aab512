package io.spotwatch.feature;

/**
 * One bit per band: is this cell of the spectrogram louder than its surroundings?
 *
 * <p>Subtracting the mean of the neighbouring bands removes gain and compression. Subtracting the
 * mean of the last quarter second removes equalisation, hum and steady tones, and needs no
 * look-ahead. The sums are integers, so months of audio leave no rounding drift.
 */
public final class BinaryAreas {
  public static final int BANDS = Long.SIZE;
  public static final int NEIGHBOURS = 3;

  /** The bands below about 150 Hz, which AM radio and telephones do not carry. */
  public static final int BASS_BANDS = 4;

  private static final int MEMORY_FRAMES = 14;
  private static final int SPAN = 2 * NEIGHBOURS + 1;

  /** A float's exponent and top 8 mantissa bits are its log2 in 256ths, to within 0.09. */
  private static final int LOG_SHIFT = 15;

  /** 0.55 octaves of power (1.7 dB), in the units that the two sums leave. */
  private static final int SIGNIFICANT = (int) (0.55 * 256 * SPAN * MEMORY_FRAMES);

  private final FilterBank bank;
  private final float[] energies = new float[BANDS];
  private final int[] logs = new int[BANDS + SPAN];
  private final int[][] recent = new int[MEMORY_FRAMES][BANDS];
  private final int[] recentSums = new int[BANDS];
  private final int[] contrasts = new int[BANDS];
  private int oldest;

  /** Describes the audio as it would sound played {@code pitch} times higher. */
  public BinaryAreas(double pitch) {
    bank = new FilterBank(BANDS, 60, 3400, 500, pitch);
  }

  /** Takes the next frame and returns its bits. */
  public long next(float[] power) {
    bank.apply(power, energies);
    for (int band = 0; band < BANDS; band++) {
      logs[NEIGHBOURS + band] = Float.floatToRawIntBits(energies[band]) >> LOG_SHIFT;
    }
    int around = 0;
    for (int i = 1; i <= NEIGHBOURS; i++) {
      logs[NEIGHBOURS - i] = logs[NEIGHBOURS + i];
      logs[NEIGHBOURS + BANDS - 1 + i] = logs[NEIGHBOURS + BANDS - 1 - i];
    }
    for (int i = 0; i < SPAN; i++) {
      around += logs[i];
    }
    int[] replaced = recent[oldest];
    oldest = (oldest + 1) % MEMORY_FRAMES;
    long bits = 0;
    for (int band = 0; band < BANDS; band++) {
      int shape = SPAN * logs[NEIGHBOURS + band] - around;
      around += logs[band + SPAN] - logs[band];
      int sum = recentSums[band] + shape - replaced[band];
      recentSums[band] = sum;
      replaced[band] = shape;
      int contrast = MEMORY_FRAMES * shape - sum;
      contrasts[band] = contrast;
      bits |= (long) (-contrast >>> 31) << band;
    }
    return bits;
  }

  /** The bands of the last frame whose bit is too clear for a small disturbance to flip. */
  public long significant() {
    long mask = 0;
    for (int band = 0; band < BANDS; band++) {
      mask |= (long) ((SIGNIFICANT - Math.abs(contrasts[band])) >>> 31) << band;
    }
    return mask;
  }

  /** The energy of each band in the last frame. */
  public float[] energies() {
    return energies.clone();
  }
}
