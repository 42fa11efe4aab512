package io.spotwatch.match.spotter.dal;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Components;
import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import org.jspecify.annotations.Nullable;

/**
 * Divide and locate (Kashino et al., "Robust Search Methods for Music Signals Based on Simple
 * Representation", section 2).
 *
 * <p>Each band of the stream is quantised, and every template component with a similar code adds
 * its similarity to the total of the alignment that it implies (their equation 1, over a fading
 * memory). A band that speech covers adds nothing and takes nothing away. Windows then compare the
 * components themselves, not their codes, so that they outlast a change of library and codebook.
 */
public final class DalSpotter implements Spotter {
  /** Totals are halved every second, so they stand for about the last two. */
  private static final int HALF_LIFE_STEPS = 25;

  private static final float PROPOSING_TOTAL = 10;
  private static final double HIT_SCORE = 0.15;
  private static final double HIT_SIGMAS = 3;

  private final Components extractor = new Components();
  private final byte[] history = new byte[HISTORY_FRAMES * Components.VALUES];
  private final float[] vector = new float[2 * Components.BINS];
  private final float[] scratch = new float[DalIndex.CODES];
  private @Nullable DalIndex index;

  /** Votes by alignment: the index position less the stream's step, modulo the array length. */
  private float[] totals = new float[1];

  private float[] bestTotals = {};
  private int[] bestSteps = {};
  private long newest = -1;

  @Override
  public void accept(Frame frame) {
    extractor.next(frame, history, slot(++newest));
  }

  @Override
  public void use(Catalog catalog) {

    index =
        catalog.index(DalIndex.class, () -> new DalIndex(catalog.templatesFor(SpotterKind.DAL)));

    totals =
        new float
            [2 * Integer.highestOneBit(index.starts[index.templates.length] + 8 * HALF_LIFE_STEPS)];
    bestTotals = new float[index.templates.length];
    bestSteps = new int[index.templates.length];
  }

  @Override
  public void propose(Proposals proposals) {
    DalIndex current = index;
    if (current == null || newest % Steps.FRAMES_PER_STEP != 0) {
      return;
    }
    long step = newest / Steps.FRAMES_PER_STEP;
    if (step % HALF_LIFE_STEPS == 0) {
      for (int i = 0; i < totals.length; i++) {
        totals[i] *= 0.5f;
      }
    }
    for (int band = 0; band < Components.BANDS; band++) {
      DalIndex.Band codes = current.bands[band];
      if (codes != null) {
        int at = band * Components.BINS;
        DalIndex.component(
            history,
            slot(newest) + at,
            slot(newest - (long) DalIndex.LAG_STEPS * Steps.FRAMES_PER_STEP) + at,
            vector);
        vote(current, codes, codes.codebook.quantise(vector, scratch), (int) step);
      }
    }
    for (int template = 0; template < bestTotals.length; template++) {
      if (bestTotals[template] > 0) {
        bestTotals[template] = 0;
        proposals.consider(
            this, current.templates[template], 0, bestSteps[template], newest, USUAL_SPAN);
      }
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
      MatchScore score) {
    DalFingerprint print = (DalFingerprint) fingerprint;
    long oldest = Math.max(0, newest - HISTORY_FRAMES + 1);
    for (int step = from; step < to; step++) {
      long at = Math.round(frame + (step - from) * framesPerStep);
      for (int bands = print.audible[step] & 0xff; bands != 0; bands &= bands - 1) {
        int band = Integer.numberOfTrailingZeros(bands);
        int offset = band * Components.BINS;
        int product =
            at >= oldest && at <= newest
                ? Components.product(
                    print.components, step * Components.VALUES + offset, history, slot(at) + offset)
                : 0;
        float agreement =
            DalFingerprint.CELLS_PER_BAND * product / (Components.UNIT * Components.UNIT);
        int lead = print.leads[step] >> band & 1;
        score.add(
            agreement,
            DalFingerprint.CELLS_PER_BAND,
            lead * agreement,
            lead * DalFingerprint.CELLS_PER_BAND);
      }
    }
  }

  @Override
  public boolean isHit(Fingerprint fingerprint, int from, int to, MatchScore score) {
    return score.value() >= HIT_SCORE && score.sigmas() >= HIT_SIGMAS;
  }

  private void vote(DalIndex current, DalIndex.Band band, int code, int streamStep) {
    for (int i = 0; i < band.similarCodes[code].length; i++) {
      float similarity = band.similarities[code][i];
      for (int position : band.positions[band.similarCodes[code][i]]) {
        int alignment = (position - streamStep) & (totals.length - 1);
        totals[alignment] += similarity;
        if (totals[alignment] > PROPOSING_TOTAL) {
          int template = current.templateAt(position);
          if (totals[alignment] > bestTotals[template]) {
            bestTotals[template] = totals[alignment];
            bestSteps[template] = position - current.starts[template];
          }
        }
      }
    }
  }

  private static int slot(long frame) {
    return ((int) frame & (HISTORY_FRAMES - 1)) * Components.VALUES;
  }
}
