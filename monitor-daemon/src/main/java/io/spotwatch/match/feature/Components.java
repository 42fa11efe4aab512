package io.spotwatch.match.feature;

/**
 * Divides a frame into narrow bands and normalises each by its own power, so that a band which
 * speech leaves free still looks like the music beneath.
 */
public final class Components {
  public static final int BANDS = 8;
  public static final int BINS = 16;
  public static final int VALUES = BANDS * BINS;

  /** A band's values are a vector of this length, or shorter if the band is flat. */
  public static final int UNIT = 100;

  /** The bands run from 62 Hz to 2,060 Hz, where music has most of its notes. */
  private static final int FIRST_BIN = 4;

  private static final int NEIGHBOURS = 3;
  private static final float MEMORY_FRAMES = 32;

  private final float[] levels = new float[FIRST_BIN + VALUES + NEIGHBOURS];
  private final float[] usual = new float[VALUES];
  private final float[] band = new float[BINS];
  private final float[] powers = new float[BANDS];

  /** Writes the next frame's {@link #VALUES} values from {@code at} on. */
  public void next(Frame frame, byte[] into, int at) {
    float[] power = frame.power();
    for (int bin = 0; bin < levels.length; bin++) {
      levels[bin] = (float) Math.sqrt(Math.sqrt(power[bin]));
    }
    for (int index = 0; index < BANDS; index++) {
      int first = FIRST_BIN + index * BINS;
      float total = 0;
      float mean = 0;
      for (int bin = first; bin < first + BINS; bin++) {
        total += power[bin];
        mean += levels[bin] / BINS;
      }
      powers[index] = total;
      float squares = 0;
      for (int i = 0; i < BINS; i++) {
        float around = 0;
        for (int bin = first + i - NEIGHBOURS; bin <= first + i + NEIGHBOURS; bin++) {
          around += levels[bin];
        }
        // Remove the spectral tilt and the steady tones, which do not tell one piece from another.
        float peak = (levels[first + i] - around / (2 * NEIGHBOURS + 1)) / (mean + 2);
        usual[index * BINS + i] += (peak - usual[index * BINS + i]) / MEMORY_FRAMES;
        band[i] = peak - usual[index * BINS + i];
        squares += band[i] * band[i];
      }
      float scale = UNIT / (float) Math.sqrt(squares + 0.01);
      for (int i = 0; i < BINS; i++) {
        into[at + index * BINS + i] = (byte) Math.round(band[i] * scale);
      }
    }
  }

  /** The power of each band in the last frame. */
  public float[] powers() {
    return powers.clone();
  }

  /** The cosine of two bands, times {@link #UNIT} squared. */
  public static int product(byte[] a, int atA, byte[] b, int atB) {
    int sum = 0;
    for (int i = 0; i < BINS; i++) {
      sum += a[atA + i] * b[atB + i];
    }
    return sum;
  }
}
