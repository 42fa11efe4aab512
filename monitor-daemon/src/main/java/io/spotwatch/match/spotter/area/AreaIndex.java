package io.spotwatch.match.spotter.area;

import static io.spotwatch.match.spotter.area.AreaKeys.BLOCK_STEPS;
import static io.spotwatch.match.spotter.area.AreaKeys.CHECK_BITS;
import static io.spotwatch.match.spotter.area.AreaKeys.CHECK_MASK;
import static io.spotwatch.match.spotter.area.AreaKeys.FIRST_STEP;
import static io.spotwatch.match.spotter.area.AreaKeys.OVERFULL;
import static io.spotwatch.match.spotter.area.AreaKeys.wordAt;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds template steps that resemble a stream frame, at a cost that barely grows with the library.
 *
 * <p>The stream looks up every key, but a template posts only those made of its most reliable
 * cells. Each posting carries further bits to check, so nearly all chance hits are dropped while
 * reading one array in order.
 */
public final class AreaIndex {
  /** How many postings are checked at a time. */
  private static final int STRIDE = 128;

  private static final int STEP_BITS = 15;
  private static final int VARIANT_BITS = 3;

  /** A shorter template gives the stream too few chances to hit it, unless it posts more. */
  private static final double SHORT_SECONDS = 8;

  private static final int SHORT_DOUBTS = 3;

  /** Postings for each quarter second; altered pitches get half as many. */
  private static final int KEYS_PER_BLOCK = 12;

  private static final int MAX_WRONG_CHECK_BITS = 8;

  /** Unclear bits of a key that speech over music may flip. */
  private static final int MUSIC_DOUBTS = 6;

  private interface Postings {
    void add(int bucket, long posting);
  }

  private final Template[] templates;

  /** Each template's areas at each pitch, flattened to save pointer chasing per posting. */
  private final long[][] areas;

  /** A small library has fewer buckets than there are keys. */
  private final int keyBits;

  private final int[] bucketStarts;

  /** A posting is in two halves, so that checking reads only the low one. */
  private final int[] lowHalves;

  private final int[] highHalves;

  public AreaIndex(List<Template> templates) {
    this.templates = templates.toArray(Template[]::new);
    areas = new long[templates.size() << VARIANT_BITS][];
    for (int template = 0; template < templates.size(); template++) {
      long[][] pitches = templates.get(template).fingerprint().areas().variants;
      System.arraycopy(pitches, 0, areas, template << VARIANT_BITS, AreaFingerprint.PITCHES);
    }

    long steps = templates.stream().mapToLong(Template::steps).sum();
    int wantedBits = Long.SIZE - Long.numberOfLeadingZeros(steps * KEYS_PER_BLOCK / 4);
    keyBits = Math.max(9, Math.min(AreaKeys.BITS, wantedBits - 3));
    List<long[]> chosen = choose(templates);
    // Counting first lets the postings go straight to their place, with no second copy in memory.
    int[] ends = new int[(AreaKeys.COUNT << keyBits) + 1];
    post(chosen, (bucket, posting) -> ends[bucket]++);
    for (int bucket = 1; bucket < ends.length; bucket++) {
      ends[bucket] += ends[bucket - 1];
    }
    int[] low = new int[ends[ends.length - 1] + 1];
    int[] high = new int[low.length];
    post(
        chosen,
        (bucket, posting) -> {
          low[--ends[bucket]] = (int) posting;
          high[ends[bucket]] = (int) (posting >>> Integer.SIZE);
        });
    bucketStarts = ends;
    lowHalves = low;
    highHalves = high;
  }

  /**
   * Finds the hits of all of a query's frames. Nearly every read misses the cache, so each stage is
   * done for all frames before the next, which lets the misses overlap.
   */
  void lookUp(IndexQuery query) {
    int buckets = findBuckets(query);
    touchBuckets(query, buckets);
    int count = 0;
    for (int frame = 0; frame < query.frames; frame++) {
      count = sift(query, frame, count);
      query.hitEnds[frame] = count;
    }
    long[] hits = query.hits;
    for (int hit = 0; hit < count; hit++) {
      int at = (int) hits[hit];
      hits[hit] = (long) highHalves[at] << Integer.SIZE | Integer.toUnsignedLong(lowHalves[at]);
    }
  }

  private int findBuckets(IndexQuery query) {
    int[] bounds = query.bucketBounds;
    int buckets = 0;
    for (int key = 0; key < AreaKeys.COUNT; key++) {
      for (int frame = 0; frame < query.frames; frame++, buckets++) {
        int bucket = bucket(key, query.words[frame]);
        bounds[2 * buckets] = bucketStarts[bucket];
        bounds[2 * buckets + 1] = bucketStarts[bucket + 1];
      }
    }
    return buckets;
  }

  private void touchBuckets(IndexQuery query, int buckets) {
    int touched = 0;
    for (int bucket = 0; bucket < buckets; bucket++) {
      int from = query.bucketBounds[2 * bucket];
      int end = query.bucketBounds[2 * bucket + 1];
      touched ^= lowHalves[from] ^ lowHalves[(from + end) >>> 1] ^ lowHalves[end];
    }
    query.touched = touched;
  }

  /** Appends the places of the postings that pass one frame's checks. */
  private int sift(IndexQuery query, int frame, int before) {
    int count = before;
    for (int key = 0; key < AreaKeys.COUNT; key++) {
      int from = query.bucketBounds[2 * (key * query.frames + frame)];
      int end = query.bucketBounds[2 * (key * query.frames + frame) + 1];
      int check = AreaKeys.check(key, query.checkedWords[frame]);
      for (int at = end - from > OVERFULL ? end : from; at < end; at += STRIDE) {
        count = sift(at, Math.min(end, at + STRIDE), check, query.hitsUpTo(count + STRIDE), count);
      }
    }
    return count;
  }

  /** Has no branch that could be mispredicted, but for the loop's own. */
  private int sift(int from, int to, int check, long[] passed, int before) {
    int[] checks = lowHalves;
    int tooWrong = MAX_WRONG_CHECK_BITS + 1;
    int count = before;
    for (int at = from; at < to; at++) {
      passed[count & (passed.length - 1)] = at;
      count += (Integer.bitCount((checks[at] ^ check) & CHECK_MASK) - tooWrong) >>> 31;
    }
    return count;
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
    int bits = AreaKeys.key(key, word);
    return key << keyBits | ((bits ^ bits >>> keyBits) & ((1 << keyBits) - 1));
  }

  /** The keys to post, for each template and pitch in turn. */
  private List<long[]> choose(List<Template> library) {
    KeyChooser chooser = new KeyChooser();
    List<long[]> chosen = new ArrayList<>();
    for (Template template : library) {
      // Music shows through speech only here and there, so it needs many more chances.
      int quota = KEYS_PER_BLOCK * (isMusic(template) ? 3 : isShort(template) ? 2 : 1);
      for (int variant = 0; variant < AreaFingerprint.PITCHES; variant++) {
        chosen.add(
            chooser.choose(
                template.fingerprint().areas(),
                variant,
                variant == AreaFingerprint.UNALTERED ? quota : quota / 2));
      }
    }
    return chosen;
  }

  private void post(List<long[]> chosen, Postings target) {
    for (int at = 0; at < chosen.size(); at++) {
      int number = at / AreaFingerprint.PITCHES;
      int variant = at % AreaFingerprint.PITCHES;
      Template template = templates[number];
      int doubts =
          variant != AreaFingerprint.UNALTERED
              ? 0
              : isMusic(template) ? MUSIC_DOUBTS : isShort(template) ? SHORT_DOUBTS : 0;
      postBlocks(chosen.get(at), number << VARIANT_BITS | variant, doubts, target);
    }
  }

  private void postBlocks(long[] blocks, int variantNumber, int doubts, Postings target) {
    for (int block = 0; block < blocks.length; block++) {
      for (long left = blocks[block]; left != 0; left &= left - 1) {
        int i = Long.numberOfTrailingZeros(left);
        int step = FIRST_STEP + block * BLOCK_STEPS + i / AreaKeys.COUNT;
        postKey(
            areas[variantNumber],
            (long) variantNumber << STEP_BITS,
            step,
            i % AreaKeys.COUNT,
            doubts,
            target);
      }
    }
  }

  private static boolean isMusic(Template template) {
    return template.kind() == TemplateKind.MUSIC;
  }

  private static boolean isShort(Template template) {
    return template.seconds() < SHORT_SECONDS;
  }

  /** Posts a key, and again with each of up to {@code doubts} of its unclear bits flipped. */
  private void postKey(long[] areas, long origin, int step, int key, int doubts, Postings target) {
    long posting = (origin | step) << CHECK_BITS | AreaKeys.checkAt(areas, step, key);
    long word = wordAt(areas, 2 * step);
    target.add(bucket(key, word), posting);
    long unclear = ~wordAt(areas, 2 * step + 1) & AreaKeys.bands(key);
    for (int left = doubts; left > 0 && unclear != 0; left--, unclear &= unclear - 1) {
      target.add(bucket(key, word ^ Long.lowestOneBit(unclear)), posting);
    }
  }
}
