package io.spotwatch.ingest;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells a live feed's airings from what a server plays to each new listener. Safe for any thread.
 *
 * <p>A listener joins a broadcast at any moment, so an ad that begins with the very first sample
 * was played for that listener, and so was each ad straight after it. A real airing may also have
 * begun in the audio that is in doubt after connecting, but then it runs on out of that.
 */
public final class PreRolls {
  /** A master may have a little more silence before it than the ad on air, or less. */
  private static final long TOLERANCE_SAMPLES = Samples.ofSeconds(0.6);

  /** How much of an airing must have been heard outside what is in doubt. */
  private static final long PROOF_SAMPLES = Samples.ofSeconds(2);

  private static final int REMEMBERED = 16;

  /** Where a pre-roll would begin, and the first sample of it that the feed has. */
  private record Top(long position, long written) {}

  private final Timeline timeline;
  private final List<Top> tops = new ArrayList<>();

  PreRolls(Timeline timeline) {
    this.timeline = timeline;
  }

  /** {@code position} is before {@code written} if the start of the connection was left out. */
  public synchronized void mayBeginAt(long position, long written) {
    tops.add(new Top(position, written));
    if (tops.size() > REMEMBERED) {
      tops.remove(0);
    }
  }

  /**
   * Whether an airing cannot be counted. If so, its time is not heard.
   *
   * @param origin where the ad's own start lies, which may be before what was heard of it
   */
  public synchronized boolean rulesOut(long origin, long start, long end) {
    if (tops.stream()
        .anyMatch(
            top ->
                Math.abs(origin - top.position) <= TOLERANCE_SAMPLES
                    && start >= top.written - TOLERANCE_SAMPLES)) {
      timeline.doubt(start, end);
      mayBeginAt(end, end);
      return true;
    }
    long doubted = timeline.doubtedSamples(start, end);
    if (doubted > 0 && end - start - doubted < Math.min(PROOF_SAMPLES, (end - start) / 2)) {
      timeline.doubt(start, end);
      return true;
    }
    return false;
  }
}
