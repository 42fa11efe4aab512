package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.feature.BinaryAreas;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;

/** One channel's recent binary areas, and the level of each frame. Used by one thread. */
public final class AreaHistory {
  /** The level of a frame that was stored without one. */
  public static final byte UNKNOWN_LEVEL_DB = Byte.MAX_VALUE;

  private long[] bits = new long[Spotter.HISTORY_FRAMES];
  private byte[] levelsDb = new byte[Spotter.HISTORY_FRAMES];
  private long first;
  private long newest = -1;

  /** A sink for spectra that adds each to this history. */
  public Spectrum.Sink sink() {
    BinaryAreas extractor = new BinaryAreas(1);
    return frame -> accept(extractor.next(frame), extractor.coreLevelDb());
  }

  public void accept(long areas, byte levelDb) {
    bits[slot(++newest)] = areas;
    levelsDb[slot(newest)] = levelDb;
  }

  /** Grows the history, if need be, to hold at least {@code frames}. */
  public void keep(int frames) {
    if (frames <= bits.length) {
      return;
    }
    long[] moreBits = new long[2 * Integer.highestOneBit(frames - 1)];
    byte[] moreLevels = new byte[moreBits.length];
    first = oldest();
    for (long frame = first; frame <= newest; frame++) {
      moreBits[(int) frame & (moreBits.length - 1)] = bits(frame);
      moreLevels[(int) frame & (moreBits.length - 1)] = levelsDb[slot(frame)];
    }
    bits = moreBits;
    levelsDb = moreLevels;
  }

  /** Forgets everything before {@code frame}, because audio was lost there. */
  public void restartAt(long frame) {
    first = frame;
  }

  public int capacity() {
    return bits.length;
  }

  public long oldest() {
    return Math.max(first, newest - bits.length + 1);
  }

  public long newest() {
    return newest;
  }

  /** Means nothing for a frame that is not held. */
  public long bits(long frame) {
    return bits[slot(frame)];
  }

  /** The level of a frame's core bands, on an arbitrary scale. */
  public int levelDb(long frame) {
    return levelsDb[slot(frame)];
  }

  /** As {@link Spotter#compare}. */
  public MatchScore compare(
      AreaFingerprint print,
      int variant,
      int from,
      int to,
      double frame,
      double framesPerStep,
      MatchScore score) {
    long[] areas = print.variants[variant];
    long[] robust = print.robust(variant);
    long oldest = oldest();
    // Positions in 65,536ths of a frame keep the loop in integers.
    long position = (long) ((frame + 0.5) * 65536);
    long stride = (long) (framesPerStep * 65536);
    int agreement = 0;
    int cells = 0;
    int loudAgreement = 0;
    int loudCells = 0;
    for (int step = from; step < to; step++, position += stride) {
      long mask = areas[2 * step + 1];
      long loud = mask & robust[step];
      cells += Long.bitCount(mask);
      loudCells += Long.bitCount(loud);
      long at = position >> 16;
      if (at >= oldest && at <= newest) {
        long wrong = areas[2 * step] ^ bits(at);
        agreement += Long.bitCount(mask) - 2 * Long.bitCount(wrong & mask);
        loudAgreement += Long.bitCount(loud) - 2 * Long.bitCount(wrong & loud);
      }
    }
    score.add(agreement, cells, loudAgreement, loudCells);
    return score;
  }

  private int slot(long frame) {
    return (int) frame & (bits.length - 1);
  }
}
