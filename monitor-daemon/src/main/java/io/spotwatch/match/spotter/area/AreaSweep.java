package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.spotter.Spotter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tries every template at every alignment, and adds up the agreement over several seconds. It finds
 * airings too faint for any key of the index to come through whole, at a cost that grows with the
 * library. One for each channel.
 */
final class AreaSweep {
  /**
   * A block is one second of steps, taken every 25 frames. That number is odd, so blocks alternate
   * between the even and the odd frames.
   */
  private static final int BLOCK_STEPS = 25;

  /** How many steps of a template are processed at a time, to stay within the L1 cache. */
  private static final int CHUNK_STEPS = 1024;

  private static final int FRACTION_BITS = 12;
  private static final int ONE = 1 << FRACTION_BITS;

  /** The decay of a total per second, so that it covers about the last ten. */
  private static final double KEPT_SHARE = 0.85;

  private static final int KEPT = (int) (KEPT_SHARE * ONE);
  private static final int SPAN_STEPS = (int) (10 * Steps.PER_SECOND);

  /**
   * Totals are kept in bytes, in sixths of the spread that independent cells would give a block.
   */
  private static final int UNITS = 6;

  private static final int[] UNITS_PER_CELL =
      IntStream.rangeClosed(0, BLOCK_STEPS * Long.SIZE)
          .map(cells -> (int) (UNITS * ONE / Math.sqrt(cells + 1)))
          .toArray();

  /** Four standard deviations of a total, given that neighbouring cells widen them by a quarter. */
  private static final int PROPOSING_TOTAL =
      (int) (4 * 1.25 * UNITS / Math.sqrt(1 - KEPT_SHARE * KEPT_SHARE));

  private final List<Template> templates;
  private final long[] block = new long[BLOCK_STEPS];

  private final int[] lowBits = new int[CHUNK_STEPS + 1];
  private final int[] highBits = new int[CHUNK_STEPS + 1];
  private final int[] lowMasks = new int[CHUNK_STEPS + 1];
  private final int[] highMasks = new int[CHUNK_STEPS + 1];
  private final int[] cellsBefore = new int[CHUNK_STEPS + 1];
  private final int[] sums = new int[CHUNK_STEPS + 1];
  private final int[] shifted = new int[CHUNK_STEPS + 1];

  /** By the frame's parity, the template, and the step at which the newest block ends. */
  private final byte[][][] totals;

  AreaSweep(List<Template> templates) {
    this.templates = templates;
    totals = new byte[Steps.FRAMES_PER_STEP][templates.size()][];
    for (byte[][] parity : totals) {
      for (int i = 0; i < parity.length; i++) {
        parity[i] = new byte[templates.get(i).steps()];
      }
    }
  }

  void propose(AreaHistory history, Spotter spotter, Spotter.Proposals proposals) {
    long newest = history.newest();
    if (newest % BLOCK_STEPS != 0) {
      return;
    }
    for (int i = 0; i < BLOCK_STEPS; i++) {
      block[i] = history.bits(newest - (long) (BLOCK_STEPS - 1 - i) * Steps.FRAMES_PER_STEP);
    }
    for (int i = 0; i < templates.size(); i++) {
      Template template = templates.get(i);
      byte[] own = totals[(int) (newest % Steps.FRAMES_PER_STEP)][i];
      int best = add(template.fingerprint().areas().variants[AreaFingerprint.IN_NOISE], own);
      if (own[best] >= PROPOSING_TOTAL) {
        proposals.consider(spotter, template, AreaFingerprint.IN_NOISE, best, SPAN_STEPS);
      }
    }
  }

  /** Moves one template's totals on by the block, and returns the step with the greatest. */
  private int add(long[] areas, byte[] totals) {
    int best = totals.length - 1;
    int most = Integer.MIN_VALUE;
    // Going backwards, a total is read before it is replaced.
    for (int end = totals.length; end >= BLOCK_STEPS; end -= CHUNK_STEPS - BLOCK_STEPS + 1) {
      int from = Math.max(0, end - CHUNK_STEPS);
      countWrong(areas, from, end - from);
      for (int last = end - 1; last >= from + BLOCK_STEPS - 1; last--) {
        int cells = cellsBefore[last + 1 - from] - cellsBefore[last + 1 - from - BLOCK_STEPS];
        int before = last < BLOCK_STEPS ? 0 : totals[last - BLOCK_STEPS];
        int total =
            (KEPT * before + (cells - 2 * sums[last - from]) * UNITS_PER_CELL[cells] + ONE / 2)
                >> FRACTION_BITS;
        totals[last] = (byte) Math.max(Byte.MIN_VALUE, Math.min(Byte.MAX_VALUE, total));
        if (total > most) {
          most = total;
          best = last;
        }
      }
    }
    return best;
  }

  /**
   * Sets each of {@code sums} to the wrong cells of the block that ends at that step. The JIT turns
   * only a loop over ints, all at one index, into vector instructions; hence the halves and the
   * copy.
   */
  private void countWrong(long[] areas, int from, int count) {
    for (int i = 0; i < count; i++) {
      long bits = areas[2 * (from + i)];
      long mask = areas[2 * (from + i) + 1];
      lowBits[i] = (int) bits;
      highBits[i] = (int) (bits >>> Integer.SIZE);
      lowMasks[i] = (int) mask;
      highMasks[i] = (int) (mask >>> Integer.SIZE);
      cellsBefore[i + 1] = cellsBefore[i] + Long.bitCount(mask);
    }
    Arrays.fill(sums, 0, count, 0);
    for (long frame : block) {
      System.arraycopy(sums, 0, shifted, 1, count);
      addWrong((int) frame, (int) (frame >>> Integer.SIZE), count);
    }
  }

  private void addWrong(int low, int high, int count) {
    for (int i = 0; i < count; i++) {
      sums[i] =
          shifted[i]
              + Integer.bitCount((lowBits[i] ^ low) & lowMasks[i])
              + Integer.bitCount((highBits[i] ^ high) & highMasks[i]);
    }
  }
}
