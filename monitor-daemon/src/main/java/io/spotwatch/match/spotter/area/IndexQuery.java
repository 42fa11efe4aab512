package io.spotwatch.match.spotter.area;

import io.spotwatch.match.spotter.Spotter;
import java.util.Arrays;

/** Some frames to be looked up in an {@link AreaIndex}, and then their hits. Reused. */
final class IndexQuery {
  private static final int MAX_KEYS = 8;

  final long[] words = new long[Spotter.MAX_FORESEEN];
  final long[] checkedWords = new long[Spotter.MAX_FORESEEN];
  final int[] bucketBounds = new int[2 * MAX_KEYS * Spotter.MAX_FORESEEN];
  int frames;

  /** The postings that were hit, frame after frame. Its length is a power of two. */
  long[] hits = new long[256];

  final int[] hitEnds = new int[Spotter.MAX_FORESEEN];

  /** Keeps the compiler from dropping reads that only fill the cache. */
  long touched;

  private final long[] frameNumbers = new long[Spotter.MAX_FORESEEN];
  private int next;

  void clear() {
    frames = 0;
    next = 0;
  }

  /** Frames are added in order. */
  void add(long frameNumber, long word, long checkedWord) {
    frameNumbers[frames] = frameNumber;
    words[frames] = word;
    checkedWords[frames++] = checkedWord;
  }

  /** Moves on to a frame, and tells whether it was among those added. */
  boolean seek(long frameNumber) {
    while (next < frames && frameNumbers[next] < frameNumber) {
      next++;
    }
    return next < frames && frameNumbers[next] == frameNumber;
  }

  /** Where the hits of the frame sought begin. */
  int firstHit() {
    return next == 0 ? 0 : hitEnds[next - 1];
  }

  int endHit() {
    return hitEnds[next];
  }

  /** The hits, with room for at least {@code count}. */
  long[] hitsUpTo(int count) {
    if (count > hits.length) {
      hits = Arrays.copyOf(hits, 2 * hits.length);
    }
    return hits;
  }
}
