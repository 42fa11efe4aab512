package io.spotwatch.feature;

import io.spotwatch.audio.Decimator;
import io.spotwatch.audio.Samples;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * The power spectrum of a stream, up to 4 kHz, every 20 ms. Frame {@code f} is centred on sample
 * {@code f * HOP_SAMPLES}, however the samples were split between calls. Used by one thread.
 */
public final class Spectrum {
  public static final int HOP_SAMPLES = 320;
  public static final double FRAMES_PER_SECOND = Samples.RATE / (double) HOP_SAMPLES;

  /** How far past its centre a frame reaches: half a window, and the decimator's filter. */
  public static final int LOOK_AHEAD_SAMPLES = 536;

  static final int SIZE = 512;
  static final double HZ_PER_BIN = Samples.RATE / 2.0 / SIZE;

  /** Up to 3,625 Hz; above that the decimator's filter has already begun to cut. */
  private static final int USED_BINS = 232;

  private static final int HOP = HOP_SAMPLES / 2;
  private static final int BLOCK_SAMPLES = 2048;
  private static final float[] HANN = hann(SIZE);

  /** Receives each frame's power per bin. The array is reused after the call. */
  @FunctionalInterface
  public interface Sink {
    void accept(float[] power);
  }

  private final Sink sink;
  private final Decimator decimator =
      new Decimator(2, 3400.0 / Samples.RATE, 4600.0 / Samples.RATE, 54, BLOCK_SAMPLES);
  private final FloatFFT_1D fft = new FloatFFT_1D(SIZE);
  private final float[] block = new float[BLOCK_SAMPLES / 2 + 1];
  private final float[] pending = new float[SIZE + BLOCK_SAMPLES / 2 + 1];
  private final float[] frame = new float[SIZE];
  private final float[] power = new float[SIZE / 2];
  private int held = SIZE / 2;

  public Spectrum(Sink sink) {
    this.sink = sink;
  }

  /** Analyses a whole clip as if silence surrounded it, and yields at least {@code frames}. */
  public static void analyse(short[] clip, int frames, Sink sink) {
    Spectrum spectrum = new Spectrum(sink);
    spectrum.accept(clip, clip.length);
    int missing = Math.max(0, frames * HOP_SAMPLES + LOOK_AHEAD_SAMPLES - clip.length);
    spectrum.accept(new short[missing], missing);
  }

  public void accept(short[] samples, int count) {
    for (int from = 0; from < count; from += BLOCK_SAMPLES) {
      int taken = Math.min(BLOCK_SAMPLES, count - from);
      int produced = decimator.process(samples, from, taken, block);
      System.arraycopy(block, 0, pending, held, produced);
      held += produced;
      int at = 0;
      for (; at + SIZE <= held; at += HOP) {
        transform(at);
        sink.accept(power);
      }
      held -= at;
      System.arraycopy(pending, at, pending, 0, held);
    }
  }

  private void transform(int at) {
    System.arraycopy(pending, at, frame, 0, SIZE);
    for (int i = 0; i < SIZE; i++) {
      frame[i] *= HANN[i];
    }
    fft.realForward(frame);
    for (int bin = 1; bin < USED_BINS; bin++) {
      power[bin] = frame[2 * bin] * frame[2 * bin] + frame[2 * bin + 1] * frame[2 * bin + 1];
    }
  }

  static float[] hann(int size) {
    float[] window = new float[size];
    for (int i = 0; i < size; i++) {
      window[i] = (float) (0.5 - 0.5 * Math.cos(2 * Math.PI * i / size));
    }
    return window;
  }
}
