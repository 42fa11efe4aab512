package io.spotwatch.match.spotter.peak;

import static io.spotwatch.match.Peaks.BLOCK_STEPS;
import static io.spotwatch.match.Peaks.STRONGEST;

import io.spotwatch.base.simd.Kernels;
import io.spotwatch.match.Peaks;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.feature.FineSpectrum;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Tries every template at every alignment, on its strongest peaks alone, and adds up about ten
 * seconds. A peak's bin lies in a row of bytes, one for each step of the stream, so that one
 * addition serves many alignments. One for each channel.
 */
final class PeakSweep {
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A row holds every step that a block can cover in any of its alignments. */
  private static final int ROW = 2 * BLOCK_STEPS;

  /** A cell is from 0 to twice this, which stands for no contrast. */
  private static final int NEUTRAL = 2;

  /** A total loses an eighth in each block. Four of them lie in one long. */
  private static final int DECAY_SHIFT = 3;

  private static final int LONGS_PER_BLOCK = BLOCK_STEPS / 4;
  private static final long EACH_LANE = 0x0001_0001_0001_0001L;
  private static final int RESTING = (STRONGEST * NEUTRAL) << DECAY_SHIFT;

  /** The places in the table of each template's strongest peaks. Shared by all channels. */
  static final class Index {
    private final List<Template> templates;
    private final short[][] places;

    Index(List<Template> templates) {
      this.templates = templates;
      places = templates.stream().map(Index::placesOf).toArray(short[][]::new);
    }

    private static short[] placesOf(Template template) {
      Peaks peaks = template.fingerprint().areas().peaks();
      short[] places = new short[peaks.blocks() * STRONGEST];
      for (int i = 0; i < places.length; i++) {
        int cell = peaks.cell(i / STRONGEST, i % STRONGEST);
        places[i] = (short) (cell / BLOCK_STEPS * ROW + cell % BLOCK_STEPS);
      }
      return places;
    }
  }

  /** A template's best alignment, on which {@code step} lies at {@code frame} or the one after. */
  record Lead(Template template, int step, long frame, int total) {}

  private final Index index;
  private final Kernels kernels = Kernels.best();
  private final byte[] table = new byte[(FineSpectrum.BINS + 1) * ROW];
  private final byte[] sums;

  /** For each template, the total of the alignments that have just heard each of its blocks. */
  private final long[][] totals;

  private int bestTotal;
  private int bestBlock;
  private int bestOffset;

  PeakSweep(Index index) {
    this.index = index;
    sums =
        new byte
            [Arrays.stream(index.places).mapToInt(own -> own.length).max().orElse(0)
                / STRONGEST
                * Kernels.RUN_BYTES];
    Arrays.fill(table, (byte) NEUTRAL);
    totals = new long[index.places.length][];
    for (int i = 0; i < totals.length; i++) {
      totals[i] = new long[(1 + index.places[i].length / STRONGEST) * LONGS_PER_BLOCK];
      Arrays.fill(totals[i], RESTING * EACH_LANE);
    }
  }

  /** Takes the block that ends before a frame, and returns the best leads, of one template each. */
  List<Lead> advance(FineHistory history, long endFrame, int count) {
    long firstFrame = endFrame - ROW * Steps.FRAMES_PER_STEP;
    for (int bin = 0; bin < FineSpectrum.BINS; bin++) {
      System.arraycopy(table, bin * ROW + BLOCK_STEPS, table, bin * ROW, BLOCK_STEPS);
    }
    for (int step = BLOCK_STEPS; step < ROW; step++) {
      long frame = firstFrame + (long) step * Steps.FRAMES_PER_STEP;
      history.pool(frame, NEUTRAL, table, step, ROW);
    }
    List<Lead> leads = new ArrayList<>();
    int least = RESTING;
    for (int i = 0; i < totals.length; i++) {
      bestTotal = least;
      add(index.places[i], totals[i]);
      if (bestTotal > least) {
        Template template = index.templates.get(i);
        int step = Math.min(template.steps(), (bestBlock + 1) * BLOCK_STEPS) - 1;
        long frame = firstFrame + (long) (bestOffset + step % BLOCK_STEPS) * Steps.FRAMES_PER_STEP;
        leads.add(new Lead(template, step, frame, bestTotal));
        leads.sort(Comparator.comparingInt(Lead::total).reversed());
        least = leads.size() > count ? leads.remove(count).total : least;
      }
    }
    return leads;
  }

  /** Going backwards, each total is read before it is replaced. */
  private void add(short[] places, long[] totals) {
    int blocks = places.length / STRONGEST;
    kernels.sumRuns(table, places, STRONGEST, sums);
    for (int block = blocks - 1; block >= 0; block--) {
      for (int offset = 0; offset < BLOCK_STEPS; offset += Long.BYTES) {
        carry(totals, block, offset, (long) EIGHT_BYTES.get(sums, block * BLOCK_STEPS + offset));
      }
    }
  }

  /** Adds the sums of eight alignments, from {@code offset} on, to what they had a block before. */
  private void carry(long[] totals, int block, int offset, long sums) {
    for (int odd = 0; odd < 2; odd++) {
      int at = block * LONGS_PER_BLOCK + offset / 4 + odd;
      long lost = totals[at] >>> DECAY_SHIFT & (0xffff >>> DECAY_SHIFT) * EACH_LANE;
      long four = totals[at] - lost + (sums >>> (Byte.SIZE * odd) & 0xff * EACH_LANE);
      totals[at + LONGS_PER_BLOCK] = four;
      // A lane that is over the best carries into its top bit.
      if (((four + (Short.MAX_VALUE - bestTotal) * EACH_LANE) & EACH_LANE << 15) != 0) {
        noteBest(four, block, offset + odd);
      }
    }
  }

  private void noteBest(long four, int block, int offset) {
    for (int lane = 0; lane < 4; lane++) {
      int total = (int) (four >>> (Short.SIZE * lane)) & 0xffff;
      if (total > bestTotal) {
        bestTotal = total;
        bestBlock = block;
        bestOffset = offset + 2 * lane;
      }
    }
  }
}
