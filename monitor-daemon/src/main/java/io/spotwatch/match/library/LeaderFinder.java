package io.spotwatch.match.library;

import io.spotwatch.match.library.Excerpt.Finding;
import io.spotwatch.match.library.Excerpt.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the leader at one end of a master: padding, line-up tone, pips, a sync pop and a spoken
 * slate. Sound that could belong to the ad is kept, and reported as a doubt. Lengths here are in
 * blocks of 10 ms.
 */
final class LeaderFinder {
  private static final int SECOND = 100;
  private static final int[] SOLD_SECONDS = {5, 10, 15, 20, 30, 45, 60};

  /** A standard ad length may be exceeded by codec padding, or undercut by silent end frames. */
  private static final int OVER = 15;

  private static final int UNDER = 60;

  /** Silence at an end is padding if it is longer than this, and otherwise part of the ad. */
  private static final int PADDING = 150;

  /** Pips come a second apart. A beep that the ad follows sooner than this is its own. */
  private static final int AFTER_BEEP = 70;

  private static final int LONGEST_BEEP = 60;
  private static final int SHORTEST_LINE_UP = 2 * SECOND;
  private static final int AFTER_SLATE = 2 * SECOND - 10;
  private static final int LONGEST_SLATE = 15 * SECOND;

  /**
   * What was found.
   *
   * @param edgeSample where the ad begins, in the direction of reading
   */
  record Leader(int edgeSample, List<Finding> findings) {}

  /** A stretch up to the next sound. */
  private record Part(Kind kind, int from, int soundEnd, int to) {}

  private final SoundMap map;

  /** Where the padding ends, in the direction of reading. */
  private final int unpadded;

  /** Where the ad ends. */
  private final int end;

  private LeaderFinder(SoundMap map, boolean hasPictures) {
    this.map = map;
    boolean isWholeAd = hasPictures && soldLengthOf(map.blocks()) > 0;
    int first = hasPictures ? map.firstAboveDither() : map.nextSound(0);
    int last = hasPictures ? map.endAboveDither() : map.endOfSound();
    unpadded = first > PADDING && !isWholeAd ? first : 0;
    end = map.blocks() - last > PADDING && !isWholeAd ? last : map.blocks();
  }

  /**
   * A slate is looked for only at a file's beginning. Under pictures an ad may be all but silent,
   * so only digital silence is padding, and none if the file has a length that is sold.
   */
  static Leader find(SoundMap map, boolean mayHaveSlate, boolean hasPictures) {
    return new LeaderFinder(map, hasPictures).find(mayHaveSlate);
  }

  private Leader find(boolean mayHaveSlate) {
    int firstSound = map.nextSound(0);
    List<Part> cut = tones(firstSound);
    List<Part> kept = new ArrayList<>();
    int start = cut.isEmpty() ? firstSound : last(cut).to;
    if (!cut.isEmpty()
        && start - last(cut).soundEnd <= PADDING
        && isSoldAsItIs()
        && !isSold(start)) {
      kept.add(new Part(Kind.POSSIBLE_TONE, firstSound, start, start));
      cut.clear();
      start = firstSound;
    }
    List<Part> slate = mayHaveSlate ? slate(start) : List.of();
    if (!slate.isEmpty()) {
      int after = last(slate).to;
      boolean isSure =
          isSold(after)
              && !(cut.isEmpty() ? isSoldAsItIs() : isSold(start))
              && end - after >= slate.get(0).soundEnd - start
              && (slate.size() > 1 || map.isDigitalSilence(slate.get(0).soundEnd, after));
      if (isSure) {
        cut.addAll(slate);
        start = after;
      } else {
        kept.add(new Part(Kind.POSSIBLE_SLATE, start, after, after));
      }
    }
    if (cut.isEmpty()) {
      start = unpadded;
      cut.add(new Part(Kind.PADDING, 0, 0, start));
    } else {
      start = withOwnSilence(start, last(cut));
    }
    return new Leader(map.sampleAt(start), findings(cut, start, kept));
  }

  /** The tones and beeps from a block on that stand apart from the ad. */
  private List<Part> tones(int from) {
    List<Part> tones = new ArrayList<>();
    for (int at = from; ; at = last(tones).to) {
      int toneEnd = map.endOfTone(at);
      int next = map.nextSound(toneEnd);
      if (toneEnd == at || next == map.blocks()) {
        break;
      }
      // A lossy codec can make a long tone stumble just before its end.
      boolean goesOn =
          !tones.isEmpty() && last(tones).kind == Kind.TONE && last(tones).soundEnd == at;
      tones.add(
          new Part(
              goesOn || toneEnd - at > LONGEST_BEEP ? Kind.TONE : Kind.POP, at, toneEnd, next));
    }
    while (!tones.isEmpty()
        && last(tones).to - last(tones).soundEnd < AFTER_BEEP
        && last(tones).soundEnd - last(tones).from < SHORTEST_LINE_UP) {
      tones.remove(tones.size() - 1);
    }
    return tones;
  }

  /** A short sound from a block on, and the tones in the long pause after it; empty if none. */
  private List<Part> slate(int from) {
    List<Part> first = List.of();
    for (int pause = map.nextSilence(from); pause - from <= LONGEST_SLATE; ) {
      int next = map.nextSound(pause);
      if (next == map.blocks()) {
        break;
      }
      List<Part> parts = new ArrayList<>(List.of(new Part(Kind.SLATE, from, pause, next)));
      parts.addAll(tones(next));
      int after = last(parts).to;
      if (after - pause >= AFTER_SLATE) {
        if (isSold(after)) {
          return parts;
        }
        first = first.isEmpty() ? parts : first;
      }
      pause = map.nextSilence(after);
    }
    return first;
  }

  /** Whether what is left from a block on has a length that ads are sold in. */
  private boolean isSold(int from) {
    return soldLengthOf(end - from) > 0;
  }

  private boolean isSoldAsItIs() {
    return isSold(unpadded);
  }

  private static int soldLengthOf(int blocks) {
    return IntStream.of(SOLD_SECONDS)
        .map(seconds -> seconds * SECOND)
        .filter(sold -> blocks <= sold + OVER && blocks >= sold - UNDER)
        .findFirst()
        .orElse(0);
  }

  /**
   * Gives the ad back its leading silence, if that makes it a standard length and leaves a leader
   * of whole seconds.
   */
  private int withOwnSilence(int firstSound, Part before) {
    int start = end - soldLengthOf(end - firstSound);
    boolean isWhole =
        IntStream.of(start, start - before.from)
            .anyMatch(
                length -> Math.abs(length - Math.round(length / (float) SECOND) * SECOND) <= 5);
    return start >= before.soundEnd && start < firstSound && isWhole ? start : firstSound;
  }

  private List<Finding> findings(List<Part> cut, int start, List<Part> kept) {
    List<Finding> findings = new ArrayList<>();
    int from = 0;
    int count = 0;
    for (int i = 0; i < cut.size() && start > 0; i++) {
      Part part = cut.get(i);
      count++;
      if (i + 1 == cut.size() || cut.get(i + 1).kind != part.kind) {
        int to = Math.min(start, part.to);
        findings.add(finding(part.kind == Kind.POP && count > 1 ? Kind.PIPS : part.kind, from, to));
        from = to;
        count = 0;
      }
    }
    kept.forEach(part -> findings.add(finding(part.kind, part.from, part.to)));
    return findings;
  }

  private Finding finding(Kind kind, int from, int to) {
    int one = map.sampleAt(from);
    int other = map.sampleAt(to);
    return new Finding(kind, Math.min(one, other), Math.max(one, other));
  }

  private static Part last(List<Part> parts) {
    return parts.get(parts.size() - 1);
  }
}
