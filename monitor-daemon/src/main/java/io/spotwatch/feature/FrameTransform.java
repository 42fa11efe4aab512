package io.spotwatch.feature;

import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/**
 * The windowed power spectra of several overlapping frames at once, three times as fast as one FFT
 * after another.
 *
 * <p>Java 17 vectorises a loop only if all its arrays share one index. So a frame is laid out as 32
 * rows of 16 samples, the frames stand side by side, and every butterfly is a loop along whole
 * rows: a real FFT down the columns, a twiddle, a transposition, and a complex FFT down the new
 * columns (Bailey's four-step FFT). Used by one thread.
 */
final class FrameTransform {
  static final int MAX_FRAMES = 25;

  private static final int SIZE = Spectrum.SIZE;
  private static final int WIDTH = 16;
  private static final int ROWS = SIZE / WIDTH;
  private static final int ROWS_PER_HOP = Spectrum.HOP / WIDTH;
  private static final int LENGTH = WIDTH * MAX_FRAMES;

  /** A real input needs only so many of its columns' 32 frequencies; the rest are mirror images. */
  private static final int KEPT = ROWS / 2 + 1;

  /** Halved, since separating the real FFT's two halves doubles. */
  private static final float[][] WINDOW =
      tiled(
          ROWS,
          (row, column) -> 0.25 - 0.25 * Math.cos(2 * Math.PI * (WIDTH * row + column) / SIZE));

  private static final float[][] TWIDDLE_REAL =
      tiled(KEPT, (row, column) -> Math.cos(2 * Math.PI * frequencyOf(row) * column / SIZE));
  private static final float[][] TWIDDLE_IMAGINARY =
      tiled(KEPT, (row, column) -> -Math.sin(2 * Math.PI * frequencyOf(row) * column / SIZE));

  /** The 32nd roots of unity. */
  private static final float[] ROOT_REAL =
      tiled(1, (row, power) -> Math.cos(2 * Math.PI * power / ROWS))[0];

  private static final float[] ROOT_IMAGINARY =
      tiled(1, (row, power) -> -Math.sin(2 * Math.PI * power / ROWS))[0];

  /** For each bin, where the first frame's power ends up. */
  private static final int[] PLACES = places();

  /** Where each element of the first turned row comes from. */
  private static final int[] SOURCES =
      IntStream.range(0, KEPT * MAX_FRAMES)
          .map(at -> at % KEPT * LENGTH + at / KEPT * WIDTH)
          .toArray();

  private final float[] lane = new float[LENGTH + SIZE];
  private final float[][] real = new float[KEPT + 1][LENGTH];
  private final float[][] imaginary = new float[KEPT + 1][LENGTH];
  private final float[][] turnedReal = new float[WIDTH][KEPT * MAX_FRAMES];
  private final float[][] turnedImaginary = new float[WIDTH][KEPT * MAX_FRAMES];

  /** All rows end to end, and at last the powers. Its length is a power of two. */
  private final float[] flat = new float[2 * Integer.highestOneBit(KEPT * LENGTH)];

  /** Transforms the frames that begin at the start of {@code samples} and at each hop after it. */
  void transform(float[] samples, int frames) {
    int count = WIDTH * frames;
    load(samples, frames);
    fft(real, imaginary, count);
    // Rows 0 and 8 are their own mirror images, and get copies to be paired with.
    for (int row = 0; row <= WIDTH / 2; row++) {
      int mirror = row == WIDTH / 2 ? KEPT : WIDTH - row;
      if (mirror >= WIDTH) {
        System.arraycopy(real[row], 0, real[mirror], 0, count);
        System.arraycopy(imaginary[row], 0, imaginary[mirror], 0, count);
      }
      separate(real[row], imaginary[row], real[mirror], imaginary[mirror], count);
      butterfly(
          real[row],
          imaginary[row],
          real[mirror],
          imaginary[mirror],
          ROOT_REAL[row],
          ROOT_IMAGINARY[row],
          count);
    }
    for (int row = 1; row < KEPT; row++) {
      twiddle(real[row], imaginary[row], TWIDDLE_REAL[row], TWIDDLE_IMAGINARY[row], count);
    }
    transpose(real, turnedReal, frames);
    transpose(imaginary, turnedImaginary, frames);
    fft(turnedReal, turnedImaginary, KEPT * frames);
    for (int row = 0; row < WIDTH; row++) {
      square(turnedReal[row], turnedImaginary[row], KEPT * frames);
      System.arraycopy(turnedReal[row], 0, flat, row * KEPT * MAX_FRAMES, KEPT * frames);
    }
  }

  /** Copies out one frame's bins from 1 up to {@code endBin}. */
  void power(int frame, float[] power, int endBin) {
    for (int bin = 1; bin < endBin; bin++) {
      power[bin] = flat[(PLACES[bin] + KEPT * frame) & (flat.length - 1)];
    }
  }

  /** Even rows become real parts and odd rows imaginary ones, in the order that the FFT takes. */
  private void load(float[] samples, int frames) {
    for (int phase = 0; phase < ROWS_PER_HOP; phase++) {
      // A row of one frame is the row a hop higher of the frame before.
      for (int hop = 0; hop < frames + (ROWS - 1 - phase) / ROWS_PER_HOP; hop++) {
        System.arraycopy(samples, Spectrum.HOP * hop + WIDTH * phase, lane, WIDTH * hop, WIDTH);
      }
      for (int row = phase; row < ROWS; row += ROWS_PER_HOP) {
        float[] target = (row % 2 == 0 ? real : imaginary)[reversed(row / 2)];
        System.arraycopy(lane, WIDTH * (row / ROWS_PER_HOP), target, 0, WIDTH * frames);
        multiply(target, WINDOW[row], WIDTH * frames);
      }
    }
  }

  /** Sixteen points down each column, from bit-reversed order to natural. */
  private static void fft(float[][] re, float[][] im, int count) {
    for (int half = 1; half < WIDTH; half *= 2) {
      for (int first = 0; first < WIDTH; first += 2 * half) {
        sumAndDifference(re[first], re[first + half], count);
        sumAndDifference(im[first], im[first + half], count);
        for (int a = first + 1; a < first + half; a++) {
          int power = (a - first) * WIDTH / half;
          butterfly(
              re[a],
              im[a],
              re[a + half],
              im[a + half],
              ROOT_REAL[power],
              ROOT_IMAGINARY[power],
              count);
        }
      }
    }
  }

  private static void sumAndDifference(float[] a, float[] b, int count) {
    for (int i = 0; i < count; i++) {
      float first = a[i];
      float second = b[i];
      a[i] = first + second;
      b[i] = first - second;
    }
  }

  private static void butterfly(
      float[] aRe, float[] aIm, float[] bRe, float[] bIm, float wRe, float wIm, int count) {
    for (int i = 0; i < count; i++) {
      float firstRe = aRe[i];
      float firstIm = aIm[i];
      float secondRe = bRe[i];
      float secondIm = bIm[i];
      float re = secondRe * wRe - secondIm * wIm;
      float im = secondRe * wIm + secondIm * wRe;
      aRe[i] = firstRe + re;
      aIm[i] = firstIm + im;
      bRe[i] = firstRe - re;
      bIm[i] = firstIm - im;
    }
  }

  /** Makes of a frequency and its mirror image the transforms of the even rows and of the odd. */
  private static void separate(float[] aRe, float[] aIm, float[] bRe, float[] bIm, int count) {
    for (int i = 0; i < count; i++) {
      float firstRe = aRe[i];
      float firstIm = aIm[i];
      float secondRe = bRe[i];
      float secondIm = bIm[i];
      aRe[i] = firstRe + secondRe;
      aIm[i] = firstIm - secondIm;
      bRe[i] = firstIm + secondIm;
      bIm[i] = secondRe - firstRe;
    }
  }

  private static void twiddle(float[] re, float[] im, float[] wRe, float[] wIm, int count) {
    for (int i = 0; i < count; i++) {
      float newRe = re[i] * wRe[i] - im[i] * wIm[i];
      float newIm = re[i] * wIm[i] + im[i] * wRe[i];
      re[i] = newRe;
      im[i] = newIm;
    }
  }

  private void transpose(float[][] rows, float[][] turned, int frames) {
    for (int row = 0; row < KEPT; row++) {
      System.arraycopy(rows[row], 0, flat, row * LENGTH, WIDTH * frames);
    }
    for (int column = 0; column < WIDTH; column += 4) {
      gather(
          flat,
          column,
          turned[reversed(column)],
          turned[reversed(column + 1)],
          turned[reversed(column + 2)],
          turned[reversed(column + 3)],
          KEPT * frames);
    }
  }

  private static void gather(
      float[] flat, int column, float[] a, float[] b, float[] c, float[] d, int count) {
    for (int i = 0; i < count; i++) {
      // The mask changes nothing, but spares the checks of bounds.
      int from = SOURCES[i] + column;
      a[i] = flat[from & (flat.length - 1)];
      b[i] = flat[(from + 1) & (flat.length - 1)];
      c[i] = flat[(from + 2) & (flat.length - 1)];
      d[i] = flat[(from + 3) & (flat.length - 1)];
    }
  }

  private static void multiply(float[] values, float[] factors, int count) {
    for (int i = 0; i < count; i++) {
      values[i] *= factors[i];
    }
  }

  private static void square(float[] re, float[] im, int count) {
    for (int i = 0; i < count; i++) {
      re[i] = re[i] * re[i] + im[i] * im[i];
    }
  }

  private static int reversed(int fourBits) {
    return (int) (0xF7B3_D591_E6A2_C480L >>> (4 * fourBits)) & 15;
  }

  /** The column frequency that a row holds after the real FFT. */
  private static int frequencyOf(int row) {
    return row <= WIDTH / 2 ? row : ROWS - row;
  }

  private static int[] places() {
    int[] places = new int[SIZE / 2 + 1];
    for (int row = 0; row < WIDTH; row++) {
      for (int column = 0; column < KEPT; column++) {
        int bin = frequencyOf(column) + ROWS * row;
        places[Math.min(bin, SIZE - bin)] = row * KEPT * MAX_FRAMES + column;
      }
    }
    return places;
  }

  /** Rows whose sixteen values are repeated for every frame. */
  private static float[][] tiled(int rows, ToDoubleBiFunction<Integer, Integer> value) {
    float[][] table = new float[rows][LENGTH];
    for (int row = 0; row < rows; row++) {
      for (int at = 0; at < LENGTH; at++) {
        table[row][at] = at < WIDTH ? (float) value.applyAsDouble(row, at) : table[row][at - WIDTH];
      }
    }
    return table;
  }
}
