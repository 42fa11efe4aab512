package io.spotwatch.match;

/**
 * How convincing a match is, in standard deviations.
 *
 * <p>Chance is not the real opponent: the same presenter saying something else agrees well above
 * chance, the more so the shorter the stretch and the more freely it was chosen. So agreement
 * counts only beyond what such an impostor reaches, and every freedom taken (a cut edge, an altered
 * speed) has a price.
 */
final class Proof {
  /**
   * What a trigger or a whole airing needs. A clean second gives about 11, as do five noisy ones.
   */
  static final double ENOUGH = 6;

  /** A part needs more, since a presenter may well say one of the ad's sentences the same way. */
  static final double ENOUGH_FOR_A_PART = 8.5;

  private static final double FREEDOM_PRICE = 2.5;

  /** The same presenter reading a passage of the ad's own script agrees this well, however long. */
  private static final double SAME_SCRIPT_SCORE = 0.2;

  private Proof() {}

  static double of(Template.Kind kind, Tally tally, int steps, int freedoms) {
    return beyond(impostorScore(kind, steps), tally, freedoms);
  }

  /** For the verdict on an airing that is not whole. */
  static double ofPart(Template.Kind kind, Tally tally, int steps, int freedoms) {
    double floor = kind == Template.Kind.SPOT ? SAME_SCRIPT_SCORE : 0;
    return beyond(Math.max(floor, impostorScore(kind, steps)), tally, freedoms);
  }

  /** For a spot, 0.35 over one second and 0.15 over five. Music has no voice to imitate. */
  private static double impostorScore(Template.Kind kind, int steps) {
    return (kind == Template.Kind.MUSIC ? 0.05 : 0.1)
        + 0.25 * Steps.PER_SECOND / Math.max(steps, Steps.PER_SECOND / 2);
  }

  private static double beyond(double impostorScore, Tally tally, int freedoms) {
    return (tally.weightedAgreement() - impostorScore * tally.weight()) / tally.spread()
        - FREEDOM_PRICE * freedoms;
  }
}
