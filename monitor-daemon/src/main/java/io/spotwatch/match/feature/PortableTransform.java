package io.spotwatch.match.feature;

import org.jtransforms.fft.FloatFFT_1D;

/** The transform for any processor, by JTransforms, a frame at a time. */
final class PortableTransform implements FrameTransform {
  private static final float[] WINDOW = FrameTransform.hann(SIZE);

  private final FloatFFT_1D fft = new FloatFFT_1D(SIZE);
  private final float[] bins = new float[SIZE];

  @Override
  public int transform(float[] samples, int first, int frames, float[] powers) {
    for (int frame = 0; frame < frames; frame++) {
      for (int i = 0; i < SIZE; i++) {
        bins[i] = samples[first + frame * HOP + i] * WINDOW[i];
      }
      fft.realForward(bins);
      for (int bin = 1; bin < SIZE / 2; bin++) {
        powers[bin * frames + frame] =
            bins[2 * bin] * bins[2 * bin] + bins[2 * bin + 1] * bins[2 * bin + 1];
      }
    }
    return frames;
  }
}
