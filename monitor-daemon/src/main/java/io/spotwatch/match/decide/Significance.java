package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.TemplateKind;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Whether chance, or other words on the same music, could explain what was heard. */
final class Significance {
  /** Cells further apart than this are unrelated. */
  private static final int RELATED_STEPS = 8;

  private static final int RELATED_BANDS = 2;

  /** About so many steps are enough to measure how alike neighbouring cells are. */
  private static final int SAMPLED_STEPS = 200;

  /** A clip has so few cells that its lead may fall short by this much through chance alone. */
  private static final double SHORTFALL_SIGMAS_IN_CLIP = 2;

  private static final double CERTAIN_SIGMAS = 25;

  /** A recording sped up by more than this would match a pitch-shifted variant. */
  private static final double OWN_TEMPO = 0.01;

  /** A z-score of agreement that assumes independent cells. */
  private record Sum(boolean inNoise, double sigmas) {}

  private Significance() {}

  /** {@code isClip} says that the whole recording is short, and has been heard. */
  static boolean isEnough(Candidate candidate, boolean isClip, Parameters parameters) {
    double leastSigmas = parameters.leastSigmas(isClip);
    if (candidate.sigmas() < leastSigmas || candidate.template().kind() == TemplateKind.MUSIC) {
      return candidate.sigmas() >= leastSigmas;
    }
    double lead = candidate.path().leadAgreement();
    return lead >= leastLeadAgreement(candidate, isClip, parameters)
        && (isClip || candidate.sigmas() * lead >= leastSigmas * parameters.faintAgreement())
        && (lead >= parameters.reread().agreement()
            || candidate.path().leadShortfallSigmas(parameters.leadOverQuiet())
                < (isClip ? SHORTFALL_SIGMAS_IN_CLIP : 0));
  }

  /**
   * A quick test that spares most chance tracks the search for a course: no part of a track agrees
   * better than its best second, or is much longer than its hit segments.
   */
  static boolean mayBeEnough(TrackCells cells, boolean isClip, Parameters parameters) {
    if (cells.to() <= cells.from() || cells.roughSigmas() < parameters.leastSigmas(isClip) - 1) {
      return false;
    } else if (isClip || cells.track().template().kind() == TemplateKind.MUSIC) {
      return true;
    }
    int second = Steps.of(1.0);
    int steps = cells.hitPart().steps() + second;
    boolean mayBeWhole = steps + second >= cells.print().endOfSound() - cells.print().firstSound();
    double least =
        Math.max(parameters.leastLeadAgreement(), mayBeWhole ? 0 : reread(steps, parameters));
    return bestLeadAgreement(cells, parameters) >= least;
  }

  /** Whether a track that is too little by itself could be one phrase of an airing. */
  static boolean mayBePhrase(TrackCells cells, Parameters parameters) {
    return cells.hitPart().steps() >= Steps.of(parameters.reread().holdsFor())
        && cells.roughSigmas() >= 2 * parameters.leastSigmas()
        && bestLeadAgreement(cells, parameters) >= parameters.leastLeadAgreement();
  }

  private static double bestLeadAgreement(TrackCells cells, Parameters parameters) {
    return new PathModel(List.of(cells.best(Steps.of(1.0))), parameters).leadAgreement();
  }

  private static double leastLeadAgreement(
      Candidate candidate, boolean isClip, Parameters parameters) {
    // Separate passages count for half their total length, against one unbroken passage.
    int steps = Math.max(candidate.longestSteps(), candidate.heardSteps() / 2);
    // The re-read test is waived for a whole ad, and in a clip for a long passage or for music.
    boolean isExempt =
        candidate.isComplete()
            || (isClip
                && (2 * steps > Steps.of(parameters.reread().fadesBy())
                    || MusicBed.isMusic(candidate.first(), parameters)));
    // A changed tempo at unchanged pitch suggests another reading, which the fitted speed can keep
    // aligned indefinitely, so length earns no discount.
    double stretch = candidate.first().track().framesPerStep() / Steps.FRAMES_PER_STEP - 1;
    boolean hasOwnTempo =
        !isClip
            && Math.abs(stretch) > OWN_TEMPO
            && candidate.first().cells().pitch() == AreaFingerprint.UNALTERED;
    return Math.max(
        parameters.leastLeadAgreement(),
        isExempt ? 0 : reread(hasOwnTempo ? 0 : steps, parameters));
  }

  /**
   * An announcer who says the same words again agrees with the recording as well as a bad path
   * does, but soon falls out of step. So the shorter a part is, the better it has to agree.
   */
  private static double reread(int steps, Parameters parameters) {
    Parameters.Reread reread = parameters.reread();
    double left =
        (reread.fadesBy() - steps / Steps.PER_SECOND) / (reread.fadesBy() - reread.holdsFor());
    return reread.agreement() * Math.min(1, left);
  }

  /**
   * How many standard deviations the agreement lies above that of unrelated audio. Its weights come
   * from the template alone, since weights fitted to the audio would inflate chance scores.
   */
  static double sigmas(List<Passage> passages) {
    Sum clean = sum(passages, false);
    Sum inNoise = sum(passages, true);
    Sum better = inNoise.sigmas() > clean.sigmas() ? inNoise : clean;
    Passage longest = Collections.max(passages, Comparator.comparingInt(Passage::steps));
    // Far above any threshold, a rough measure will do.
    int rows = better.sigmas() > CERTAIN_SIGMAS ? SAMPLED_STEPS / 8 : SAMPLED_STEPS;
    return better.sigmas()
        / Math.sqrt(varianceInflation(longest, variant(longest, better.inNoise), rows));
  }

  private static int variant(Passage passage, boolean inNoise) {
    return inNoise ? AreaFingerprint.IN_NOISE : passage.cells().pitch();
  }

  private static Sum sum(List<Passage> passages, boolean inNoise) {
    int agreement = 0;
    int squares = 1;
    for (Passage passage : passages) {
      AreaFingerprint print = passage.cells().print();
      int variant = variant(passage, inNoise);
      for (int step = passage.from(); step < passage.to(); step++) {
        long wrong = print.bits(variant, step) ^ passage.cells().streamBits(step);
        long mask = print.audible(variant, step);
        long twice = mask & print.robust(variant, step);
        agreement += TrackCells.agreement(mask, wrong) + TrackCells.agreement(twice, wrong);
        squares += Long.bitCount(mask) + 3 * Long.bitCount(twice);
      }
    }
    return new Sum(inNoise, agreement / Math.sqrt(squares));
  }

  /**
   * Bartlett's formula: the sum, over all lags, of the template's autocorrelation times the
   * stream's. Two pieces of slow music meet by chance far more easily than two voices do.
   */
  private static double varianceInflation(Passage passage, int variant, int sampledSteps) {
    AreaFingerprint print = passage.cells().print();
    int steps = passage.steps();
    long[] stream = new long[steps];
    for (int i = 0; i < steps; i++) {
      stream[i] = passage.cells().streamBits(passage.from() + i);
    }
    double inflation = 1;
    for (int lag = 0; lag <= RELATED_STEPS; lag++) {
      for (int shift = lag == 0 ? 1 : -RELATED_BANDS; shift <= RELATED_BANDS; shift++) {
        int inTemplate = 0;
        int inStream = 0;
        int cells = 1;
        int rows = 0;
        for (int i = lag; i < steps; i += 1 + steps / sampledSteps, rows++) {
          int step = passage.from() + i;
          long mask = print.audible(variant, step);
          inTemplate +=
              TrackCells.agreement(
                  mask & Long.rotateLeft(print.audible(variant, step - lag), shift),
                  print.bits(variant, step)
                      ^ Long.rotateLeft(print.bits(variant, step - lag), shift));
          inStream +=
              TrackCells.agreement(-1L, stream[i] ^ Long.rotateLeft(stream[i - lag], shift));
          cells += Long.bitCount(mask);
        }
        inflation += 2.0 * inTemplate / cells * inStream / (Long.SIZE * Math.max(1, rows));
      }
    }
    return Math.max(1, inflation);
  }
}
