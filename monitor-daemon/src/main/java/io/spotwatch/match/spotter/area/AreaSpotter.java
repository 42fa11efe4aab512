package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import org.jspecify.annotations.Nullable;

/**
 * Binary area matching (Kashino et al., "Robust Search Methods for Music Signals Based on Simple
 * Representation", section 3). The index lets the idle window hold every segment of every template.
 */
public final class AreaSpotter implements Spotter {
  private static final int GLANCE_STEPS = 6;
  private static final long[] NOTHING_COMING = {};

  private final AreaHistory history;
  private final Probation probation;
  private final IndexQuery query = new IndexQuery();
  private @Nullable AreaIndex index;

  /** The caller must add each frame to {@code history} before asking for proposals. */
  public AreaSpotter(AreaHistory history) {
    this.history = history;
    probation = new Probation(history, this);
  }

  @Override
  public void accept(Frame frame) {}

  @Override
  public void foresee(long[] areas, int count, int stride) {
    query.clear();
    long first = history.newest() + 1;
    for (long frame = first + Math.floorMod(-first, stride);
        frame < first + count;
        frame += stride) {
      addToQuery(frame, areas);
    }
    if (index != null) {
      lookUp(index);
    }
  }

  @Override
  public void use(Catalog catalog) {
    index =
        catalog.index(AreaIndex.class, () -> new AreaIndex(catalog.templatesFor(SpotterKind.AREA)));
    query.clear();
  }

  @Override
  public void propose(Proposals proposals) {
    long newest = history.newest();
    if (index != null) {
      if (!query.seek(newest)) {
        query.clear();
        addToQuery(newest, NOTHING_COMING);
        lookUp(index);
      }
      glanceAtHits(index, proposals);
    }
    probation.review(proposals);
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

  @Override
  public boolean isHit(Fingerprint fingerprint, int from, int to, MatchScore score) {
    return score.value() >= 0.15 && score.sigmas() >= 3.3;
  }

  @Override
  public int pitches() {
    return AreaFingerprint.PITCHES;
  }

  @Override
  public double speed(int variant) {
    return AreaFingerprint.speed(variant);
  }

  /** {@code coming} holds the areas of the frames after the history's newest. */
  private void addToQuery(long frame, long[] coming) {
    long lag = AreaKeys.LAG_FRAMES;
    query.add(
        frame,
        AreaKeys.word(bits(frame, coming), bits(frame - lag, coming)),
        AreaKeys.word(bits(frame - 2 * lag, coming), bits(frame - 3 * lag, coming)));
  }

  private long bits(long frame, long[] coming) {
    return frame > history.newest()
        ? coming[(int) (frame - history.newest() - 1)]
        : history.bits(frame);
  }

  private void lookUp(AreaIndex index) {
    index.lookUp(query);
    // Each hit lies somewhere else in memory. Touching all before reading any lets the misses
    // overlap.
    int hits = query.frames == 0 ? 0 : query.hitEnds[query.frames - 1];
    for (int hit = 0; hit < hits; hit++) {
      long[] areas = index.areas(query.hits[hit]);
      int from = glanceFrom(AreaIndex.step(query.hits[hit]));
      query.touched ^= areas[2 * from] ^ areas[2 * (from + GLANCE_STEPS) - 1];
    }
  }

  private void glanceAtHits(AreaIndex index, Proposals proposals) {
    for (int hit = query.firstHit(); hit < query.endHit(); hit++) {
      long posting = query.hits[hit];
      int step = AreaIndex.step(posting);
      if (survivesGlance(index.areas(posting), step)) {
        Template template = index.template(posting);
        if (template.kind() == TemplateKind.SPOT) {
          probation.admit(template, AreaIndex.variant(posting), step, proposals);
        } else {
          proposals.consider(
              this, template, AreaIndex.variant(posting), step, history.newest(), USUAL_SPAN);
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
    return cells - 2 * wrong >= 0.2f * cells;
  }

  /** The index posts no step before the end of the first glance. */
  private static int glanceFrom(int hitStep) {
    return Math.max(0, hitStep - 2 * GLANCE_STEPS);
  }
}
