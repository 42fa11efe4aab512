package io.spotwatch.match.spot.area;

import io.spotwatch.feature.BinaryAreas;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Template;
import io.spotwatch.match.spot.Steps;
import java.util.Arrays;
import java.util.List;

/**
 * Finds template steps that resemble a stream frame, at a cost that barely grows with the library.
 *
 * <p>A <i>word</i> interleaves the even bands of one frame with the odd bands of the frame 80 ms
 * before, because neighbouring bands of one frame say much the same. A key is a run of its bits.
 * The stream looks up every key, but a template posts only those made of its most reliable cells.
 * Each posting carries further bits to check, so nearly all chance hits are dropped while reading
 * one array in order.
 */
public final class AreaIndex {
  /** How many frames back the second half of a word lies; the checked word lies twice as far. */
  static final int LAG_FRAMES = 4;

  /** How many hits are passed on at a time. */
  static final int BATCH = 64;

  private static final int MAX_KEYS = 16;

  private static final int LAG_STEPS = LAG_FRAMES / Steps.FRAMES_PER_STEP;
  private static final int FIRST_STEP = 3 * LAG_STEPS;
  private static final long EVEN_BANDS = 0x5555_5555_5555_5555L;
  private static final int CHECK_BITS = 30;
  private static final int CHECK_MASK = (1 << CHECK_BITS) - 1;
  private static final int STEP_BITS = 15;
  private static final int VARIANT_BITS = 3;
  private static final int BLOCK_STEPS = 6;

  /** A key that this many steps share says nothing about any of them. */
  private static final int OVERFULL = 4096;

  /** A shorter template gives the stream too few chances to hit it, unless it posts more. */
  private static final double SHORT_SECONDS = 8;

  private static final int SHORT_DOUBTS = 3;

  /** A third of the postings go to keys within the core bands, however loud the others are. */
  private static final int CORE_DIVISOR = 3;

  /**
   * Receives the postings that passed the check, in batches, so that their cache misses can
   * overlap.
   */
  @FunctionalInterface
  interface Hits {
    void accept(AreaIndex index, long[] postings, int count);
  }

  /** One channel's working space. */
  static final class Scratch {
    private final long[] bounds = new long[3 * MAX_KEYS];
    private final long[] passed = new long[BATCH];
  }

  /**
   * How a profile trades cost for recall.
   *
   * @param keysPerBlock postings for each quarter second; altered pitches get half as many
   * @param musicDoubts unclear bits of a key that speech over music may flip; short keys need none
   */
  private record Shape(
      int keyBits, int keys, int keysPerBlock, int maxWrongCheckBits, int musicDoubts) {
    static Shape of(Profile profile) {
      return profile == Profile.LINE ? new Shape(17, 7, 12, 8, 6) : new Shape(12, 8, 20, 9, 0);
    }
  }

  private interface Postings {
    void add(int bucket, long posting);
  }

  private final Template[] templates;

  /** Each template's areas at each pitch, flattened to save pointer chasing per posting. */
  private final long[][] areas;

  private final Shape shape;
  private final int[] keyShifts;
  private final int[] checkShifts;
  private final int bucketBits;
  private final int[] bucketStarts;
  private final long[] postings;

  public AreaIndex(List<Template> templates, Profile profile) {
    this.templates = templates.toArray(Template[]::new);
    areas = new long[templates.size() << VARIANT_BITS][];
    for (int template = 0; template < templates.size(); template++) {
      long[][] pitches = templates.get(template).fingerprint().areas().variants;
      System.arraycopy(pitches, 0, areas, template << VARIANT_BITS, AreaFingerprint.PITCHES);
    }
    shape = Shape.of(profile);
    keyShifts = new int[shape.keys];
    checkShifts = new int[shape.keys];
    for (int key = 0; key < shape.keys; key++) {
      keyShifts[key] = key * (Long.SIZE - shape.keyBits) / (shape.keys - 1);
      int centred = keyShifts[key] - (CHECK_BITS - shape.keyBits) / 2;
      checkShifts[key] = Math.max(0, Math.min(Long.SIZE - CHECK_BITS, centred));
    }
    long steps = templates.stream().mapToLong(Template::steps).sum();
    int wantedBits = Long.SIZE - Long.numberOfLeadingZeros(steps * shape.keysPerBlock / 4);
    bucketBits = Math.max(12, Math.min(shape.keyBits + 4, wantedBits));

    // Counting first lets the postings go straight to their place, with no second copy in memory.
    int[] ends = new int[(1 << bucketBits) + 1];
    post((bucket, posting) -> ends[bucket]++);
    for (int bucket = 1; bucket < ends.length; bucket++) {
      ends[bucket] += ends[bucket - 1];
    }
    long[] placed = new long[ends[ends.length - 1] + 1];
    post((bucket, posting) -> placed[--ends[bucket]] = posting);
    bucketStarts = ends;
    postings = placed;
  }

  static long word(long bits, long earlierBits) {
    return (bits & EVEN_BANDS) | (earlierBits & ~EVEN_BANDS);
  }

  void lookUp(long word, long checkedWord, Scratch scratch, Hits hits) {
    long[] bounds = scratch.bounds;
    long[] passed = scratch.passed;
    int maxWrong = shape.maxWrongCheckBits;
    int count = 0;
    // Touching every bucket before reading any lets the cache misses overlap.
    for (int key = 0; key < keyShifts.length; key++) {
      int bucket = bucket(key, word);
      bounds[3 * key] = bucketStarts[bucket];
      bounds[3 * key + 1] = bucketStarts[bucket + 1];
      bounds[3 * key + 2] = postings[bucketStarts[bucket]];
    }
    for (int key = 0; key < keyShifts.length; key++) {
      int from = (int) bounds[3 * key];
      int to = (int) bounds[3 * key + 1];
      if (to - from > OVERFULL) {
        continue;
      }
      int check = (int) (checkedWord >>> checkShifts[key]);
      for (int at = from; at < to; at++) {
        if (Integer.bitCount(((int) postings[at] ^ check) & CHECK_MASK) <= maxWrong) {
          passed[count++] = postings[at];
          if (count == BATCH) {
            hits.accept(this, passed, count);
            count = 0;
          }
        }
      }
    }
    if (count > 0) {
      hits.accept(this, passed, count);
    }
  }

  Template template(long posting) {
    return templates[(int) (posting >>> (CHECK_BITS + STEP_BITS + VARIANT_BITS))];
  }

  long[] areas(long posting) {
    return areas[(int) (posting >>> (CHECK_BITS + STEP_BITS))];
  }

  static int variant(long posting) {
    return (int) (posting >>> (CHECK_BITS + STEP_BITS)) & ((1 << VARIANT_BITS) - 1);
  }

  static int step(long posting) {
    return (int) (posting >>> CHECK_BITS) & ((1 << STEP_BITS) - 1);
  }

  private int bucket(int key, long word) {
    long bits = (word >>> keyShifts[key]) & ((1L << shape.keyBits) - 1);
    return (int) (((bits << 4 | key) * 0x9E37_79B9_7F4A_7C15L) >>> (Long.SIZE - bucketBits));
  }

  private void post(Postings target) {
    int[] reliabilities = new int[BLOCK_STEPS * shape.keys];
    int[] histogram = new int[256];
    int[] coreReliabilities = new int[reliabilities.length];
    for (int template = 0; template < templates.length; template++) {
      AreaFingerprint print = templates[template].fingerprint().areas();
      // Music shows through speech only here and there, so it needs many more chances.
      boolean isMusic = templates[template].kind() == Template.Kind.MUSIC;
      boolean isShort = templates[template].seconds() < SHORT_SECONDS;
      int keys = shape.keysPerBlock * (isMusic ? 3 : isShort ? 2 : 1);
      int unalteredDoubts = isMusic ? shape.musicDoubts : isShort ? SHORT_DOUBTS : 0;
      for (int variant = 0; variant < AreaFingerprint.PITCHES; variant++) {
        int quota = variant == AreaFingerprint.UNALTERED ? keys : keys / 2;
        int doubts = variant == AreaFingerprint.UNALTERED ? unalteredDoubts : 0;
        long origin = ((long) template << VARIANT_BITS | variant) << STEP_BITS;
        for (int first = FIRST_STEP; first < print.loud.length; first += BLOCK_STEPS) {
          int count = Math.min(BLOCK_STEPS, print.loud.length - first) * shape.keys;
          rate(print, variant, first, count, reliabilities);
          for (int i = 0; i < count; i++) {
            coreReliabilities[i] = isCore(i % shape.keys) ? reliabilities[i] : 0;
          }
          keepBest(coreReliabilities, count, quota / CORE_DIVISOR, histogram);
          for (int i = 0; i < count; i++) {
            reliabilities[i] = coreReliabilities[i] > 0 ? histogram.length - 1 : reliabilities[i];
          }
          keepBest(reliabilities, count, quota, histogram);
          for (int i = 0; i < count; i++) {
            if (reliabilities[i] > 0) {
              postKey(
                  print.variants[variant],
                  origin,
                  first + i / shape.keys,
                  i % shape.keys,
                  doubts,
                  target);
            }
          }
        }
      }
    }
  }

  private boolean isCore(int key) {
    return (((1L << shape.keyBits) - 1) << keyShifts[key] & ~BinaryAreas.CORE_BANDS) == 0;
  }

  /** Posts a key, and again with each of up to {@code doubts} of its unclear bits flipped. */
  private void postKey(long[] areas, long origin, int step, int key, int doubts, Postings target) {
    long checked = wordAt(areas, 2 * (step - 2 * LAG_STEPS)) >>> checkShifts[key];
    long posting = (origin | step) << CHECK_BITS | (checked & CHECK_MASK);
    long word = wordAt(areas, 2 * step);
    target.add(bucket(key, word), posting);
    long unclear = ~wordAt(areas, 2 * step + 1) & (((1L << shape.keyBits) - 1) << keyShifts[key]);
    for (int left = doubts; left > 0 && unclear != 0; left--, unclear &= unclear - 1) {
      target.add(bucket(key, word ^ Long.lowestOneBit(unclear)), posting);
    }
  }

  /** Rates each key of a block by its clear and its loud cells; 0 marks one not worth posting. */
  private void rate(AreaFingerprint print, int variant, int first, int count, int[] reliabilities) {
    long[] areas = print.variants[variant];
    long keyMask = (1L << shape.keyBits) - 1;
    for (int i = 0, step = first; i < count; step++) {
      long clear = wordAt(areas, 2 * step + 1);
      long loud = clear & word(print.loud[step], print.loud[step - LAG_STEPS]);
      long checked = wordAt(areas, 2 * (step - 2 * LAG_STEPS) + 1);
      long loudChecked =
          checked & word(print.loud[step - 2 * LAG_STEPS], print.loud[step - 3 * LAG_STEPS]);
      for (int key = 0; key < shape.keys; key++) {
        int clearBits = Long.bitCount((clear >>> keyShifts[key]) & keyMask);
        int reliability =
            3 * clearBits
                + 3 * Long.bitCount((loud >>> keyShifts[key]) & keyMask)
                + Long.bitCount((checked >>> checkShifts[key]) & CHECK_MASK)
                + Long.bitCount((loudChecked >>> checkShifts[key]) & CHECK_MASK);
        reliabilities[i++] = 5 * clearBits >= shape.keyBits ? reliability : 0;
      }
    }
  }

  private static void keepBest(int[] reliabilities, int count, int quota, int[] histogram) {
    Arrays.fill(histogram, 0);
    int cut = 0;
    for (int i = 0; i < count; i++) {
      histogram[reliabilities[i]]++;
      cut = Math.max(cut, reliabilities[i]);
    }
    int left = quota;
    for (; cut > 0 && histogram[cut] < left; cut--) {
      left -= histogram[cut];
    }
    for (int i = 0; i < count; i++) {
      if (reliabilities[i] < cut || (reliabilities[i] == cut && left-- <= 0)) {
        reliabilities[i] = 0;
      }
    }
  }

  private static long wordAt(long[] areas, int at) {
    return word(areas[at], areas[at - 2 * LAG_STEPS]);
  }
}
