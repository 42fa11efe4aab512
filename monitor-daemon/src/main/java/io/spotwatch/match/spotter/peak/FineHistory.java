package io.spotwatch.match.spotter.peak;

import io.spotwatch.match.Peaks;
import io.spotwatch.match.feature.FineSpectrum;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.area.AreaHistory;
import java.util.function.IntToLongFunction;

/** One channel's recent fine spectra. Used by one thread. */
public final class FineHistory {
  /** A contrast counts up to two octaves, so that no loud moment outweighs the rest. */
  static final int FULL = 2 * FineSpectrum.OCTAVE;

  private static final int CAPACITY_FRAMES = 2048;
  private static final int ROW = FineSpectrum.BINS + 1;
  private static final int NO_ROW = CAPACITY_FRAMES * ROW;

  /** Frames are analysed up to a block ahead of the matcher, in the place of the oldest. */
  private static final int HELD_FRAMES =
      CAPACITY_FRAMES - Spectrum.BLOCK_SAMPLES / Spectrum.HOP_SAMPLES - 1;

  /** Chance is measured at so many other alignments. */
  private static final int CONTROLS = 12;

  private final AreaHistory areas;
  private final FineSpectrum spectrum = new FineSpectrum(Spectrum.HOP_SAMPLES);

  /** A row for each frame. The last row, and the last column, stand for what is not there. */
  private final byte[] contrasts = new byte[(CAPACITY_FRAMES + 1) * ROW];

  private final int[] rowsOfBlock = new int[Peaks.BLOCK_STEPS];
  private final short[] window = new short[FineSpectrum.WINDOW_SAMPLES];
  private int filled = FineSpectrum.WINDOW_SAMPLES / 2;
  private long frames;

  /** {@code areas} says which frames have arrived. */
  public FineHistory(AreaHistory areas) {
    this.areas = areas;
  }

  /** Takes a block at most, before its areas are added. */
  public void accept(short[] samples, int from, int to) {
    for (int at = from; at < to; ) {
      int taken = Math.min(to - at, window.length - filled);
      System.arraycopy(samples, at, window, filled, taken);
      at += taken;
      filled += taken;
      if (filled == window.length) {
        spectrum.next(window, 0, FULL, contrasts, rowOf(frames++));
        filled -= Spectrum.HOP_SAMPLES;
        System.arraycopy(window, Spectrum.HOP_SAMPLES, window, 0, filled);
      }
    }
  }

  /**
   * How many standard deviations above chance the peaks of some steps lie. Notes that two pieces
   * have in common make chance vary widely, so it is measured on the same audio, out of step.
   */
  public double sigmas(Peaks peaks, int fromStep, int toStep, IntToLongFunction frameOfStep) {
    int from = fromStep;
    while (from < toStep && !holds(frameOfStep.applyAsLong(from))) {
      from++;
    }
    int first = from;
    int steps = toStep - first;
    double sum = 0;
    double squares = FULL * FULL;
    for (int control = 0; control <= CONTROLS; control++) {
      int shift = control * steps / (CONTROLS + 1);
      for (int block = first / Peaks.BLOCK_STEPS;
          steps > 0 && block < blockAfter(peaks, toStep);
          block++) {
        double ofBlock =
            sum(
                peaks,
                block,
                first,
                toStep,
                step -> frameOfStep.applyAsLong(first + (step - first + shift) % steps));
        sum += control == 0 ? ofBlock : 0;
        squares += control == 0 ? 0 : ofBlock * ofBlock / CONTROLS;
      }
    }
    return sum / Math.sqrt(squares);
  }

  /** The contrasts at the peaks of a block that lie from one step (inclusive) to another. */
  int sum(Peaks peaks, int block, int fromStep, int toStep, IntToLongFunction frameOfStep) {
    for (int i = 0, step = block * Peaks.BLOCK_STEPS; i < Peaks.BLOCK_STEPS; i++, step++) {
      rowsOfBlock[i] =
          step >= fromStep && step < toStep ? rowOfHeld(frameOfStep.applyAsLong(step)) : NO_ROW;
    }
    int sum = 0;
    for (int rank = 0; rank < Peaks.PER_BLOCK; rank++) {
      int cell = peaks.cell(block, rank);
      sum += contrasts[rowsOfBlock[cell & (Peaks.BLOCK_STEPS - 1)] + cell / Peaks.BLOCK_STEPS];
    }
    return sum;
  }

  /**
   * Writes each bin's mean over a frame and the next, from 0 to {@code 2 * neutral}, a stride
   * apart.
   */
  void pool(long frame, int neutral, byte[] table, int at, int stride) {
    int row = rowOfHeld(frame);
    int next = rowOfHeld(frame + 1);
    for (int bin = 0; bin < FineSpectrum.BINS; bin++) {
      int both = contrasts[row + bin] + contrasts[next + bin] + 2 * FULL;
      table[at + bin * stride] = (byte) ((2 * both + 1) * (2 * neutral + 1) / (8 * FULL + 2));
    }
  }

  static int blockAfter(Peaks peaks, int toStep) {
    return Math.min(peaks.blocks(), (toStep + Peaks.BLOCK_STEPS - 1) / Peaks.BLOCK_STEPS);
  }

  long newest() {
    return areas.newest();
  }

  private int rowOfHeld(long frame) {
    return holds(frame) ? rowOf(frame) : NO_ROW;
  }

  private boolean holds(long frame) {
    return frame <= newest() && frame > newest() - HELD_FRAMES && frame >= areas.oldest();
  }

  private static int rowOf(long frame) {
    return ((int) frame & (CAPACITY_FRAMES - 1)) * ROW;
  }
}
