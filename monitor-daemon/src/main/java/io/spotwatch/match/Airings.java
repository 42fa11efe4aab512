package io.spotwatch.match;

import java.util.List;

/** Describes a verdict in the units that the rest of the program uses. */
final class Airings {
  /**
   * The first frames after a cut are still normalised against the audio before it, so a cut start
   * is heard about this late.
   */
  private static final double CUT_START_DELAY_STEPS = 1.0;

  /**
   * A step stands for the audio around its centre, so a stretch ends half a step before its end.
   */
  private static final double CUT_END_STEPS = 0.5;

  /** A speed that moves the airing's end by less than this cannot be told from normal. */
  private static final double UNNOTICED_FRAMES = 1;

  private Airings() {}

  static Airing of(Arbiter.Verdict verdict, Trigger trigger, FrameGrid grid) {
    Candidate winner = verdict.winner();
    Template template = winner.template();
    double fromStep =
        winner.fromStep() == 0 ? 0 : Math.max(0, winner.fromStep() - CUT_START_DELAY_STEPS);
    double toStep =
        winner.toStep() == template.steps()
            ? template.samples() / (double) Steps.SAMPLES_PER_STEP
            : winner.toStep() - CUT_END_STEPS;
    double fromFrame =
        winner.first().fromFrame() + (fromStep - winner.fromStep()) * Steps.FRAMES_PER_STEP;
    double toFrame = winner.last().toFrame() + (toStep - winner.toStep()) * Steps.FRAMES_PER_STEP;

    double steps = 0;
    double frames = 0;
    for (Piece piece : winner.pieces()) {
      steps += piece.toStep() - piece.fromStep();
      frames += piece.toFrame() - piece.fromFrame();
    }
    double stretchFrames = frames - steps * Steps.FRAMES_PER_STEP;
    boolean normalSpeed = Math.abs(stretchFrames) < UNNOTICED_FRAMES;
    if (normalSpeed) {
      fromFrame += stretchFrames / 2;
      toFrame -= stretchFrames / 2;
    }
    List<String> alternatives =
        verdict.equals().stream()
            .filter(other -> other.first().window().isReportable())
            .map(other -> other.template().id())
            .distinct()
            .sorted()
            .toList();
    long startSample = grid.sampleAt(fromFrame);
    // An airing that opens the stream may seem to begin a few samples before it.
    double early = Math.max(0, Math.min(UNNOTICED_FRAMES, grid.firstFrame() - fromFrame));
    return new Airing(
        template,
        trigger,
        startSample,
        grid.sampleAt(toFrame + early),
        part(fromStep, toStep),
        winner.gaps().stream()
            .map(gap -> part(gap.from() - CUT_END_STEPS, gap.to() - CUT_START_DELAY_STEPS))
            .toList(),
        winner.isComplete(),
        normalSpeed ? 1 : steps * Steps.FRAMES_PER_STEP / frames,
        confidence(winner.proof(), alternatives.size()),
        alternatives);
  }

  /** A half at the weakest evidence accepted, and shared equally among ads that fit as well. */
  private static double confidence(double proof, int alternatives) {
    return (1 - Math.pow(0.5, proof / Proof.ENOUGH)) / (1 + alternatives);
  }

  private static Airing.Part part(double fromStep, double toStep) {
    return new Airing.Part(fromStep / Steps.PER_SECOND, toStep / Steps.PER_SECOND);
  }
}
