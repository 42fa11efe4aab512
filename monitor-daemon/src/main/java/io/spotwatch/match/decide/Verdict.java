package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import java.util.List;

/**
 * The best explanation of a stretch of audio.
 *
 * @param alternatives the candidates that it cannot be told from
 * @param twins those of the winner and the alternatives
 * @param contenders every candidate for that stretch, the winner included
 * @param ownFrames how much of it no other template explains
 */
record Verdict(
    Candidate winner,
    List<Candidate> alternatives,
    List<Template> twins,
    List<Candidate> contenders,
    double ownFrames) {

  /** Hardly an ad is longer. */
  private static final double LONGEST_AD_FRAMES = Steps.frames(65.0);

  /** Whether both are parts, and some ad has the sound of each in a different place. */
  boolean isCarriedOnBy(Verdict later, Parameters parameters) {
    return !winner.isComplete()
        && !later.winner.isComplete()
        && winner.fromFrame() < later.winner.fromFrame()
        && later.winner.toFrame() - winner.fromFrame() < LONGEST_AD_FRAMES
        && !later.winner.first().isFromTheTop(parameters)
        && contenders.stream()
            .anyMatch(
                one ->
                    later.contenders.stream()
                        .anyMatch(other -> areOtherScenes(one, other, parameters)));
  }

  private static boolean areOtherScenes(Candidate one, Candidate other, Parameters parameters) {
    return one.template().isSameAd(other.template())
        && one.heard().stream().filter(other.heard()::get).count()
            < Steps.of(parameters.tolerances().gap());
  }
}
