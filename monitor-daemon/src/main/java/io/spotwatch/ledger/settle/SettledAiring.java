package io.spotwatch.ledger.settle;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One airing, and all that is known of it.
 *
 * @param detection as it counts: under its ad's present names, and as people have corrected it
 * @param heard the same before any of that
 * @param own the observations that explain it as this ad; the first stands for them all
 * @param outdone those that explain it worse, as another ad
 * @param correction the one in force
 * @param inForce that one, and the last of each worse explanation, which can still be undone
 * @param mayBeTwo whether two hosts' detections of a short ad could as well be two in a row
 */
public record SettledAiring(
    Detection detection,
    Detection heard,
    List<Observation> own,
    List<Observation> outdone,
    @Nullable Correction correction,
    List<Correction> inForce,
    boolean isMusic,
    boolean mayBeTwo) {
  /** Under this, a detection is offered for review. */
  private static final double WEAK_CONFIDENCE = 0.9;

  public Observation basis() {
    return own.get(0);
  }

  public List<Observation> members() {
    return Stream.concat(own.stream(), outdone.stream()).toList();
  }

  public boolean isRejected() {
    return correction != null && correction.action() == Correction.Action.REJECT;
  }

  /** Its rank in the review queue: the chance that it is wrong. 0 if it needs no review. */
  public int doubtPerMille() {
    double confidence = confidenceAlone() / (1 + detection.alternatives().size());
    return correction == null && confidence < WEAK_CONFIDENCE
        ? (int) Math.round(1000 * (1 - confidence))
        : 0;
  }

  /**
   * A detection's confidence is divided among its alternatives, which may since have been merged
   * with it.
   */
  private double confidenceAlone() {
    return Math.min(1, heard.confidence() * (1 + heard.alternatives().size()));
  }
}
