package io.spotwatch.base.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hosts with and without vector instructions must give the same ids, so the same bits. */
class KernelsTest {
  private static final int WIDTH = 32;
  private static final int ROWS = 64;
  private static final Kernels VECTOR = VectorSupport.load().orElseThrow();

  private final Random random = new Random(1);
  private final float[] first = noise(ROWS * WIDTH);
  private final float[] second = noise(ROWS * WIDTH);

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 15, 16, 17, 1001})
  void aConvolutionOfAnyLengthIsTheSumOfItsTaps(int count) {
    float[] taps = noise(6 * Kernels.TAPS_PER_PASS);

    float[] out = agreed((kernels, into) -> kernels.convolve(first, 3, taps, into, count));

    for (int i = 0; i < out.length; i++) {
      double sum = second[i];
      for (int tap = 0; tap < taps.length && i < count; tap++) {
        sum += (double) taps[tap] * first[3 + i + tap];
      }
      assertThat((double) out[i]).isCloseTo(sum, within(1e-4));
    }
  }

  @Test
  void weightedRunsAgree() {
    int[] firstRows = random.ints(20, 0, ROWS - 20).toArray();
    float[][] weights = IntStream.range(0, 20).mapToObj(this::noise).toArray(float[][]::new);

    assertThat(agreed((kernels, into) -> kernels.weigh(first, firstRows, weights, 5, into, WIDTH)))
        .isNotEqualTo(second);
  }

  @Test
  void runsOfBytesAreSummedPlaceByPlace() {
    byte[] bytes = new byte[500];
    IntStream.range(0, bytes.length).forEach(at -> bytes[at] = (byte) random.nextInt(64));
    short[] starts = {0, 7, 7, 300, 468, 1, 99, 250};

    for (Kernels kernels : List.of(Kernels.PLAIN, VECTOR)) {
      byte[] sums = new byte[2 * Kernels.RUN_BYTES];
      kernels.sumRuns(bytes, starts, 4, sums);
      for (int at = 0; at < sums.length; at++) {
        int place = at % Kernels.RUN_BYTES;
        int first = at / Kernels.RUN_BYTES * 4;
        assertThat(Byte.toUnsignedInt(sums[at]))
            .isEqualTo(IntStream.range(first, first + 4).map(i -> bytes[starts[i] + place]).sum());
      }
    }
  }

  /** What both kinds of kernel make of a copy of {@link #second}. */
  private float[] agreed(BiConsumer<Kernels, float[]> work) {
    float[] plain = second.clone();
    float[] vector = second.clone();
    work.accept(Kernels.PLAIN, plain);
    work.accept(VECTOR, vector);
    assertThat(vector).isEqualTo(plain);
    return plain;
  }

  private float[] noise(int length) {
    float[] values = new float[length];
    IntStream.range(0, length).forEach(at -> values[at] = (float) random.nextGaussian());
    return values;
  }
}
