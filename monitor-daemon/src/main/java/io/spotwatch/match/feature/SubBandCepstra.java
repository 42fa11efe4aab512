package io.spotwatch.match.feature;

/**
 * The features of Zhang and Liu's two-stage search: the cosine transform of the log energies of 16
 * equal bands, less the first coefficient, which is the level.
 *
 * <p>Two steps are added for broadcast audio. The recent mean is subtracted, which removes a
 * station's equalisation, and the vector is scaled to one length, which undoes its compression.
 */
public final class SubBandCepstra {
  public static final int COEFFICIENTS = 8;

  /** The length of a frame's vector, unless the sound is steady or absent. */
  public static final int UNIT = 100;

  /** How long the mean takes to forget; the first frames of a clip have no past and differ. */
  public static final int MEMORY_FRAMES = 12;

  private static final int BANDS = 16;

  /**
   * From 220 to 970 Hz, where broadcast audio stands highest above noise and every path carries it.
   */
  private static final int FIRST_BIN = 14;

  private static final int BINS_PER_BAND = 3;

  /** Bands this far under the recent level are raised to it, so that hiss changes nothing. */
  private static final float FLOOR_SHARE = 0.1f;

  private static final float[][] COSINES = cosines();

  private final float[] logs = new float[BANDS];
  private final float[] means = new float[COEFFICIENTS];
  private final float[] vector = new float[COEFFICIENTS];
  private float level;

  /** Writes the next frame's coefficients from {@code at} on. */
  public void next(Frame frame, byte[] into, int at) {
    float[] power = frame.power();
    float total = 0;
    for (int band = 0; band < BANDS; band++) {
      float energy = 0;
      for (int bin = 0; bin < BINS_PER_BAND; bin++) {
        energy += power[FIRST_BIN + band * BINS_PER_BAND + bin];
      }
      logs[band] = energy;
      total += energy;
    }
    level += (total / BANDS - level) / MEMORY_FRAMES;
    for (int band = 0; band < BANDS; band++) {
      logs[band] = (float) Math.log(logs[band] + FLOOR_SHARE * level + 1000);
    }
    float squares = 0;
    for (int k = 0; k < COEFFICIENTS; k++) {
      float coefficient = 0;
      for (int band = 0; band < BANDS; band++) {
        coefficient += COSINES[k][band] * logs[band];
      }
      means[k] += (coefficient - means[k]) / MEMORY_FRAMES;
      vector[k] = coefficient - means[k];
      squares += vector[k] * vector[k];
    }
    float scale = UNIT / (float) Math.sqrt(squares + 1);
    for (int k = 0; k < COEFFICIENTS; k++) {
      into[at + k] = (byte) Math.round(vector[k] * scale);
    }
  }

  /** Liftered so that all coefficients vary about as much, and so use the codebook evenly. */
  private static float[][] cosines() {
    float[][] table = new float[COEFFICIENTS][BANDS];
    for (int k = 1; k <= COEFFICIENTS; k++) {
      for (int band = 0; band < BANDS; band++) {
        table[k - 1][band] = (float) (Math.sqrt(k) * Math.cos(Math.PI * k * (band + 0.5) / BANDS));
      }
    }
    return table;
  }
}
