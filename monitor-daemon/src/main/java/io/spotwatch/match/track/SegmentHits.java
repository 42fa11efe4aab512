package io.spotwatch.match.track;

import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.spotter.Segments;
import java.util.Arrays;
import java.util.BitSet;

/** Which of a template's segments a window has hit, and where. */
final class SegmentHits {
  private final Segments segments;
  private final int m;
  private final int n;
  private final BitSet hits = new BitSet();

  /** For each hit segment, the frame at its middle. */
  private final double[] middleFrames;

  private boolean hasQuorum;

  SegmentHits(Segments segments, MatcherSettings settings) {
    this.segments = segments;
    m = Math.min(settings.m(), segments.count());
    n = settings.n();
    middleFrames = new double[segments.count()];
  }

  void add(int segment, double middleFrame) {
    hits.set(segment);
    middleFrames[segment] = middleFrame;
    for (int last = segment; last < segment + n && !hasQuorum; last++) {
      hasQuorum = countUpTo(last) >= m;
    }
  }

  int count() {
    return hits.cardinality();
  }

  /** The first hit segment. Like {@link #last}, it requires at least one. */
  int first() {
    return hits.nextSetBit(0);
  }

  int last() {
    return hits.length() - 1;
  }

  double lastMiddleFrame() {
    return middleFrames[last()];
  }

  /** Whether m of n segments in a row have been hit. */
  boolean hasQuorum() {
    return hasQuorum;
  }

  boolean wouldHaveQuorumWith(int segment) {
    return countUpTo(segment) == m - 1;
  }

  /** For each step, how many frames its nearest hit lies off a line. */
  byte[] slipsFrom(Alignment line) {
    byte[] slips = new byte[segments.steps()];
    int from = 0;
    for (int segment = first(); segment >= 0; ) {
      int following = hits.nextSetBit(segment + 1);
      int to =
          following < 0
              ? slips.length
              : (int) (segments.middle(segment) + segments.middle(following)) / 2;
      double slip = middleFrames[segment] - line.frameAt(segments.middle(segment));
      // Less than a whole frame is within the error of one segment's place.
      Arrays.fill(slips, from, to, (byte) (Math.abs(slip) < 1 ? 0 : Math.round(slip)));
      from = to;
      segment = following;
    }
    return slips;
  }

  /** How many of the n segments ending at {@code last} were hit. */
  private int countUpTo(int last) {
    int count = 0;
    for (int segment = Math.max(0, last - n + 1); segment <= last; segment++) {
      count += hits.get(segment) ? 1 : 0;
    }
    return count;
  }
}
