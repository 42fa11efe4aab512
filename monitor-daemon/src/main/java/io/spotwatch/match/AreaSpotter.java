package io.spotwatch.match;

import io.spotwatch.feature.BinaryAreas;
import org.jspecify.annotations.Nullable;

/**
 * Binary area matching (Kashino et al., "Robust Search Methods for Music Signals Based on Simple
 * Representation", section 3). The index lets the idle window hold every segment of every template.
 */
final class AreaSpotter implements Spotter {
  private static final int GLANCE_STEPS = 6;
  private static final double SPOT_SCORE = 0.15;
  private static final double SPOT_SIGMAS = 3.3;

  private final Profile profile;
  private final BinaryAreas extractor = new BinaryAreas(1);
  private final long[] history = new long[Steps.HISTORY_FRAMES];
  private final AreaIndex.Scratch scratch = new AreaIndex.Scratch();
  private final long[] touched = new long[AreaIndex.BATCH];
  private final AreaIndex.Hits hits = this::glanceAt;
  private @Nullable AreaIndex index;
  private @Nullable Proposals proposals;
  private long newest = -1;

  AreaSpotter(Profile profile) {
    this.profile = profile;
  }

  @Override
  public void accept(float[] power) {
    accept(extractor.next(power));
  }

  void accept(long bits) {
    history[slot(++newest)] = bits;
  }

  @Override
  public void use(Catalog catalog) {
    index = catalog.areaIndex(profile);
  }

  @Override
  public void propose(Proposals proposals) {
    this.proposals = proposals;
    if (index != null) {
      index.lookUp(wordAt(newest), wordAt(newest - 2 * AreaIndex.LAG_FRAMES), scratch, hits);
    }
  }

  @Override
  public void compare(
      Fingerprint fingerprint,
      int variant,
      int from,
      int to,
      double frame,
      double framesPerStep,
      Tally tally) {
    AreaFingerprint print = (AreaFingerprint) fingerprint;
    long[] areas = print.areas[variant];
    long oldest = Math.max(0, newest - history.length + 1);
    // Positions in 65,536ths of a frame keep the loop in integers.
    long position = (long) ((frame + 0.5) * 65536);
    long stride = (long) (framesPerStep * 65536);
    int agreement = 0;
    int cells = 0;
    int leadAgreement = 0;
    int leadCells = 0;
    for (int step = from; step < to; step++, position += stride) {
      long mask = areas[2 * step + 1];
      long lead = mask & print.leads[step];
      cells += Long.bitCount(mask);
      leadCells += Long.bitCount(lead);
      long at = position >> 16;
      if (at >= oldest && at <= newest) {
        long wrong = areas[2 * step] ^ history[slot(at)];
        agreement += Long.bitCount(mask) - 2 * Long.bitCount(wrong & mask);
        leadAgreement += Long.bitCount(lead) - 2 * Long.bitCount(wrong & lead);
      }
    }
    tally.add(agreement, cells, leadAgreement, leadCells);
  }

  @Override
  public boolean spots(Fingerprint fingerprint, int from, int to, Tally tally) {
    return tally.score() >= SPOT_SCORE && tally.sigmas() >= SPOT_SIGMAS;
  }

  /** A loud bed alone scores up to 0.35. Noise as loud as the ad leaves 0.7, and a room 0.45. */
  @Override
  public double leastLeadScore() {
    return profile == Profile.LINE ? 0.48 : 0.36;
  }

  @Override
  public int variants() {
    return AreaFingerprint.PITCHES.length;
  }

  @Override
  public double speed(int variant) {
    return AreaFingerprint.PITCHES[variant];
  }

  private void glanceAt(AreaIndex index, long[] postings, int count) {
    // Each hit lies somewhere else in memory. Touching all before reading any lets the misses
    // overlap.
    for (int hit = 0; hit < count; hit++) {
      long[] areas = index.areas(postings[hit]);
      int from = glanceFrom(AreaIndex.step(postings[hit]));
      touched[hit] = areas[2 * from] ^ areas[2 * (from + GLANCE_STEPS) - 1];
    }
    for (int hit = 0; hit < count && proposals != null; hit++) {
      long posting = postings[hit];
      int step = AreaIndex.step(posting);
      if (survivesGlance(index.areas(posting), step)) {
        proposals.consider(this, index.template(posting), AreaIndex.variant(posting), step);
      }
    }
  }

  /** Drops most chance hits on a quarter second, from before the cells that the index has seen. */
  private boolean survivesGlance(long[] areas, int hitStep) {
    int from = glanceFrom(hitStep);
    long frame = newest - (long) (hitStep - from) * Steps.FRAMES_PER_STEP;
    int cells = 0;
    int wrong = 0;
    for (int i = 0; i < GLANCE_STEPS; i++) {
      long mask = areas[2 * (from + i) + 1];
      cells += Long.bitCount(mask);
      wrong +=
          Long.bitCount(
              (areas[2 * (from + i)] ^ history[slot(frame + (long) i * Steps.FRAMES_PER_STEP)])
                  & mask);
    }
    return cells - 2 * wrong >= (profile == Profile.LINE ? 0.2f : 0.16f) * cells;
  }

  /** The index posts no step before the end of the first glance. */
  private static int glanceFrom(int hitStep) {
    return Math.max(0, hitStep - 2 * GLANCE_STEPS);
  }

  private long wordAt(long frame) {
    return AreaIndex.word(history[slot(frame)], history[slot(frame - AreaIndex.LAG_FRAMES)]);
  }

  private static int slot(long frame) {
    return (int) frame & (Steps.HISTORY_FRAMES - 1);
  }
}
