package io.spotwatch.match;

import io.spotwatch.feature.Spectrum;

/**
 * Compares two candidates for the same audio. Siblings agree almost everywhere, and over half a
 * minute small accidents of rounding outweigh the one word that differs. So only the stretch where
 * each explains the audio clearly better is counted.
 */
final class Duel {
  /** The stream is compared in blocks of about an eighth of a second. */
  private static final int BLOCK_FRAMES = 6;

  /** Differences of score below this share of the level are noise. */
  private static final double SLACK = 0.2;

  /** Under this many seconds of clearly better agreement, the audio cannot tell them apart. */
  private static final double MARGIN_SECONDS = 0.2;

  private Duel() {}

  /** Positive if the audio favours {@code a}, negative if {@code b}, and 0 if neither. */
  static int compare(Candidate a, Candidate b) {
    double from = Math.min(a.first().fromFrame(), b.first().fromFrame());
    double to = Math.max(a.last().toFrame(), b.last().toFrame());
    int blocks = (int) ((to - from) / BLOCK_FRAMES) + 1;
    double[] scoresA = scores(a, from, blocks);
    double[] scoresB = scores(b, from, blocks);
    double level = Math.max(a.tally().score(), b.tally().score());
    double blockSeconds = BLOCK_FRAMES / Spectrum.FRAMES_PER_SECOND;
    double leadA = lead(scoresA, scoresB, level) * blockSeconds;
    double leadB = lead(scoresB, scoresA, level) * blockSeconds;
    // In noise, both sides win some blocks by chance, and the margin grows with them.
    double margin = MARGIN_SECONDS + 0.3 * Math.min(leadA, leadB);
    return Math.abs(leadA - leadB) < margin ? 0 : Double.compare(leadA, leadB);
  }

  /** The largest sum of one side's advantage over consecutive blocks, in units of the level. */
  private static double lead(double[] scores, double[] others, double level) {
    double best = 0;
    double run = 0;
    for (int block = 0; block < scores.length; block++) {
      run = Math.max(0, run + (scores[block] - others[block]) / level - SLACK);
      best = Math.max(best, run);
    }
    return best;
  }

  /**
   * The score in each block. What the window passed beyond the airing's edges counts too, so that
   * an uncertain edge favours neither side.
   */
  private static double[] scores(Candidate candidate, double fromFrame, int blocks) {
    double[] best = new double[blocks];
    Tally step = new Tally();
    for (Piece piece : candidate.pieces()) {
      double[] agreements = new double[blocks];
      double[] weights = new double[blocks];
      Trace trace = piece.window().trace();
      for (int at = trace.from(); at < trace.to(); at++) {
        int block = (int) Math.floor((trace.frameAt(at) - fromFrame) / BLOCK_FRAMES);
        if (block >= 0 && block < blocks) {
          trace.read(at, step);
          agreements[block] += step.weightedAgreement();
          weights[block] += step.weight();
        }
      }
      // A block with a handful of cells scores wildly, so it is shrunk towards zero.
      double shrink =
          0.15 * piece.tally().weight() * BLOCK_FRAMES / (piece.toFrame() - piece.fromFrame());
      for (int block = 0; block < blocks; block++) {
        best[block] = Math.max(best[block], agreements[block] / (weights[block] + shrink));
      }
    }
    return best;
  }
}
