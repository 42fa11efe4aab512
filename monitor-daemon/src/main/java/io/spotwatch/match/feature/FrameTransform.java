package io.spotwatch.match.feature;

import io.spotwatch.audio.Samples;

/** The windowed power spectra of several overlapping frames. Used by one thread. */
interface FrameTransform {
  /** In samples at half the pipeline's rate: 64 ms, every 20 ms. */
  int SIZE = 512;

  int HOP = 160;
  double HZ_PER_BIN = Samples.RATE / 2.0 / SIZE;

  /** The tables of so many frames fit a core's first cache. */
  int MAX_FRAMES = 16;

  /**
   * Transforms the frames that begin at {@code first} and at each hop after it. Row {@code b} of
   * {@code powers} becomes bin {@code b}, from 1 on. The samples must go on for a hop past the last
   * frame.
   *
   * @return the width of that table, which may be more than {@code frames}
   */
  int transform(float[] samples, int first, int frames, float[] powers);

  static float[] hann(int size) {
    float[] window = new float[size];
    for (int i = 0; i < size; i++) {
      window[i] = (float) (0.5 - 0.5 * Math.cos(2 * Math.PI * i / size));
    }
    return window;
  }
}
