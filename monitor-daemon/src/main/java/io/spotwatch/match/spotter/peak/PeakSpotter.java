package io.spotwatch.match.spotter.peak;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.Peaks;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import java.util.List;

/**
 * Finds audio that is too faint for any key of an index to come through whole. A coarse sweep of
 * every alignment gives a few leads, and each is then scored on all of its template's peaks.
 */
public final class PeakSpotter implements Spotter {
  private static final int SWEEP_FRAMES = Peaks.BLOCK_STEPS * Steps.FRAMES_PER_STEP;

  /** So many are followed up after each sweep, however large the library. */
  private static final int LEADS = 16;

  private static final int SPAN_STEPS = Steps.of(10.0);

  /** Low, because the decision adds up many faint segments. */
  private static final double HIT_SIGMAS = 1.5;

  private final FineHistory history;
  private final MatchScore even = new MatchScore();
  private final MatchScore odd = new MatchScore();
  private PeakSweep sweep = new PeakSweep(new PeakSweep.Index(List.of()));
  private long sweptFrames;

  /** The caller must add the samples to {@code history} before asking for proposals. */
  public PeakSpotter(FineHistory history) {
    this.history = history;
  }

  @Override
  public void accept(Frame frame) {}

  @Override
  public void use(Catalog catalog) {
    sweep =
        new PeakSweep(
            catalog.index(PeakSweep.Index.class, () -> new PeakSweep.Index(catalog.templates())));
  }

  @Override
  public void propose(Proposals proposals) {
    // After frames that were not searched, or those of a conclusion, it takes up at the newest.
    sweptFrames =
        Math.max(sweptFrames, history.newest() / SWEEP_FRAMES * SWEEP_FRAMES - SWEEP_FRAMES);
    if (history.newest() >= sweptFrames + SWEEP_FRAMES) {
      sweep(proposals);
    }
  }

  @Override
  public void proposeHeldBack(Proposals proposals) {
    if (history.newest() > sweptFrames) {
      sweep(proposals);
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
    Peaks peaks = fingerprint.areas().peaks();
    int sum = 0;
    for (int block = from / Peaks.BLOCK_STEPS; block < FineHistory.blockAfter(peaks, to); block++) {
      sum +=
          history.sum(
              peaks, block, from, to, step -> Math.round(frame + (step - from) * framesPerStep));
    }
    score.add((float) sum / FineHistory.FULL, peaks.count(from, to), 0, 0);
  }

  @Override
  public boolean isHit(Fingerprint fingerprint, int from, int to, MatchScore score) {
    return score.sigmas() >= HIT_SIGMAS;
  }

  private void sweep(Proposals proposals) {
    sweptFrames += SWEEP_FRAMES;
    for (PeakSweep.Lead lead : sweep.advance(history, sweptFrames, LEADS)) {
      int from = Math.max(0, lead.step() + 1 - SPAN_STEPS);
      double start = lead.frame() - (double) (lead.step() - from) * Steps.FRAMES_PER_STEP;
      Fingerprint print = lead.template().fingerprint();
      compare(print, 0, from, lead.step() + 1, start, Steps.FRAMES_PER_STEP, even.clear());
      compare(print, 0, from, lead.step() + 1, start + 1, Steps.FRAMES_PER_STEP, odd.clear());
      long frame = lead.frame() + (odd.sigmas() > even.sigmas() ? 1 : 0);
      int unheard = (int) Math.max(0, (frame - history.newest() + 1) / Steps.FRAMES_PER_STEP);
      if (unheard <= lead.step()) {
        proposals.consider(
            this,
            lead.template(),
            0,
            lead.step() - unheard,
            frame - (long) unheard * Steps.FRAMES_PER_STEP,
            SPAN_STEPS);
      }
    }
  }
}
