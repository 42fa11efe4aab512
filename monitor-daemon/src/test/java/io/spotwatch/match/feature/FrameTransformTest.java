package io.spotwatch.match.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.base.simd.Kernels;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTransformTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, FrameTransform.MAX_FRAMES})
  void eachFrameHasThePowerOfItsPlainFourierTransform(int frames) {
    Random random = new Random(frames);
    float[] samples = new float[Spectrum.SIZE + frames * Spectrum.HOP];
    IntStream.range(0, samples.length).forEach(at -> samples[at] = (float) random.nextGaussian());
    float[] window = Spectrum.hann(Spectrum.SIZE);
    float[] powers = new float[Spectrum.SIZE / 2 * FrameTransform.MAX_FRAMES];

    int width = new FrameTransform(Kernels.PLAIN).transform(samples, 0, frames, powers);

    for (int frame = 0; frame < frames; frame++) {
      for (int bin = 1; bin < Spectrum.SIZE / 2; bin++) {
        double real = 0;
        double imaginary = 0;
        for (int at = 0; at < Spectrum.SIZE; at++) {
          double sample = window[at] * samples[frame * Spectrum.HOP + at];
          real += sample * Math.cos(2 * Math.PI * bin * at / Spectrum.SIZE);
          imaginary += sample * Math.sin(2 * Math.PI * bin * at / Spectrum.SIZE);
        }
        assertThat((double) powers[bin * width + frame])
            .isCloseTo(real * real + imaginary * imaginary, within(0.005));
      }
    }
  }
}
