package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.BinaryAreas;

/**
 * How the index cuts keys out of binary areas.
 *
 * <p>A <i>word</i> interleaves the even bands of one frame with the odd bands of the frame 80 ms
 * before, because neighbouring bands of one frame say much the same. A key is a run of its bits,
 * and its <i>check</i> is the bits around that run in an earlier word.
 */
final class AreaKeys {
  /** How many frames back the second half of a word lies; the checked word lies twice as far. */
  static final int LAG_FRAMES = 4;

  private static final int LAG_STEPS = LAG_FRAMES / Steps.FRAMES_PER_STEP;

  static final int FIRST_STEP = 3 * LAG_STEPS;
  static final int CHECK_BITS = 30;
  static final int CHECK_MASK = (1 << CHECK_BITS) - 1;

  /** Keys compete for postings within a block of about a quarter second. */
  static final int BLOCK_STEPS = 6;

  /** A key that this many steps share says nothing about any of them. */
  static final int OVERFULL = 4096;

  static final int BITS = 17;

  /** How many keys a word has. */
  static final int COUNT = 7;

  private static final long EVEN_BANDS = 0x5555_5555_5555_5555L;
  private static final long KEY_MASK = (1L << BITS) - 1;
  private static final int[] KEY_SHIFTS = new int[COUNT];
  private static final int[] CHECK_SHIFTS = new int[COUNT];

  static {
    for (int key = 0; key < COUNT; key++) {
      KEY_SHIFTS[key] = key * (Long.SIZE - BITS) / (COUNT - 1);
      int centred = KEY_SHIFTS[key] - (CHECK_BITS - BITS) / 2;
      CHECK_SHIFTS[key] = Math.max(0, Math.min(Long.SIZE - CHECK_BITS, centred));
    }
  }

  private AreaKeys() {}

  static long word(long bits, long earlierBits) {
    return (bits & EVEN_BANDS) | (earlierBits & ~EVEN_BANDS);
  }

  /** The word at an index into one of a fingerprint's variants. */
  static long wordAt(long[] areas, int at) {
    return word(areas[at], areas[at - 2 * LAG_STEPS]);
  }

  static int key(int key, long word) {
    return (int) ((word >>> KEY_SHIFTS[key]) & KEY_MASK);
  }

  static int check(int key, long checkedWord) {
    return (int) (checkedWord >>> CHECK_SHIFTS[key]) & CHECK_MASK;
  }

  /** The check of a key at a step of one of a fingerprint's variants. */
  static int checkAt(long[] areas, int step, int key) {
    return check(key, wordAt(areas, 2 * (step - 2 * LAG_STEPS)));
  }

  static long bands(int key) {
    return KEY_MASK << KEY_SHIFTS[key];
  }

  static boolean isCore(int key) {
    return (bands(key) & ~BinaryAreas.CORE_BANDS) == 0;
  }

  /**
   * Rates {@code wanted} keys, from the first of step {@code first} on, by their clear and their
   * loud cells. 0 marks one that is not worth posting.
   */
  static void rate(AreaFingerprint print, int variant, int first, int wanted, int[] reliabilities) {
    long[] areas = print.variants[variant];
    for (int i = 0, step = first; i < wanted; step++) {
      long clear = wordAt(areas, 2 * step + 1);
      long loud = clear & word(print.loud[step], print.loud[step - LAG_STEPS]);
      long checked = wordAt(areas, 2 * (step - 2 * LAG_STEPS) + 1);
      long loudChecked =
          checked & word(print.loud[step - 2 * LAG_STEPS], print.loud[step - 3 * LAG_STEPS]);
      for (int key = 0; key < COUNT; key++) {
        int clearBits = Integer.bitCount(key(key, clear));
        int reliability =
            3 * clearBits
                + 3 * Integer.bitCount(key(key, loud))
                + Integer.bitCount(check(key, checked))
                + Integer.bitCount(check(key, loudChecked));
        reliabilities[i++] = 5 * clearBits >= BITS ? reliability : 0;
      }
    }
  }

  /** A number that no other key of any word has. */
  static int number(int key, long word) {
    return key << BITS | key(key, word);
  }
}
