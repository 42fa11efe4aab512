package io.spotwatch.match.feature;

import io.spotwatch.audio.Decimator;
import io.spotwatch.audio.Samples;
import java.util.ArrayList;
import java.util.List;
import org.jtransforms.fft.FloatFFT_1D;

/** How the energy of a clip falls into the twelve pitch classes, frame by frame. */
public final class Chroma {
  public static final int CLASSES = 12;

  /** A quarter of a second resolves semitones down to about 130 Hz. */
  private static final int SIZE = 2048;

  private static final int HOP = SIZE / 2;
  private static final double RATE = Samples.RATE / 2.0;
  private static final int FIRST_BIN = (int) (100 * SIZE / RATE);
  private static final int LAST_BIN = (int) (2000 * SIZE / RATE);
  private static final float[] WINDOW = FrameTransform.hann(SIZE);

  private Chroma() {}

  /** One vector of magnitudes per frame; a silent frame's is all zeros. */
  public static List<float[]> of(short[] clip) {
    float[] low = new float[Math.max(SIZE, clip.length / 2 + 1)];
    int length =
        Math.max(
            SIZE, new Decimator(2, 0.14, 0.36, 50, clip.length).process(clip, 0, clip.length, low));
    FloatFFT_1D fft = new FloatFFT_1D(SIZE);
    float[] frame = new float[SIZE];
    List<float[]> frames = new ArrayList<>();
    for (int at = 0; at + SIZE <= length; at += HOP) {
      for (int i = 0; i < SIZE; i++) {
        frame[i] = low[at + i] * WINDOW[i];
      }
      fft.realForward(frame);
      frames.add(fold(frame));
    }
    return frames;
  }

  /** Only peaks count, each at its own frequency between the bins, so that noise counts little. */
  private static float[] fold(float[] spectrum) {
    float[] classes = new float[CLASSES];
    for (int bin = FIRST_BIN; bin < LAST_BIN; bin++) {
      double before = power(spectrum, bin - 1);
      double peak = power(spectrum, bin);
      double after = power(spectrum, bin + 1);
      if (peak > before && peak >= after && peak > 1e5) {
        double offset = Math.log(after / before) / (2 * Math.log(peak * peak / before / after));
        double semitonesAboveA =
            CLASSES * Math.log((bin + offset) * RATE / SIZE / 440) / Math.log(2);
        classes[Math.floorMod((int) Math.round(semitonesAboveA), CLASSES)] +=
            (float) Math.sqrt(peak);
      }
    }
    return classes;
  }

  private static double power(float[] spectrum, int bin) {
    return 1
        + spectrum[2 * bin] * (double) spectrum[2 * bin]
        + spectrum[2 * bin + 1] * (double) spectrum[2 * bin + 1];
  }
}
