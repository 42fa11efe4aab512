package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.spotter.peak.FineHistory;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Measures candidates, and has the judge say what they are.
 *
 * @param fine null on a channel that keeps no fine spectra
 */
public record Assessor(Judge judge, @Nullable FineHistory fine) {
  /** How far around a candidate its template is looked at. */
  private static final int REACH_STEPS = Steps.of(40.0);

  /** A stretch is weak while its lead delivers less than this share. */
  private static final double WEAK_SHARE = 0.7;

  Candidate judged(Candidate candidate, boolean isClip) {
    TrackCells cells = candidate.longest().cells();
    BitSet doubted = new BitSet();
    Passage along = new Passage(cells, cells.from(), cells.to());
    if (candidate.isComplete()) {
      along = weakest(candidate);
      doubted.set(along.from(), along.to());
    } else {
      doubted.set(
          Math.max(0, candidate.first().from() - REACH_STEPS),
          Math.min(candidate.template().steps(), candidate.toStep() + REACH_STEPS));
      doubted.andNot(candidate.heard());
    }
    Measure.Subject subject =
        new Measure.Subject(
            candidate,
            new StepSet(candidate.heard(), candidate.passages(), candidate.path()),
            new StepSet(doubted, List.of(along), candidate.path()),
            peakSigmas(candidate.longest()),
            isClip);

    return candidate.with(judge.odds(candidate, Measure.all(subject)));
  }

  /**
   * A course is found step by step, and the judge sees all of it. So where they differ on whether
   * the ad was whole, the course gives way.
   */
  static Candidate amended(Candidate judged) {
    boolean isWhole = judged.odds().whole() > judged.odds().part();
    if (isWhole == judged.isComplete()) {
      return judged;
    }
    return isWhole ? judged.filled() : judged.without(weakest(judged));
  }

  OptionalDouble peakSigmas(Passage passage) {
    return fine == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            fine.sigmas(
                passage.cells().print().peaks(),
                passage.from(),
                passage.to(),
                passage.track()::frameOf));
  }

  /** The stretch in which the lead falls furthest short; it may be empty. */
  private static Passage weakest(Candidate candidate) {
    StepSums sums = new StepSums();
    Passage weakest = new Passage(candidate.first().cells(), 0, 0);
    double most = 0;
    for (Passage passage : candidate.passages()) {
      double shortfall = 0;
      int from = passage.from();
      for (int step = from; step < passage.to(); step++) {
        candidate.path().weigh(passage.cells(), step, sums);
        shortfall += WEAK_SHARE * sums.expected[TrackCells.LEAD] - sums.found[TrackCells.LEAD];
        if (shortfall <= 0) {
          shortfall = 0;
          from = step + 1;
        } else if (shortfall > most) {
          most = shortfall;
          weakest = new Passage(passage.cells(), from, step + 1);
        }
      }
    }
    return weakest;
  }
}
