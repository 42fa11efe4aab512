package io.spotwatch.match.spotter.mfcc;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.feature.Cepstra;
import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Segments;
import io.spotwatch.match.spotter.Spotter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Zheng and Han's spotter: cosine similarity of cepstra. With no index, its idle window holds a few
 * segments of every template, so its cost grows with the library.
 */
public final class MfccSpotter implements Spotter {
  /** TH and beta of equation 2. */
  private static final double THRESHOLD = 0.36;

  private static final double FREE_SILENT_SHARE = 0.2;

  /** The idle window's second part, in segments after the first: it catches an ad joined late. */
  private static final int[] SPARSE_PART = {3, 7, 11, 16, 21, 26, 31};

  private static final int GLANCE_STEPS = 4;

  private record Registered(Template template, MfccFingerprint print, int from, int to) {}

  private final Cepstra extractor = new Cepstra();
  private final float[] history = new float[HISTORY_FRAMES * Cepstra.COEFFICIENTS];
  private final MatchScore score = new MatchScore();
  private Registered[] idleWindow = {};
  private long newest = -1;

  /** Equation 2: the more of a segment is silent, the better its remainder has to match. */
  private static double threshold(double silentShare) {
    return THRESHOLD + Math.max(0, silentShare - FREE_SILENT_SHARE) * (1 - THRESHOLD);
  }

  @Override
  public void accept(Frame frame) {
    extractor.next(frame, history, slot(++newest));
  }

  @Override
  public void use(Catalog catalog) {
    int window = catalog.settings().window();
    List<Registered> registered = new ArrayList<>();
    for (Template template : catalog.templatesFor(SpotterKind.MFCC)) {
      Segments segments = Segments.of(template, catalog.settings());
      IntStream.concat(
              IntStream.range(0, window), Arrays.stream(SPARSE_PART).map(gap -> window - 1 + gap))
          .filter(segment -> segment < segments.count())
          .forEach(
              segment ->
                  registered.add(
                      new Registered(
                          template,
                          (MfccFingerprint) template.fingerprint(),
                          segments.start(segment),
                          segments.end(segment))));
    }
    idleWindow = registered.toArray(Registered[]::new);
  }

  @Override
  public void propose(Proposals proposals) {
    if (newest % Steps.FRAMES_PER_STEP != 0) {
      return;
    }
    for (Registered segment : idleWindow) {
      long first = newest - (long) (segment.to - 1 - segment.from) * Steps.FRAMES_PER_STEP;
      if (worthComparing(segment, first)) {
        compare(
            segment.print,
            0,
            segment.from,
            segment.to,
            (double) first,
            Steps.FRAMES_PER_STEP,
            score.clear());
        if (isHit(segment.print, segment.from, segment.to, score)) {
          proposals.consider(this, segment.template, 0, segment.to - 1, newest, USUAL_SPAN);
        }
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
    MfccFingerprint print = (MfccFingerprint) fingerprint;
    long oldest = Math.max(0, newest - HISTORY_FRAMES + 1);
    for (int step = from; step < to; step++) {
      if (print.loudness[step] != MfccFingerprint.SILENT) {
        long at = Math.round(frame + (step - from) * framesPerStep);
        float cosine = at >= oldest && at <= newest ? cosine(print, step, at) : 0;
        float cells = MfccFingerprint.CELLS_PER_STEP;
        float leadCells = print.loudness[step] == MfccFingerprint.LEAD ? cells : 0;
        score.add(cosine * cells, cells, cosine * leadCells, leadCells);
      }
    }
  }

  @Override
  public boolean isHit(Fingerprint fingerprint, int from, int to, MatchScore score) {
    double silentShare = 1 - score.cells() / MfccFingerprint.CELLS_PER_STEP / (to - from);
    return score.unweightedValue() >= threshold(silentShare);
  }

  /** A few steps spread over the segment rule out nine in ten comparisons. */
  private boolean worthComparing(Registered segment, long firstFrame) {
    float excess = 0;
    for (int i = 0; i < GLANCE_STEPS; i++) {
      int offset = (segment.to - segment.from) * (2 * i + 1) / (2 * GLANCE_STEPS);
      if (segment.print.loudness[segment.from + offset] != MfccFingerprint.SILENT) {
        excess +=
            cosine(
                    segment.print,
                    segment.from + offset,
                    firstFrame + (long) offset * Steps.FRAMES_PER_STEP)
                - 0.25f;
      }
    }
    return excess > 0;
  }

  private float cosine(MfccFingerprint print, int step, long frame) {
    return MfccFingerprint.dot(print.cepstra, step * Cepstra.COEFFICIENTS, history, slot(frame));
  }

  private static int slot(long frame) {
    return ((int) frame & (HISTORY_FRAMES - 1)) * Cepstra.COEFFICIENTS;
  }
}
