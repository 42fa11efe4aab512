package io.spotwatch.ingest.http;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Knows the segments that a server has sent before, by their bytes.
 *
 * <p>An encoder never makes the same bytes twice. An ad that is spliced in does have the same
 * segments each time that it airs, but then it begins a period, at a discontinuity, with the same
 * one. Any other segment that comes again is a replay.
 */
final class Replays {
  /** Twenty minutes of usual segments. */
  private static final int REMEMBERED = 200;

  private static final long UNKNOWN = 0;

  /** The segments between two discontinuities. {@code head} is the digest of the first. */
  private record Period(long number, long head) {}

  private final Map<Long, Period> heard = new LinkedHashMap<>();
  private Period period = new Period(0, UNKNOWN);

  boolean knows(long digest) {
    return heard.containsKey(digest);
  }

  /** Notes the stream's next segment, and returns whether it is a replay. */
  boolean isReplay(long digest, boolean beginsPeriod) {
    if (beginsPeriod) {
      period = new Period(period.number + 1, digest);
    }
    Period earlier = heard.get(digest);
    if (earlier != null && (earlier.number == period.number || earlier.head != period.head)) {
      return true;
    }
    heard.remove(digest);
    heard.put(digest, period);
    if (heard.size() > REMEMBERED) {
      heard.remove(heard.keySet().iterator().next());
    }
    return false;
  }
}
