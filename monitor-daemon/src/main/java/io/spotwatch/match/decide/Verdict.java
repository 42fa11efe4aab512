package io.spotwatch.match.decide;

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
  /** Whether some ad has the sound of both. */
  boolean sharesAnAdWith(Verdict other) {
    return contenders.stream()
        .anyMatch(
            one ->
                other.contenders.stream()
                    .anyMatch(another -> one.template().isSameAd(another.template())));
  }
}
