package io.spotwatch.match.spotter.area;

import static io.spotwatch.match.spotter.area.AreaKeys.BLOCK_STEPS;
import static io.spotwatch.match.spotter.area.AreaKeys.FIRST_STEP;

import io.spotwatch.match.AreaFingerprint;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Chooses the keys that a template posts: those of its most reliable cells. Used by one thread. */
final class KeyChooser {
  /** A third of the postings go to keys within the core bands, however loud the others are. */
  private static final int CORE_DIVISOR = 3;

  private final int[] reliabilities;
  private final long[] byReliability = new long[256];
  private final long coreKeys;

  KeyChooser() {
    reliabilities = new int[BLOCK_STEPS * AreaKeys.COUNT];
    coreKeys =
        IntStream.range(0, reliabilities.length)
            .filter(i -> AreaKeys.isCore(i % AreaKeys.COUNT))
            .mapToLong(i -> 1L << i)
            .sum();
  }

  /**
   * For each block from {@link AreaKeys#FIRST_STEP} on, a bit for each chosen key of each of its
   * steps.
   */
  long[] choose(AreaFingerprint print, int variant, int quota) {
    long[] chosen =
        new long[Math.max(0, print.steps() - FIRST_STEP + BLOCK_STEPS - 1) / BLOCK_STEPS];
    for (int block = 0; block < chosen.length; block++) {
      chosen[block] = chooseInBlock(print, variant, FIRST_STEP + block * BLOCK_STEPS, quota);
    }
    return chosen;
  }

  private long chooseInBlock(AreaFingerprint print, int variant, int first, int quota) {
    int count = Math.min(BLOCK_STEPS, print.steps() - first) * AreaKeys.COUNT;
    AreaKeys.rate(print, variant, first, count, reliabilities);
    int most = 0;
    for (int i = 0; i < count; i++) {
      byReliability[reliabilities[i]] |= 1L << i;
      most = Math.max(most, reliabilities[i]);
    }
    long core = best(coreKeys, quota / CORE_DIVISOR, most);
    long chosen = core | best(~core, quota - Long.bitCount(core), most);
    Arrays.fill(byReliability, 0, most + 1, 0);
    return chosen;
  }

  private long best(long among, int quota, int mostReliable) {
    long best = 0;
    int left = quota;
    for (int reliability = mostReliable; reliability > 0 && left > 0; reliability--) {
      for (long tied = byReliability[reliability] & among;
          tied != 0 && left > 0;
          tied &= tied - 1, left--) {
        best |= Long.lowestOneBit(tied);
      }
    }
    return best;
  }
}
