package io.spotwatch.ingest.http;

import io.spotwatch.audio.playlist.Segment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a playlist is taken up, and what in it may not have been broadcast.
 *
 * @param from the place of the first segment to take
 * @param aheadMicros how long it is from there to the playlist's end
 * @param ownUntil the place before which segments may have been made for this listener
 * @param preRollsMicros how long after {@code from} each period begins that may be a pre-roll
 */
record Join(long from, long aheadMicros, long ownUntil, List<Long> preRollsMicros) {
  /** A playlist that is made for one listener is numbered from 0 or 1. */
  private static final long HIGHEST_OWN_NUMBER = 1;

  /**
   * Takes up to about {@code reachMicros} of its end, and nothing before the place {@code
   * earliest}.
   *
   * @param foundUntil where the playlist ended when a new listener first loaded it; null if the
   *     listener is not new
   */
  static Join of(List<Segment> listed, long earliest, long reachMicros, @Nullable Long foundUntil) {
    int first = listed.size() - 1;
    long aheadMicros = listed.get(first).lengthMicros();
    while (first > 0
        && listed.get(first - 1).from() >= earliest
        && aheadMicros + listed.get(first - 1).lengthMicros() / 2 <= reachMicros) {
      aheadMicros += listed.get(--first).lengthMicros();
    }
    long ownUntil = 0;
    List<Long> preRolls = new ArrayList<>();
    long atMicros = -listed.subList(0, first).stream().mapToLong(Segment::lengthMicros).sum();
    boolean isOwn = listed.get(0).from() <= HIGHEST_OWN_NUMBER;
    for (Segment segment : listed) {
      boolean beginsPeriod = segment.isSpliced() || segment.equals(listed.get(0));
      if (foundUntil != null && beginsPeriod && segment.from() <= foundUntil) {
        ownUntil = segment.from();
        if (isOwn && segment.from() < foundUntil) {
          preRolls.add(atMicros);
        }
      }
      atMicros += segment.lengthMicros();
    }
    return new Join(listed.get(first).from(), aheadMicros, ownUntil, preRolls);
  }
}
