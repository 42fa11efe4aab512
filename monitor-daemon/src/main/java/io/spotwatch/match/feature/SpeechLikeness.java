package io.spotwatch.match.feature;

/**
 * How much each moment of a clip sounds like speech and not like music: speech drops in level
 * between syllables and its harmonics glide, where notes ring on.
 *
 * <p>The weights are a logistic regression of commercials against pop, classical and game music. It
 * errs on one moment in five, so it serves to compare the parts of one clip, not to label them.
 */
public final class SpeechLikeness {
  private static final double DROP_WEIGHT = 0.85;
  private static final double PERSISTENCE_WEIGHT = -4.7;
  private static final double INTERCEPT = 1.9;

  /** From about 240 to 2,600 Hz. */
  private static final int FIRST_BAND = 8;

  private static final int END_BAND = 56;

  /** A fall in level counts as a drop beyond 4 dB in 80 ms. */
  private static final double USUAL_FALL_DB = 4;

  private static final int FALL_ROWS = 2;
  private static final int PERSISTENCE_ROWS = 3;
  private static final int REACH_ROWS = 18;

  private SpeechLikeness() {}

  /**
   * The log-odds of speech around each row.
   *
   * @param energies the bands of {@link BinaryAreas}, a row every 40 ms
   */
  public static float[] of(float[][] energies) {
    int rows = energies.length;
    float[][] levels = new float[rows][END_BAND];
    float[][] shapes = new float[rows][END_BAND];
    double[] drops = new double[rows + 1];
    double[] kept = new double[rows + 1];
    double[] total = new double[rows + 1];
    for (int row = 0; row < rows; row++) {
      describe(energies[row], levels[row], shapes[row]);
      drops[row + 1] = drops[row];
      kept[row + 1] = kept[row];
      total[row + 1] = total[row];
      for (int band = FIRST_BAND; band < END_BAND && row >= PERSISTENCE_ROWS; band++) {
        double fall = levels[row - FALL_ROWS][band] - levels[row][band];
        drops[row + 1] += Math.max(0, fall - USUAL_FALL_DB) / (END_BAND - FIRST_BAND);
        double now = shapes[row][band];
        double before = shapes[row - PERSISTENCE_ROWS][band];
        kept[row + 1] += now * before;
        total[row + 1] += (now * now + before * before) / 2;
      }
    }
    float[] logOdds = new float[rows];
    for (int row = 0; row < rows; row++) {
      int from = Math.max(0, row - REACH_ROWS);
      int to = Math.min(rows, row + REACH_ROWS + 1);
      double drop = (drops[to] - drops[from]) / (to - from);
      double persistence = (kept[to] - kept[from]) / (total[to] - total[from] + 1e-6);
      logOdds[row] =
          (float)
              (DROP_WEIGHT * Math.log(drop + 0.02) + PERSISTENCE_WEIGHT * persistence + INTERCEPT);
    }
    return logOdds;
  }

  /** Splits a row into the level around each band and the band's height over it, in dB. */
  private static void describe(float[] energies, float[] levels, float[] shapes) {
    int reach = BinaryAreas.NEIGHBOURS;
    double[] decibels = new double[END_BAND + reach];
    for (int band = FIRST_BAND - reach; band < END_BAND + reach; band++) {
      decibels[band] = 10 * Math.log10(energies[band]);
    }
    for (int band = FIRST_BAND; band < END_BAND; band++) {
      double energy = 0;
      double around = 0;
      for (int near = band - reach; near <= band + reach; near++) {
        energy += energies[near];
        around += decibels[near];
      }
      levels[band] = (float) (10 * Math.log10(energy));
      shapes[band] = (float) (decibels[band] - around / (2 * reach + 1));
    }
  }
}
