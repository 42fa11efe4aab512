package io.spotwatch.ingest.live;

import io.spotwatch.audio.Samples;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.Seam;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;

/**
 * Audio that is kept from a feed until it is known where it belongs. Places count from its first
 * sample, though of a great deal it keeps only the end.
 */
final class HeldAudio {
  static final int MAX_SAMPLES = 90 * Samples.RATE;

  /** The lengths of the silences that stand in for lost audio, by their starts. */
  private final NavigableMap<Long, Integer> holes = new TreeMap<>();

  private short[] samples = new short[Samples.RATE];
  private int kept;
  private long forgotten;

  /** How many samples it has been given. */
  long count() {
    return forgotten + kept;
  }

  /** The place of the oldest sample that it still has. */
  long oldest() {
    return forgotten;
  }

  void add(short[] more, int count) {
    if (kept + count > MAX_SAMPLES) {
      int half = kept / 2;
      System.arraycopy(samples, half, samples, 0, kept - half);
      kept -= half;
      forgotten += half;
      holes.headMap(forgotten).clear();
    }
    if (kept + count > samples.length) {
      samples = Arrays.copyOf(samples, Math.min(MAX_SAMPLES, 2 * (kept + count)));
    }
    System.arraycopy(more, 0, samples, kept, count);
    kept += count;
  }

  /** Adds a loss of some seconds at most. */
  void addHole(int count) {
    add(new short[count], count);
    holes.put(count() - count, count);
  }

  /** Where the feed's audio ends in it, as {@link Seam#find} looks for that. */
  OptionalLong findEndOf(Feed feed, long estimate, int reach, int untrusted) {
    return Seam.find(feed.ring(), samples, kept, estimate - forgotten, reach, untrusted).stream()
        .mapToLong(at -> at + forgotten)
        .findAny();
  }

  /** Where the feed's audio ends beyond it, if it ends with something that the feed has. */
  OptionalLong findIn(Feed feed) {
    return Seam.findBeyond(feed.ring(), samples, kept).stream()
        .mapToLong(at -> at + forgotten)
        .findAny();
  }

  /** Writes it from a place on. If that is past its end, so much of what follows is dropped. */
  void writeTo(LiveFeed feed, long from) {
    feed.drop(Math.max(0, from - forgotten));
    int at = 0;
    for (Map.Entry<Long, Integer> hole : holes.entrySet()) {
      int start = (int) (hole.getKey() - forgotten);
      feed.write(samples, at, start - at);
      feed.lose(hole.getValue());
      at = start + hole.getValue();
    }
    feed.write(samples, at, kept - at);
  }
}
