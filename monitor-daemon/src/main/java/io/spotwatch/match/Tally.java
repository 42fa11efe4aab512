package io.spotwatch.match;

/**
 * How well a stretch of the stream agrees with a stretch of a template. Reused to avoid allocation.
 *
 * <p>A cell is one unit of evidence: it adds 1 to the agreement if it matches and -1 if it does
 * not, so unrelated audio sums to about zero. Lead cells are the template's loudest, usually its
 * voice. They survive noise best, and they are what a different ad on the same music lacks, so they
 * count three times.
 */
final class Tally {
  static final int LEAD_BONUS = 2;

  /** Neighbouring cells are alike, which widens the spread of chance sums by this much. */
  private static final double CORRELATION = 1.2;

  float agreement;
  float cells;
  float leadAgreement;
  float leadCells;

  Tally clear() {
    agreement = 0;
    cells = 0;
    leadAgreement = 0;
    leadCells = 0;
    return this;
  }

  void add(float agreement, float cells, float leadAgreement, float leadCells) {
    this.agreement += agreement;
    this.cells += cells;
    this.leadAgreement += leadAgreement;
    this.leadCells += leadCells;
  }

  float weightedAgreement() {
    return agreement + LEAD_BONUS * leadAgreement;
  }

  float weight() {
    return cells + LEAD_BONUS * leadCells;
  }

  /** 1 for identical audio, about 0 for unrelated audio. */
  double score() {
    return cells == 0 ? 0 : weightedAgreement() / weight();
  }

  /** The standard deviation of {@link #weightedAgreement} for unrelated audio. */
  double spread() {
    return CORRELATION * Math.sqrt(1 + cells + LEAD_BONUS * (LEAD_BONUS + 2) * leadCells);
  }

  /** How many standard deviations the agreement lies above chance. */
  double sigmas() {
    return weightedAgreement() / spread();
  }

  double leadScore() {
    return leadCells == 0 ? 0 : leadAgreement / leadCells;
  }

  /** The score of the quieter cells, usually the music bed. */
  double bedScore() {
    return cells == leadCells ? 0 : (agreement - leadAgreement) / (cells - leadCells);
  }

  double bedSigmas() {
    return bedScore() * Math.sqrt(cells - leadCells) / CORRELATION;
  }
}
