package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import java.util.Arrays;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/**
 * Finds where in days of past audio some new audio may have aired before. It has the keys of {@link
 * AreaIndex}, with the roles exchanged: the past posts only its best key of each quarter second, at
 * its own pitch, and the new audio asks at every pitch. Used by one thread.
 */
public final class RepeatIndex {
  /** A place is any number below 2 to this power. */
  public static final int PLACE_BITS = Long.SIZE - AreaKeys.CHECK_BITS;

  private static final int BUCKET_BITS = 20;
  private static final int MAX_WRONG_CHECK_BITS = 7;
  private static final long[] EMPTY = {0};
  private static final int STEP_SHIFT = BUCKET_BITS + AreaKeys.CHECK_BITS;

  /** The most steps that audio may have to be posted. */
  public static final int MAX_STEPS = 1 << (Long.SIZE - STEP_SHIFT);

  /** Receives the places that a frame of the new audio resembles. */
  @FunctionalInterface
  public interface Hits {
    void accept(long place, int frame, int pitch);
  }

  /** Each posting is a place and a check. A bucket's first element is how many follow. */
  private final long[][] buckets = new long[1 << BUCKET_BITS][];

  private long size;

  public RepeatIndex() {
    Arrays.fill(buckets, EMPTY);
  }

  /**
   * The keys to post for some audio from a step on, which may be stored. They count steps from
   * there.
   */
  public static long[] keysOf(AreaAnalysis audio, int fromStep) {
    AreaFingerprint print = audio.print();
    long[] areas = print.variants[AreaFingerprint.UNALTERED];
    int[] reliabilities = new int[AreaKeys.BLOCK_STEPS * AreaKeys.COUNT];
    LongStream.Builder keys = LongStream.builder();
    for (int first = Math.max(fromStep, AreaKeys.FIRST_STEP);
        first < print.steps();
        first += AreaKeys.BLOCK_STEPS) {
      int count = Math.min(AreaKeys.BLOCK_STEPS, print.steps() - first) * AreaKeys.COUNT;
      AreaKeys.rate(print, AreaFingerprint.UNALTERED, first, count, reliabilities);
      // The loudest bands may be ones that another station's path does not carry.
      boolean onlyCore = first / AreaKeys.BLOCK_STEPS % 3 == 0;
      int best = -1;
      for (int i = 0, most = 0; i < count; i++) {
        if (reliabilities[i] > most && (!onlyCore || AreaKeys.isCore(i % AreaKeys.COUNT))) {
          most = reliabilities[i];
          best = i;
        }
      }
      if (best >= 0) {
        int step = first + best / AreaKeys.COUNT;
        int key = best % AreaKeys.COUNT;
        keys.add(
            (long) (step - fromStep) << STEP_SHIFT
                | (long) AreaKeys.number(key, AreaKeys.wordAt(areas, 2 * step))
                    << AreaKeys.CHECK_BITS
                | AreaKeys.checkAt(areas, step, key));
      }
    }
    return keys.build().toArray();
  }

  /** Posts keys. The place of each is {@code firstPlace} plus its step. */
  public void add(long firstPlace, long[] keys) {
    for (long key : keys) {
      int number = (int) (key >>> AreaKeys.CHECK_BITS) & ((1 << BUCKET_BITS) - 1);
      long[] bucket = buckets[number];
      int count = (int) bucket[0];
      if (count < AreaKeys.OVERFULL) {
        if (count + 1 == bucket.length) {
          bucket = Arrays.copyOf(bucket, count == 0 ? 2 : bucket.length + 2 + count / 8);
          buckets[number] = bucket;
        }
        bucket[(int) ++bucket[0]] =
            (firstPlace + (key >>> STEP_SHIFT)) << AreaKeys.CHECK_BITS
                | (key & AreaKeys.CHECK_MASK);
        size++;
      }
    }
  }

  /** Takes out postings by their place. It reads the whole index. */
  public void removeIf(LongPredicate place) {
    for (int number = 0; number < buckets.length; number++) {
      long[] bucket = buckets[number];
      if (bucket[0] > 0) {
        int kept = 0;
        for (int at = 1; at <= bucket[0]; at++) {
          if (!place.test(bucket[at] >>> AreaKeys.CHECK_BITS)) {
            bucket[++kept] = bucket[at];
          }
        }
        size -= bucket[0] - kept;
        bucket[0] = kept;
        buckets[number] =
            kept == 0
                ? EMPTY
                : 2 * kept < bucket.length - 4 ? Arrays.copyOf(bucket, kept + 1) : bucket;
      }
    }
  }

  /** How many postings it holds. */
  public long size() {
    return size;
  }

  public void lookUp(AreaAnalysis audio, Hits hits) {
    int[] numbers = new int[AreaFingerprint.PITCHES * AreaKeys.COUNT];
    int[] counts = new int[numbers.length];
    long[] lasts = new long[numbers.length];
    for (int frame = 3 * AreaKeys.LAG_FRAMES; frame < audio.frames(); frame++) {
      for (int pitch = 0, i = 0; pitch < AreaFingerprint.PITCHES; pitch++) {
        long word = audio.word(pitch, frame);
        for (int key = 0; key < AreaKeys.COUNT; key++) {
          numbers[i++] = AreaKeys.number(key, word);
        }
      }
      // Touching both ends of every bucket, with no branch between, lets the cache misses overlap.
      for (int i = 0; i < numbers.length; i++) {
        long[] bucket = buckets[numbers[i]];
        counts[i] = (int) bucket[0];
        lasts[i] = bucket[bucket.length - 1];
      }
      for (int i = 0; i < numbers.length; i++) {
        if (counts[i] > 0 && counts[i] < AreaKeys.OVERFULL) {
          long[] bucket = buckets[numbers[i]];
          int pitch = i / AreaKeys.COUNT;
          int check =
              AreaKeys.check(
                  i % AreaKeys.COUNT, audio.word(pitch, frame - 2 * AreaKeys.LAG_FRAMES));
          for (int at = counts[i]; at > 0; at--) {
            if (Integer.bitCount(((int) bucket[at] ^ check) & AreaKeys.CHECK_MASK)
                <= MAX_WRONG_CHECK_BITS) {
              hits.accept(bucket[at] >>> AreaKeys.CHECK_BITS, frame, pitch);
            }
          }
        }
      }
    }
  }
}
