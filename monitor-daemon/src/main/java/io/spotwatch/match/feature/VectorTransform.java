package io.spotwatch.match.feature;

import io.spotwatch.base.simd.FftKernels;
import java.util.stream.IntStream;

/**
 * The tuned transform. Each frame is a column of a table, so every step of the FFT is the same for
 * whole rows. It agrees with {@link PortableTransform} but for rounding.
 */
final class VectorTransform implements FrameTransform {
  /** Two real samples make one complex point. */
  private static final int POINTS = SIZE / 2;

  private static final int MAX_HOPS = MAX_FRAMES + SIZE / HOP;

  private static final int[] EVEN_STARTS = starts(0);
  private static final int[] ODD_STARTS = starts(1);
  private static final float[] EVEN_WINDOW = window(0);
  private static final float[] ODD_WINDOW = window(1);

  /** Where the FFT leaves each frequency: at its number with the base-4 digits reversed. */
  private static final int[] ROWS =
      IntStream.range(0, POINTS)
          .map(at -> at >> 6 | (at >> 2 & 0xc) | (at << 2 & 0x30) | (at << 6 & 0xc0))
          .toArray();

  private static final float[] BLOCK_TWIDDLES =
      roots(IntStream.range(0, 3 * POINTS / 4).map(at -> (at % 3 + 1) * ROWS[at / 3] / 2));
  private static final float[] BIN_TWIDDLES = roots(IntStream.rangeClosed(0, POINTS / 2));

  private final FftKernels kernels;
  private final int lanes;

  /** The samples with a hop to a column, so that the same sample of every frame lies in one run. */
  private final float[] hops = new float[HOP * MAX_HOPS];

  private final float[] real = new float[POINTS * MAX_FRAMES];
  private final float[] imaginary = new float[POINTS * MAX_FRAMES];

  VectorTransform(FftKernels kernels, int lanes) {
    this.kernels = kernels;
    this.lanes = lanes;
  }

  @Override
  public int transform(float[] samples, int first, int frames, float[] powers) {
    int width = (frames + lanes - 1) / lanes * lanes;
    for (int hop = 0; hop < frames + SIZE / HOP; hop++) {
      layOut(samples, first + hop * HOP, hop);
    }
    kernels.window(hops, EVEN_STARTS, EVEN_WINDOW, real, width);
    kernels.window(hops, ODD_STARTS, ODD_WINDOW, imaginary, width);
    for (int blocks = 1; blocks < POINTS; blocks *= 4) {
      kernels.butterflies(real, imaginary, blocks, POINTS / 4 / blocks * width, BLOCK_TWIDDLES);
    }
    kernels.powers(real, imaginary, ROWS, BIN_TWIDDLES, powers, width);
    return width;
  }

  private void layOut(float[] samples, int first, int hop) {
    float[] table = hops;
    for (int i = 0; i < HOP; i++) {
      table[i * MAX_HOPS + hop] = samples[first + i];
    }
  }

  private static int[] starts(int parity) {
    return IntStream.range(0, POINTS)
        .map(point -> 2 * point + parity)
        .map(sample -> sample % HOP * MAX_HOPS + sample / HOP)
        .toArray();
  }

  /** Halved, since separating the even samples' transform from the odd ones' doubles. */
  private static float[] window(int parity) {
    float[] whole = FrameTransform.hann(SIZE);
    float[] half = new float[POINTS];
    for (int point = 0; point < POINTS; point++) {
      half[point] = whole[2 * point + parity] / 2;
    }
    return half;
  }

  /** The real and the imaginary part of some powers of the frame's root of unity. */
  private static float[] roots(IntStream powers) {
    int[] all = powers.toArray();
    float[] roots = new float[2 * all.length];
    for (int i = 0; i < all.length; i++) {
      roots[2 * i] = (float) StrictMath.cos(2 * Math.PI * all[i] / SIZE);
      roots[2 * i + 1] = (float) -StrictMath.sin(2 * Math.PI * all[i] / SIZE);
    }
    return roots;
  }
}
