package io.spotwatch.match;

import io.spotwatch.match.feature.FineSpectrum;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The cells of a template's fine spectrum that stand out most in noise. Immutable. */
public final class Peaks {
  /** Peaks compete within a block of about a second. */
  public static final int BLOCK_STEPS = 32;

  /** So many of a block's peaks are its strongest. Few enough that their sum fits a byte. */
  public static final int STRONGEST = 60;

  static final Peaks NONE = new Peaks(new short[0]);

  public static final int PER_BLOCK = 256;

  /** Fills a block that has too few peaks. It names the bin after the last. */
  public static final short NO_PEAK = FineSpectrum.BINS * BLOCK_STEPS;

  private final short[] cells;

  /** For each step, how many peaks lie before it. */
  private final int[] before;

  private Peaks(short[] cells) {
    this.cells = cells;
    before = new int[blocks() * BLOCK_STEPS + 1];
    for (int i = 0; i < cells.length; i++) {
      before[i / PER_BLOCK * BLOCK_STEPS + cells[i] % BLOCK_STEPS + 1] +=
          cells[i] == NO_PEAK ? 0 : 1;
    }
    for (int step = 1; step < before.length; step++) {
      before[step] += before[step - 1];
    }
  }

  static Peaks of(short[] samples) {
    FineSpectrum spectrum = new FineSpectrum(Steps.SAMPLES_PER_STEP);
    spectrum.assumeNoiseLike(samples);
    int steps = Steps.in(samples.length);
    short[] cells = new short[blocksIn(steps) * PER_BLOCK];
    Arrays.fill(cells, NO_PEAK);
    byte[] contrasts = new byte[FineSpectrum.BINS];
    int[] ranked = new int[BLOCK_STEPS * FineSpectrum.BINS];
    for (int first = 0; first < steps; first += BLOCK_STEPS) {
      int count = 0;
      for (int step = first; step < Math.min(steps, first + BLOCK_STEPS); step++) {
        int start = step * Steps.SAMPLES_PER_STEP - FineSpectrum.WINDOW_SAMPLES / 2;
        spectrum.next(samples, start, Byte.MAX_VALUE, contrasts, 0);
        for (int bin = 0; bin < FineSpectrum.BINS; bin++) {
          if (contrasts[bin] > FineSpectrum.OCTAVE / 2) {
            ranked[count++] = -contrasts[bin] << Short.SIZE | (bin * BLOCK_STEPS + step - first);
          }
        }
      }
      Arrays.sort(ranked, 0, count);
      for (int rank = 0; rank < Math.min(count, PER_BLOCK); rank++) {
        cells[first / BLOCK_STEPS * PER_BLOCK + rank] = (short) ranked[rank];
      }
    }
    return new Peaks(cells);
  }

  static Peaks read(ByteBuffer bytes, int steps) {
    short[] cells = new short[blocksIn(steps) * PER_BLOCK];
    bytes.asShortBuffer().get(cells);
    bytes.position(bytes.position() + cells.length * Short.BYTES);
    return new Peaks(cells);
  }

  int byteCount() {
    return cells.length * Short.BYTES;
  }

  void write(ByteBuffer bytes) {
    bytes.asShortBuffer().put(cells);
    bytes.position(bytes.position() + byteCount());
  }

  public int blocks() {
    return cells.length / PER_BLOCK;
  }

  /**
   * A block's peak of some rank, from 0 for its strongest: its bin times {@link #BLOCK_STEPS}, plus
   * its step in the block.
   */
  public int cell(int block, int rank) {
    return cells[block * PER_BLOCK + rank];
  }

  /** How many peaks lie from one step (inclusive) to another. */
  public int count(int fromStep, int toStep) {
    return before[Math.min(toStep, before.length - 1)]
        - before[Math.min(Math.min(fromStep, toStep), before.length - 1)];
  }

  private static int blocksIn(int steps) {
    return (steps + BLOCK_STEPS - 1) / BLOCK_STEPS;
  }
}
