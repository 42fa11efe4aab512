package io.spotwatch.base.simd;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. What the JIT cannot turn into instructions runs a hundred times
 * slower, so they only load, store, add and multiply, and call no method of ours with a vector.
 */
final class VectorKernels extends Kernels implements FftKernels {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = FLOATS.length();

  /**
   * Every vector is cast to this before a call on it. Java 17 would otherwise guess its class from
   * a profile, and one start in ten would stay slow. To check: with {@code -XX:TypeProfileWidth=0},
   * the kernels must still not allocate.
   */
  private static final Class<? extends FloatVector> EXACT =
      FLOATS.vectorType().asSubclass(FloatVector.class);

  private static final VectorSpecies<Byte> RUN = ByteVector.SPECIES_256;
  private static final Class<? extends ByteVector> EXACT_RUN =
      RUN.vectorType().asSubclass(ByteVector.class);

  @Override
  public void sumRuns(byte[] bytes, short[] starts, int perSum, byte[] sums) {
    for (int first = 0, at = 0; first < starts.length; first += perSum, at += RUN_BYTES) {
      ByteVector sum = EXACT_RUN.cast(ByteVector.fromArray(RUN, bytes, starts[first]));
      for (int i = first + 1; i < first + perSum; i++) {
        sum = EXACT_RUN.cast(sum.add(ByteVector.fromArray(RUN, bytes, starts[i])));
      }
      sum.intoArray(sums, at);
    }
  }

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void convolve(float[] in, int first, float[] taps, float[] out, int count) {
    int whole = FLOATS.loopBound(count);
    for (int i = 0; i < whole; i += LANES) {
      FloatVector sum = EXACT.cast(FloatVector.broadcast(FLOATS, 0f));
      for (int tap = taps.length - TAPS_PER_PASS; tap >= 0; tap -= TAPS_PER_PASS) {
        int at = first + i + tap;
        FloatVector a = EXACT.cast(FloatVector.fromArray(FLOATS, in, at));
        FloatVector b = EXACT.cast(FloatVector.fromArray(FLOATS, in, at + 1));
        FloatVector c = EXACT.cast(FloatVector.fromArray(FLOATS, in, at + 2));
        FloatVector d = EXACT.cast(FloatVector.fromArray(FLOATS, in, at + 3));
        FloatVector pass = EXACT.cast(a.mul(taps[tap]));
        pass = EXACT.cast(pass.add(b.mul(taps[tap + 1])));
        pass = EXACT.cast(pass.add(c.mul(taps[tap + 2])));
        pass = EXACT.cast(pass.add(d.mul(taps[tap + 3])));
        sum = EXACT.cast(pass.add(sum));
      }
      FloatVector before = EXACT.cast(FloatVector.fromArray(FLOATS, out, i));
      EXACT.cast(before.add(sum)).intoArray(out, i);
    }
    convolveRest(in, first, taps, out, whole, count);
  }

  private static void convolveRest(
      float[] in, int first, float[] taps, float[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      float sum = 0;
      for (int tap = taps.length - TAPS_PER_PASS; tap >= 0; tap -= TAPS_PER_PASS) {
        int at = first + i + tap;
        sum +=
            in[at] * taps[tap]
                + in[at + 1] * taps[tap + 1]
                + in[at + 2] * taps[tap + 2]
                + in[at + 3] * taps[tap + 3];
      }
      out[i] += sum;
    }
  }

  @Override
  public void window(float[] in, int[] starts, float[] weights, float[] table, int width) {
    for (int column = 0; column < width; column += LANES) {
      for (int row = 0; row < starts.length; row++) {
        FloatVector samples = EXACT.cast(FloatVector.fromArray(FLOATS, in, starts[row] + column));
        EXACT.cast(samples.mul(weights[row])).intoArray(table, row * width + column);
      }
    }
  }

  @Override
  public void butterflies(float[] re, float[] im, int blocks, int quarter, float[] twiddles) {
    // One flat loop is compiled in a fraction of the time of two nested ones.
    for (int a = 0, end = quarter, w = 0; w < 6 * blocks; ) {
      int b = a + quarter;
      int c = b + quarter;
      int d = c + quarter;
      FloatVector x = EXACT.cast(FloatVector.fromArray(FLOATS, re, b));
      FloatVector y = EXACT.cast(FloatVector.fromArray(FLOATS, im, b));
      FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[w]);
      FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[w + 1]);
      FloatVector bRe = EXACT.cast(EXACT.cast(x.mul(cos)).sub(y.mul(sin)));
      FloatVector bIm = EXACT.cast(EXACT.cast(x.mul(sin)).add(y.mul(cos)));
      x = EXACT.cast(FloatVector.fromArray(FLOATS, re, c));
      y = EXACT.cast(FloatVector.fromArray(FLOATS, im, c));
      cos = FloatVector.broadcast(FLOATS, twiddles[w + 2]);
      sin = FloatVector.broadcast(FLOATS, twiddles[w + 3]);
      FloatVector cRe = EXACT.cast(x.mul(cos)).sub(y.mul(sin));
      FloatVector cIm = EXACT.cast(x.mul(sin)).add(y.mul(cos));
      x = EXACT.cast(FloatVector.fromArray(FLOATS, re, d));
      y = EXACT.cast(FloatVector.fromArray(FLOATS, im, d));
      cos = FloatVector.broadcast(FLOATS, twiddles[w + 4]);
      sin = FloatVector.broadcast(FLOATS, twiddles[w + 5]);
      FloatVector dRe = EXACT.cast(x.mul(cos)).sub(y.mul(sin));
      FloatVector dIm = EXACT.cast(x.mul(sin)).add(y.mul(cos));
      x = EXACT.cast(FloatVector.fromArray(FLOATS, re, a));
      y = EXACT.cast(FloatVector.fromArray(FLOATS, im, a));
      FloatVector evenSumRe = EXACT.cast(x.add(cRe));
      FloatVector evenSumIm = EXACT.cast(y.add(cIm));
      FloatVector evenGapRe = EXACT.cast(x.sub(cRe));
      FloatVector evenGapIm = EXACT.cast(y.sub(cIm));
      FloatVector oddSumRe = bRe.add(dRe);
      FloatVector oddSumIm = bIm.add(dIm);
      FloatVector oddGapRe = bRe.sub(dRe);
      FloatVector oddGapIm = bIm.sub(dIm);
      EXACT.cast(evenSumRe.add(oddSumRe)).intoArray(re, a);
      EXACT.cast(evenSumIm.add(oddSumIm)).intoArray(im, a);
      EXACT.cast(evenGapRe.add(oddGapIm)).intoArray(re, b);
      EXACT.cast(evenGapIm.sub(oddGapRe)).intoArray(im, b);
      EXACT.cast(evenSumRe.sub(oddSumRe)).intoArray(re, c);
      EXACT.cast(evenSumIm.sub(oddSumIm)).intoArray(im, c);
      EXACT.cast(evenGapRe.sub(oddGapIm)).intoArray(re, d);
      EXACT.cast(evenGapIm.add(oddGapRe)).intoArray(im, d);
      a += LANES;
      if (a == end) {
        a += 3 * quarter;
        end += 4 * quarter;
        w += 6;
      }
    }
  }

  @Override
  public void powers(
      float[] re, float[] im, int[] rows, float[] twiddles, float[] powers, int width) {
    for (int column = 0; column < width; column += LANES) {
      for (int bin = 1; bin <= rows.length / 2; bin++) {
        int mirror = rows.length - bin;
        FloatVector aRe = EXACT.cast(FloatVector.fromArray(FLOATS, re, rows[bin] * width + column));
        FloatVector aIm = EXACT.cast(FloatVector.fromArray(FLOATS, im, rows[bin] * width + column));
        FloatVector bRe =
            EXACT.cast(FloatVector.fromArray(FLOATS, re, rows[mirror] * width + column));
        FloatVector bIm =
            EXACT.cast(FloatVector.fromArray(FLOATS, im, rows[mirror] * width + column));
        FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[2 * bin]);
        FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[2 * bin + 1]);
        FloatVector evenRe = EXACT.cast(aRe.add(bRe));
        FloatVector evenIm = EXACT.cast(aIm.sub(bIm));
        FloatVector oddRe = EXACT.cast(aIm.add(bIm));
        FloatVector oddIm = EXACT.cast(bRe.sub(aRe));
        FloatVector turnedRe = EXACT.cast(oddRe.mul(cos)).sub(oddIm.mul(sin));
        FloatVector turnedIm = EXACT.cast(oddRe.mul(sin)).add(oddIm.mul(cos));
        FloatVector sumRe = EXACT.cast(evenRe.add(turnedRe));
        FloatVector sumIm = EXACT.cast(evenIm.add(turnedIm));
        FloatVector gapRe = EXACT.cast(evenRe.sub(turnedRe));
        FloatVector gapIm = EXACT.cast(evenIm.sub(turnedIm));
        FloatVector sumReSquared = EXACT.cast(sumRe.mul(sumRe));
        FloatVector gapReSquared = EXACT.cast(gapRe.mul(gapRe));
        FloatVector power = EXACT.cast(sumReSquared.add(sumIm.mul(sumIm)));
        FloatVector mirrorPower = EXACT.cast(gapReSquared.add(gapIm.mul(gapIm)));
        power.intoArray(powers, bin * width + column);
        mirrorPower.intoArray(powers, mirror * width + column);
      }
    }
  }

  @Override
  public void weigh(
      float[] table, int[] firstRows, float[][] weights, float base, float[] sums, int width) {
    for (int column = 0; column < width; column += LANES) {
      for (int row = 0; row < weights.length; row++) {
        float[] run = weights[row];
        FloatVector sum = EXACT.cast(FloatVector.broadcast(FLOATS, base));
        for (int i = 0, at = firstRows[row] * width + column; i < run.length; i++, at += width) {
          FloatVector cells = EXACT.cast(FloatVector.fromArray(FLOATS, table, at));
          FloatVector weighted = EXACT.cast(cells.mul(run[i]));
          sum = EXACT.cast(weighted.add(sum));
        }
        EXACT.cast(sum).intoArray(sums, row * width + column);
      }
    }
  }
}
