package io.spotwatch.match.feature;

import io.spotwatch.audio.Samples;
import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * How far each bin of a frame stands over its neighbours and its recent past, as binary areas do
 * for bands. It resolves single partials, and reaches above most talk and room noise, so it hears
 * fainter audio at several times the cost. Used by one thread.
 */
public final class FineSpectrum {
  public static final int WINDOW_SAMPLES = 1024;

  /** From about 600 to 7,350 Hz. */
  public static final int BINS = 432;

  private static final int FIRST_BIN = 600 * WINDOW_SAMPLES / Samples.RATE;

  /** Contrasts are in these parts of an octave of power. */
  public static final int OCTAVE = 16;

  private static final int NEIGHBOURS = 5;
  private static final int SPAN = 2 * NEIGHBOURS + 1;
  private static final int WIDTH = BINS + SPAN;
  private static final int MEMORY_SAMPLES = 24 * Spectrum.HOP_SAMPLES;

  /**
   * Above the rounding noise of 16-bit audio, so that a band which a path lacks has no contrast.
   */
  private static final float FLOOR = 400;

  private static final float[] WINDOW = FrameTransform.hann(WINDOW_SAMPLES);

  private final FloatFFT_1D fft = new FloatFFT_1D(WINDOW_SAMPLES);
  private final float[] transformed = new float[WINDOW_SAMPLES];
  private final float[] floors = new float[WIDTH];
  private final int[] logs = new int[WIDTH];
  private final int[][] recent;
  private final int[] recentSums = new int[BINS];
  private int oldest;

  /** For frames that are {@code hopSamples} apart. */
  public FineSpectrum(int hopSamples) {
    recent = new int[MEMORY_SAMPLES / hopSamples][BINS];
    Arrays.fill(floors, FLOOR);
  }

  /** From now on, hears as if under noise that is as loud as a clip, and has its broad shape. */
  public void assumeNoiseLike(short[] clip) {
    float[] mean = new float[WIDTH];
    int frames = 1 + clip.length / (4 * WINDOW_SAMPLES);
    for (int frame = 0; frame < frames; frame++) {
      transform(clip, 4 * WINDOW_SAMPLES * frame);
      for (int i = 0; i < WIDTH; i++) {
        mean[i] += power(i) / frames;
      }
    }
    for (int i = 0; i < WIDTH; i++) {
      int from = Math.max(0, i - BINS / 8);
      int to = Math.min(WIDTH, i + BINS / 8);
      for (int near = from; near < to; near++) {
        floors[i] += mean[near] / (to - from);
      }
    }
  }

  /**
   * Writes the contrasts of the next frame, which begins at {@code first}, up to a limit each way.
   */
  public void next(short[] samples, int first, int limit, byte[] contrasts, int at) {
    transform(samples, first);
    int around = 0;
    for (int i = 0; i < WIDTH; i++) {
      logs[i] = BinaryAreas.log(power(i) + floors[i]);
      around += i < SPAN ? logs[i] : 0;
    }
    int[] replaced = recent[oldest];
    oldest = (oldest + 1) % recent.length;
    int scale = (OCTAVE << 20) / (BinaryAreas.LOG_UNITS * SPAN * recent.length);
    for (int bin = 0; bin < BINS; bin++) {
      int shape = SPAN * logs[NEIGHBOURS + bin] - around;
      around += logs[bin + SPAN] - logs[bin];
      recentSums[bin] += shape - replaced[bin];
      replaced[bin] = shape;
      int contrast = ((recent.length * shape - recentSums[bin]) * scale + (1 << 19)) >> 20;
      contrasts[at + bin] = (byte) Math.max(-limit, Math.min(limit, contrast));
    }
  }

  /** Silence stands for whatever lies outside the samples. */
  private void transform(short[] samples, int first) {
    Arrays.fill(transformed, 0);
    int end = Math.min(WINDOW_SAMPLES, samples.length - first);
    for (int i = Math.max(0, -first); i < end; i++) {
      transformed[i] = samples[first + i] * WINDOW[i];
    }
    fft.realForward(transformed);
  }

  private float power(int i) {
    int at = 2 * (FIRST_BIN - NEIGHBOURS + i);
    return transformed[at] * transformed[at] + transformed[at + 1] * transformed[at + 1];
  }
}
