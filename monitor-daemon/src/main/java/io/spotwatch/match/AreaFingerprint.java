package io.spotwatch.match;

import io.spotwatch.feature.BinaryAreas;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;

/**
 * A template's binary areas at five pitches, with masks of the cells worth comparing: those whose
 * bit is clear, and that are loud enough to survive noise.
 */
final class AreaFingerprint implements Fingerprint {
  /** Audio between two of these is at most 0.9 % off, which costs little agreement. */
  static final double[] PITCHES = {0.964, 0.982, 1, 1.018, 1.036};

  static final int UNALTERED = 2;

  /** Against the template's level: -22 dB to count at all, and -2 dB to be a lead cell. */
  private static final double AUDIBLE = 0.0063;

  private static final double LEAD = 0.63;
  private static final int LEVEL_REACH_STEPS = (int) (8 * Steps.PER_SECOND);

  /** For each pitch, each step's bits followed by its mask. */
  final long[][] areas;

  /** For each step, the bands whose cells are lead cells. */
  final long[] leads;

  private AreaFingerprint(int steps) {
    areas = new long[PITCHES.length][2 * steps];
    leads = new long[steps];
  }

  static AreaFingerprint of(short[] samples, Template.Kind kind) {
    int steps = Steps.in(samples.length);
    AreaFingerprint print = new AreaFingerprint(steps);
    BinaryAreas[] extractors =
        Arrays.stream(PITCHES).mapToObj(BinaryAreas::new).toArray(BinaryAreas[]::new);
    float[][] energies = new float[steps][];
    Steps.analyse(
        samples,
        (power, step) -> {
          for (int pitch = 0; pitch < PITCHES.length; pitch++) {
            long bits = extractors[pitch].next(power);
            if (step.isPresent()) {
              print.areas[pitch][2 * step.getAsInt()] = bits;
              print.areas[pitch][2 * step.getAsInt() + 1] = extractors[pitch].significant();
            }
          }
          step.ifPresent(kept -> energies[kept] = extractors[UNALTERED].energies());
        });
    // Speech leaves the bass free, so music is heard best there. A spot must not depend on it.
    print.maskByLoudness(energies, kind == Template.Kind.MUSIC ? 0 : BinaryAreas.BASS_BANDS);
    return print;
  }

  static AreaFingerprint read(ByteBuffer bytes, int steps) {
    AreaFingerprint print = new AreaFingerprint(steps);
    LongBuffer longs = bytes.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(print.leads);
    for (long[] pitch : print.areas) {
      longs.get(pitch);
    }
    return print;
  }

  @Override
  public byte[] toBytes() {
    ByteBuffer bytes = ByteBuffer.allocate(leads.length * (2 * PITCHES.length + 1) * Long.BYTES);
    LongBuffer longs = bytes.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().put(leads);
    for (long[] pitch : areas) {
      longs.put(pitch);
    }
    return bytes.array();
  }

  @Override
  public SpotterKind spotter() {
    return SpotterKind.AREA;
  }

  @Override
  public float cells(int from, int to) {
    int cells = 0;
    for (int step = from; step < to; step++) {
      cells += Long.bitCount(areas[UNALTERED][2 * step + 1]);
    }
    return cells;
  }

  private void maskByLoudness(float[][] energies, int firstBand) {
    int steps = energies.length;
    double[] running = new double[steps + 1];
    for (int step = 0; step < steps; step++) {
      running[step + 1] = running[step] + mean(energies[step], firstBand, BinaryAreas.BANDS);
    }
    for (int step = 0; step < steps; step++) {
      // The level is local, so that a long template's quiet passages keep their cells.
      int from = Math.max(0, step - LEVEL_REACH_STEPS);
      int to = Math.min(steps, step + LEVEL_REACH_STEPS);
      double level =
          Math.max((running[to] - running[from]) / (to - from), running[steps] / steps / 10);
      long audible = 0;
      for (int band = firstBand; band < BinaryAreas.BANDS; band++) {
        double around =
            mean(
                energies[step],
                Math.max(firstBand, band - BinaryAreas.NEIGHBOURS),
                Math.min(BinaryAreas.BANDS, band + BinaryAreas.NEIGHBOURS + 1));
        audible |= around > AUDIBLE * level ? 1L << band : 0;
        leads[step] |= around > LEAD * level ? 1L << band : 0;
      }
      for (long[] pitch : areas) {
        pitch[2 * step + 1] &= audible;
      }
    }
  }

  private static double mean(float[] values, int from, int to) {
    float sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[i];
    }
    return sum / (to - from);
  }
}
