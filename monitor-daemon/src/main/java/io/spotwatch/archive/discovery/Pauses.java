package io.spotwatch.archive.discovery;

import java.util.ArrayList;
import java.util.List;

/** The silences in some frames. */
final class Pauses {
  /** Silence lies this far under the sound's usual level. A path's hiss comes little higher. */
  private static final int DEPTH_DB = 24;

  private static final double USUAL_SHARE = 0.7;
  private static final int SHORTEST = Span.frames(0.06);

  /** Speech pauses more often than this, so a silence with no like within it is not speech's. */
  private static final int PHRASE = Span.frames(4.0);

  private final Span whole;
  private final List<Span> silences = new ArrayList<>();

  Pauses(Frames frames) {
    whole = frames.span();
    int quietDb = frames.levelDb(USUAL_SHARE) - DEPTH_DB;
    byte[] levelsDb = frames.levelsDb();
    for (int from = 0, to = 0; to <= levelsDb.length; to++) {
      if (to == levelsDb.length || levelsDb[to] >= quietDb) {
        if (to - from >= SHORTEST) {
          silences.add(new Span(whole.from() + from, whole.from() + to));
        }
        from = to + 1;
      }
    }
  }

  /** Those inside the sound that are twice as long as any near them. */
  List<Span> outstanding() {
    List<Span> inner =
        silences.stream()
            .filter(silence -> silence.from() > whole.from() && silence.to() < whole.to())
            .toList();
    return inner.stream()
        .filter(
            silence ->
                inner.stream()
                    .noneMatch(
                        other ->
                            !other.equals(silence)
                                && other.overlap(silence) > -PHRASE
                                && 2 * other.length() > silence.length()))
        .toList();
  }

  boolean hasOneAt(long position) {
    return silences.stream()
        .anyMatch(
            silence ->
                silence.widened(Span.TOLERANCE / 4).overlap(new Span(position, position)) >= 0);
  }
}
