package io.spotwatch.match.decide;

import java.util.List;

/**
 * The numbers of the model that decides what was heard. Those called measured were read off real
 * commercials, songs and simulated broadcasts. The costs and the shares of the depths were tuned on
 * the same, and the tolerances are policy. Costs are in nats: a cost of 8 means that an event is
 * accepted once the audio is 3,000 times likelier with it than without.
 *
 * @param cellsPerEvidence how many neighbouring cells are worth one independent one; measured, from
 *     the variance of sums over unrelated audio
 * @param pathSpread how much a band's or a class's agreement is expected to differ from the whole
 *     path's, as a share of it
 * @param depths the mixture components of a step's likelihood
 * @param costs the Viterbi transition penalties
 * @param afterimageAtStart how much agreement the first step of a part loses to the features'
 *     memory of what came before; measured on cut airings
 * @param afterimageAtEnd how much the first step after a part keeps
 * @param alignmentLoss the share of its evidence that a template loses by lying between two frames;
 *     measured
 * @param tolerances what is too small to report, or too large to be a fault of the stream
 */
public record Parameters(
    double cellsPerEvidence,
    double pathSpread,
    List<Depth> depths,
    Costs costs,
    double afterimageAtStart,
    double afterimageAtEnd,
    double alignmentLoss,
    Tolerances tolerances) {

  /**
   * One mixture component: a degree of masking by other sound, and its weight in each state.
   * Agreements are shares of what the path gives, measured on speech mixed over music.
   *
   * @param lead the agreement of the lead cells
   * @param leadOfBed that of the lead cells when only the bed is on air
   * @param loud that of the other loud cells
   * @param quiet that of the quiet ones; the faint ones reach its square
   * @param inClear its share of the steps while the ad plays in the clear
   * @param inTalk its share under talk, for a step that has a lead
   * @param inTalkOverPause its share under talk, for a step with no lead, which is masked more
   *     easily
   * @param inBed its share while the bed plays without the lead that the step has
   * @param inOther its share while something else, or nothing, is on air
   */
  public record Depth(
      double lead,
      double leadOfBed,
      double loud,
      double quiet,
      double inClear,
      double inTalk,
      double inTalkOverPause,
      double inBed,
      double inOther) {}

  /**
   * The penalty for each event in an airing's course, in nats.
   *
   * @param cut an airing that begins after its template does, or ends before
   * @param interruption a gap in an airing, or a jump forward or back
   * @param airing one more airing
   * @param talk talk that begins or ends over an airing
   * @param talkOverMusic the same for music, which is expected to lie under talk
   * @param bed the bed beginning without the ad
   * @param bedEdge the bed going on from the ad, or ending
   */
  public record Costs(
      double cut,
      double interruption,
      double airing,
      double talk,
      double talkOverMusic,
      double bed,
      double bedEdge) {}

  /**
   * Limits on what counts as an edit or a stream fault, in seconds.
   *
   * @param edge so much sound may be missing at an end of a complete airing
   * @param passage a match shorter than this inside a hole is ignored
   * @param gap a hole shorter than this is not reported as a gap
   * @param top going back to within this of the beginning is a new airing
   * @param replay a stream repeats no more than this when it stutters
   */
  public record Tolerances(double edge, double passage, double gap, double top, double replay) {}

  private static final List<Depth> DEPTHS =
      List.of(
          new Depth(1, 0.35, 1, 1, 0.85, 0.25, 0.06, 0.15, 0),
          new Depth(0.85, 0.2, 0.65, 0.55, 0.12, 0.42, 0.08, 0.3, 0),
          new Depth(0.7, 0.1, 0.35, 0.25, 0.02, 0.25, 0.28, 0.3, 0.01),
          new Depth(0.5, 0, 0.15, 0.1, 0.007, 0.05, 0.53, 0.15, 0.02),
          new Depth(0, 0, 0, 0, 0.003, 0.03, 0.05, 0.1, 0.97));

  public static final Parameters DEFAULT =
      new Parameters(
          /* cellsPerEvidence= */ 2,
          /* pathSpread= */ 0.4,
          DEPTHS,
          new Costs(
              /* cut= */ 12,
              /* interruption= */ 16,

              /* airing= */ 8,
              /* talk= */ 8,
              /* talkOverMusic= */ 2,
              /* bed= */ 16,
              /* bedEdge= */ 4),
          /* afterimageAtStart= */ 0.6,
          /* afterimageAtEnd= */ 0.5,
          /* alignmentLoss= */ 0.15,
          new Tolerances(
              /* edge= */ 0.25,
              /* passage= */ 0.35,
              /* gap= */ 0.9,
              /* top= */ 1,
              /* replay= */ 10));
}
