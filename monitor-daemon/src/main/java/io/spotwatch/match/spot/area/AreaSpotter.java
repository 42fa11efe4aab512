package io.spotwatch.match.spot.area;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.spot.Fingerprint;
import io.spotwatch.match.spot.MatchScore;
import io.spotwatch.match.spot.Spotter;
import io.spotwatch.match.spot.Steps;
import org.jspecify.annotations.Nullable;

/**
 * Binary area matching (Kashino et al., "Robust Search Methods for Music Signals Based on Simple
 * Representation", section 3). The index lets the idle window hold every segment of every template.
 */
public final class AreaSpotter implements Spotter {
  private static final int GLANCE_STEPS = 6;

  private final Profile profile;
  private final AreaHistory history;
  private final Probation probation;
  private final AreaIndex.Scratch scratch = new AreaIndex.Scratch();
  private final long[] touched = new long[AreaIndex.BATCH];
  private final long[] words = new long[MAX_FORESEEN];
  private final AreaIndex.Hits hits = this::glanceAt;
  private @Nullable AreaIndex index;
  private @Nullable AreaSweep sweep;
  private @Nullable Proposals proposals;

  /** The caller must add each frame to {@code history} before asking for proposals. */
  public AreaSpotter(Profile profile, AreaHistory history) {
    this.profile = profile;
    this.history = history;
    probation = new Probation(history, this);
  }

  @Override
  public void accept(float[] power) {}

  @Override
  public void foresee(long[] areas, int count) {
    for (int i = 0; i < count; i++) {
      int earlier = i - AreaKeys.LAG_FRAMES;
      words[i] =
          AreaKeys.word(
              areas[i],
              earlier < 0 ? history.bits(history.newest() + 1 + earlier) : areas[earlier]);
    }
    if (index != null) {
      index.prefetch(words, count, scratch);
    }
  }

  @Override
  public void use(Catalog catalog) {
    index = catalog.areaIndex(profile);
    sweep = profile == Profile.AIR ? new AreaSweep(catalog.templatesFor(SpotterKind.AREA)) : null;
  }

  @Override
  public void propose(Proposals proposals) {
    this.proposals = proposals;
    long newest = history.newest();
    if (index != null) {
      index.lookUp(wordAt(newest), wordAt(newest - 2 * AreaKeys.LAG_FRAMES), scratch, hits);
    }
    probation.review(proposals);
    if (sweep != null) {
      sweep.propose(history, this, proposals);
    }
  }

  @Override
  public void proposeHeldBack(Proposals proposals) {
    probation.reviewAll(proposals);
  }

  @Override
  public void compare(
      Fingerprint fingerprint,
      int variant,
      int from,
      int to,
      double frame,
      double framesPerStep,
      MatchScore score) {
    history.compare(fingerprint.areas(), variant, from, to, frame, framesPerStep, score);
  }

  /** The {@code air} threshold is low because the decision stage sums many faint segments. */
  @Override
  public boolean spots(Fingerprint fingerprint, int from, int to, MatchScore score) {
    return profile == Profile.LINE
        ? score.value() >= 0.15 && score.sigmas() >= 3.3
        : score.sigmas() >= 2;
  }

  @Override
  public int pitches() {
    return AreaFingerprint.PITCHES;
  }

  @Override
  public double speed(int variant) {
    return AreaFingerprint.speed(variant);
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
        Template template = index.template(posting);
        if (profile == Profile.LINE && template.kind() == Template.Kind.SPOT) {
          probation.admit(template, AreaIndex.variant(posting), step, proposals);
        } else {
          proposals.consider(this, template, AreaIndex.variant(posting), step, USUAL_SPAN);
        }
      }
    }
  }

  /** Rejects most chance hits by comparing a quarter second that the index did not use. */
  private boolean survivesGlance(long[] areas, int hitStep) {
    int from = glanceFrom(hitStep);
    long frame = history.newest() - (long) (hitStep - from) * Steps.FRAMES_PER_STEP;
    int cells = 0;
    int wrong = 0;
    for (int step = from; step < from + GLANCE_STEPS; step++, frame += Steps.FRAMES_PER_STEP) {
      long mask = areas[2 * step + 1];
      cells += Long.bitCount(mask);
      wrong += Long.bitCount((areas[2 * step] ^ history.bits(frame)) & mask);
    }
    return cells - 2 * wrong >= (profile == Profile.LINE ? 0.2f : 0.16f) * cells;
  }

  /** The index posts no step before the end of the first glance. */
  private static int glanceFrom(int hitStep) {
    return Math.max(0, hitStep - 2 * GLANCE_STEPS);
  }

  private long wordAt(long frame) {
    return AreaKeys.word(history.bits(frame), history.bits(frame - AreaKeys.LAG_FRAMES));
  }
}
