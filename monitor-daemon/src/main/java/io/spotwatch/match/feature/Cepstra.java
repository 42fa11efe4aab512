package io.spotwatch.match.feature;

/**
 * Mel-frequency cepstral coefficients 1 to 12, less their mean over the last 0.64 s (which removes
 * the channel's colouring), scaled to unit length so that a dot product is a cosine.
 */
public final class Cepstra {
  public static final int COEFFICIENTS = 12;

  private static final int BANDS = 24;
  private static final int MEMORY_FRAMES = 32;

  private static final float[][] COSINES = cosines();
  private static final FilterBank MEL = new FilterBank(BANDS, 150, 3400, 700, 1);

  private final float[] logs = new float[BANDS];
  private final float[][] recent = new float[COEFFICIENTS][MEMORY_FRAMES];
  private int oldest;

  /** Writes the next frame's coefficients from {@code at} on, and returns the frame's energy. */
  public float next(Frame frame, float[] into, int at) {
    frame.energies(MEL, logs);
    float energy = 0;
    for (int band = 0; band < BANDS; band++) {
      energy += logs[band];
      logs[band] = (float) Math.log(logs[band]);
    }
    float squares = 0;
    for (int k = 0; k < COEFFICIENTS; k++) {
      float coefficient = 0;
      for (int band = 0; band < BANDS; band++) {
        coefficient += COSINES[k][band] * logs[band];
      }
      recent[k][oldest] = coefficient;
      float sum = 0;
      for (float past : recent[k]) {
        sum += past;
      }
      into[at + k] = coefficient - sum / MEMORY_FRAMES;
      squares += into[at + k] * into[at + k];
    }
    oldest = (oldest + 1) % MEMORY_FRAMES;
    // The added 1 stops a steady tone's near-zero residual from being scaled up into noise.
    float scale = (float) (1 / Math.sqrt(squares + 1));
    for (int k = 0; k < COEFFICIENTS; k++) {
      into[at + k] *= scale;
    }
    return energy;
  }

  /** The cosine transform, liftered so that the first few coefficients do not drown the rest. */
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
