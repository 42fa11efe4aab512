package io.spotwatch.match.spotter;

/**
 * How well a stretch of the stream agrees with a stretch of a template. Reused to avoid allocation.
 *
 * <p>A cell is one unit of evidence: it adds 1 to the agreement if it matches and -1 if it does
 * not, so unrelated audio sums to about zero. The template's loud cells survive noise best, so they
 * count three times.
 */
public final class MatchScore {
  private static final int LOUD_BONUS = 2;

  /** Neighbouring cells are alike, which widens the spread of chance sums by this much. */
  private static final double CORRELATION = 1.2;

  private float agreement;
  private float cells;
  private float loudAgreement;
  private float loudCells;

  public MatchScore clear() {
    agreement = 0;
    cells = 0;
    loudAgreement = 0;
    loudCells = 0;
    return this;
  }

  /** The loud cells are among {@code cells}. */
  public void add(float agreement, float cells, float loudAgreement, float loudCells) {
    this.agreement += agreement;
    this.cells += cells;
    this.loudAgreement += loudAgreement;
    this.loudCells += loudCells;
  }

  public float cells() {
    return cells;
  }

  public float weightedAgreement() {
    return agreement + LOUD_BONUS * loudAgreement;
  }

  /** 1 for identical audio, about 0 for unrelated audio. */
  public double value() {
    return cells == 0 ? 0 : weightedAgreement() / (cells + LOUD_BONUS * loudCells);
  }

  /** The same, with every cell counted once. */
  public double unweightedValue() {
    return cells == 0 ? 0 : agreement / cells;
  }

  /** The standard deviation of {@link #weightedAgreement} for unrelated audio. */
  public double spread() {
    return CORRELATION * Math.sqrt(1 + cells + LOUD_BONUS * (LOUD_BONUS + 2) * loudCells);
  }

  /** How many standard deviations the agreement lies above chance. */
  public double sigmas() {
    return weightedAgreement() / spread();
  }

  /** Whether the loud cells agree less than half as well as the others, as a shared bed's do. */
  public boolean lacksLoudCells() {
    return 2 * loudAgreement * (cells - loudCells) < (agreement - loudAgreement) * loudCells;
  }
}
