package io.spotwatch.match.decide;

import io.spotwatch.match.Airing;
import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.FrameGrid;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import java.util.List;
import java.util.stream.Stream;

/** An airing that has been decided on, and its times, in frames. */
public final class Decision {
  /** A step stands for the audio around its centre, so it begins half a step before that. */
  private static final double HALF_STEP = 0.5;

  /** A speed that moves the airing's end by less than this cannot be told from normal. */
  private static final double UNNOTICED_FRAMES = 1;

  /** The analysis window spreads a sound over this many steps on each side. */
  private static final double SMEAR_STEPS = 2;

  private final Verdict verdict;
  private final Candidate winner;
  private final List<String> alternatives;

  private final double fromStep;
  private final double toStep;
  private final double speed;
  private final double nominalStartFrame;
  private final double startFrame;
  private final double endFrame;
  private final double nominalEndFrame;

  /**
   * Playout may trim the silence at an ad's ends, which then belongs to its neighbours.
   *
   * @param earliestFrame where the airing before it ended
   * @param latestFrame where the one after it begins
   */
  Decision(Verdict verdict, double earliestFrame, double latestFrame) {

    this.verdict = verdict;
    winner = verdict.winner();
    Template template = winner.template();
    alternatives =
        Stream.concat(
                verdict.alternatives().stream().map(Candidate::template), verdict.twins().stream())
            .map(Template::id)
            .filter(id -> !id.equals(template.id()))
            .distinct()
            .sorted()
            .toList();
    double allSteps = template.samples() / (double) Steps.SAMPLES_PER_STEP;
    fromStep = winner.hasHead() ? 0 : winner.fromStep() - HALF_STEP;
    double firstStep = winner.hasHead() ? 0 : winner.first().from() - HALF_STEP;
    toStep = winner.hasTail() ? allSteps : winner.toStep() - HALF_STEP;
    boolean endsWithTail = winner.hasTail() && winner.last().to() == winner.toStep();
    double lastStep = endsWithTail ? allSteps : winner.last().to() - HALF_STEP;

    double steps = 0;
    double frames = 0;
    for (Passage passage : winner.passages()) {
      steps += passage.steps();
      frames += passage.steps() * passage.track().framesPerStep();
    }
    double stretch = frames - steps * Steps.FRAMES_PER_STEP;
    boolean isNormalSpeed = Math.abs(stretch) < UNNOTICED_FRAMES;
    speed = isNormalSpeed ? 1 : steps * Steps.FRAMES_PER_STEP / frames;
    double correction = isNormalSpeed ? stretch / 2 : 0;
    nominalStartFrame = winner.first().track().timeOf(firstStep) + correction;
    nominalEndFrame = winner.last().track().timeOf(lastStep) - correction;

    AreaFingerprint print = template.fingerprint().areas();
    // An overlap with a neighbour is trimmed from silence only, unless this edge is a cut: that is
    // less certain, so it may move through its whole passage.
    double firstSound = winner.hasHead() ? print.firstSound() + SMEAR_STEPS : winner.first().to();
    double lastSound = endsWithTail ? print.endOfSound() - SMEAR_STEPS : winner.last().from();
    startFrame =
        Math.max(
            nominalStartFrame, Math.min(earliestFrame, winner.first().track().timeOf(firstSound)));
    endFrame =
        Math.min(nominalEndFrame, Math.max(latestFrame, winner.last().track().timeOf(lastSound)));
  }

  public Candidate winner() {
    return winner;
  }

  /** Describes it in the units that the rest of the program uses. */
  public Airing toAiring(Trigger trigger, FrameGrid grid) {
    // An airing that opens the stream may seem to begin a few samples before it.
    double early = Math.max(0, Math.min(UNNOTICED_FRAMES, grid.firstFrame() - startFrame));
    return new Airing(
        winner.template(),
        trigger,
        grid.sampleAt(nominalStartFrame),
        grid.sampleAt(startFrame),
        grid.sampleAt(endFrame + early),
        grid.sampleAt(nominalEndFrame + early),
        part(fromStep, toStep),
        winner.gaps().stream()
            .map(gap -> part(gap.from() - HALF_STEP, gap.to() - HALF_STEP))
            .toList(),
        winner.isComplete(),
        speed,
        confidence(),
        alternatives);
  }

  Verdict verdict() {
    return verdict;
  }

  double endFrame() {
    return endFrame;
  }

  /** The probability that this template aired, as whole or as partial as it is said to be. */
  private double confidence() {
    Odds odds = winner.odds();
    return (winner.isComplete() ? odds.whole() : odds.part()) / (1 + alternatives.size());
  }

  private static Airing.Part part(double fromStep, double toStep) {
    return new Airing.Part(fromStep / Steps.PER_SECOND, toStep / Steps.PER_SECOND);
  }
}
