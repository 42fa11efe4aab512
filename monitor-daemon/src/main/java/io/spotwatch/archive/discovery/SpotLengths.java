package io.spotwatch.archive.discovery;

import io.spotwatch.match.feature.Spectrum;
import java.util.stream.IntStream;

/** The lengths in which spots are sold. */
final class SpotLengths {
  private static final int[] USUAL_SECONDS = {10, 15, 20, 30, 40, 45, 60};

  /** A master has a little silence at its ends, and a station may play it fast. */
  private static final double TOLERANCE_SECONDS = 0.5;

  private static final double TOLERANCE_SHARE = 0.025;

  private SpotLengths() {}

  static boolean isUsual(long frames) {
    return IntStream.of(USUAL_SECONDS).anyMatch(seconds -> fits(frames, seconds));
  }

  static boolean isLongForm(long frames) {
    return fits(frames, 90) || fits(frames, 120);
  }

  static boolean exceedsUsual(long frames) {
    int longest = USUAL_SECONDS[USUAL_SECONDS.length - 1];
    return frames > Span.frames(longest) && !fits(frames, longest);
  }

  /** Whether one or more spots could fill it. */
  static boolean isUsualSum(long frames) {
    long seconds = 5 * Math.round(frames / Spectrum.FRAMES_PER_SECOND / 5);
    return seconds >= USUAL_SECONDS[0] && fits(frames, seconds);
  }

  private static boolean fits(long frames, long seconds) {
    return Math.abs(frames / Spectrum.FRAMES_PER_SECOND - seconds)
        <= TOLERANCE_SECONDS + TOLERANCE_SHARE * seconds;
  }
}
