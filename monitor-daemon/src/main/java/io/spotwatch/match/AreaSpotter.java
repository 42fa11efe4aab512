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
  private final long[] scratch = new long[AreaIndex.SCRATCH_LENGTH];
  private final Tally glance = new Tally();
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

  /** Drops most chance hits on a quarter second, from before the cells that the index has seen. */
  private void glanceAt(Template template, int variant, int step) {
    int from = Math.max(0, step - 2 * GLANCE_STEPS);
    double frame = newest - (double) (step - from) * Steps.FRAMES_PER_STEP;
    compare(
        template.fingerprint(),
        variant,
        from,
        Math.min(step, from + GLANCE_STEPS),
        frame,
        Steps.FRAMES_PER_STEP,
        glance.clear());
    if (proposals != null
        && glance.agreement >= (profile == Profile.LINE ? 0.2f : 0.1f) * glance.cells) {
      proposals.consider(this, template, variant, step);
    }
  }

  private long wordAt(long frame) {
    return AreaIndex.word(history[slot(frame)], history[slot(frame - AreaIndex.LAG_FRAMES)]);
  }

  private static int slot(long frame) {
    return (int) frame & (Steps.HISTORY_FRAMES - 1);
  }
}
