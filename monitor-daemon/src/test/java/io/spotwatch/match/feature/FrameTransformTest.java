package io.spotwatch.match.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.base.simd.FftKernels;
import io.spotwatch.base.simd.Kernels;
import io.spotwatch.base.simd.VectorSupport;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTransformTest {
  private static final int SIZE = FrameTransform.SIZE;

  /** By frame, and then by bin. */
  private static double[][] powers(FrameTransform transform, float[] samples, int frames) {
    float[] table = new float[SIZE / 2 * FrameTransform.MAX_FRAMES];
    int width = transform.transform(samples, 0, frames, table);
    return IntStream.range(0, frames)
        .mapToObj(
            frame ->
                IntStream.range(0, SIZE / 2)
                    .mapToDouble(bin -> table[bin * width + frame])
                    .toArray())
        .toArray(double[][]::new);
  }

  @Test
  void aToneHasItsPowerInItsBinAndItsNeighbours() {
    float[] tone = new float[SIZE + FrameTransform.HOP];
    IntStream.range(0, tone.length)
        .forEach(at -> tone[at] = (float) Math.sin(2 * Math.PI * 40 * at / SIZE));
    double[] expected = new double[SIZE / 2];
    expected[40] = Math.pow(SIZE / 4.0, 2);
    expected[39] = expected[40] / 4;
    expected[41] = expected[40] / 4;

    assertThat(powers(new PortableTransform(), tone, 1)[0]).containsExactly(expected, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, FrameTransform.MAX_FRAMES})
  void theVectorKernelGivesWhatJTransformsDoes(int frames) {
    Random random = new Random(frames);
    float[] samples = new float[SIZE + frames * FrameTransform.HOP];
    IntStream.range(0, samples.length).forEach(at -> samples[at] = (float) random.nextGaussian());
    Kernels vectors = VectorSupport.load().orElseThrow();

    double[][] tuned =
        powers(new VectorTransform((FftKernels) vectors, vectors.lanes()), samples, frames);

    double[][] portable = powers(new PortableTransform(), samples, frames);
    for (int frame = 0; frame < frames; frame++) {
      assertThat(tuned[frame]).containsExactly(portable[frame], within(0.002));
    }
  }
}
