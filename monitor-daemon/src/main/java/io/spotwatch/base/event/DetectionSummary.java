package io.spotwatch.base.event;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * What decides whether two detections on one channel are of the same airing.
 *
 * @param originMillis when the template would have begun, had it aired from its top
 */
public record DetectionSummary(
    String id,
    String receiver,
    String templateId,
    List<String> alternatives,
    long startMillis,
    long endMillis,
    long originMillis,
    HeardParts heard,
    boolean complete) {
  /** No airing is longer, which bounds the search for those that overlap a time. */
  public static final long LONGEST_AIRING_MILLIS = Duration.ofMinutes(17).toMillis();

  /** Two hosts' clocks may be 2 s apart, and each places an edge to within a little more. */
  public static final long MAX_SKEW_MILLIS = 2300;

  /** On one clock, neighbours never overlap by this much. */
  private static final long EDGE_ERROR_MILLIS = 900;

  /** Two receivers of the same part of an ad measure it to within this. */
  private static final double SAME_PART_SECONDS = 2;

  /** Empty if the detection has no time, as in a recording with no known start. */
  public static Optional<DetectionSummary> of(Detection detection) {
    if (detection.start() == null || detection.end() == null) {
      return Optional.empty();
    }
    long startMillis = detection.start().toEpochMilli();
    double speed = detection.speed() > 0 ? detection.speed() : 1;
    return Optional.of(
        new DetectionSummary(
            detection.id(),
            Objects.requireNonNullElse(detection.receiver(), "unknown"),
            detection.templateId(),
            detection.alternatives(),
            startMillis,
            detection.end().toEpochMilli(),
            startMillis - Math.round(1000 * detection.templateStartSeconds() / speed),
            HeardParts.of(detection),
            detection.complete()));
  }

  /** Whether it heard clearly more of the airing than another detection of it did. */
  public boolean isFullerThan(DetectionSummary other) {
    return !other.complete
        && (complete || heard.seconds() > other.heard.seconds() + SAME_PART_SECONDS);
  }

  /** Whether two receivers' detections that count as one could also be two ads in a row. */
  public boolean mayBeNeighbourOf(DetectionSummary other) {
    long apart = Math.abs(originMillis - other.originMillis);
    return !sharesClockWith(other) && apart + MAX_SKEW_MILLIS > Math.max(millis(), other.millis());
  }

  boolean heardMuchTheSameAs(DetectionSummary other) {
    return !isFullerThan(other) && !other.isFullerThan(this);
  }

  /** Whether the two overlap by more than any two airings could, even on different clocks. */
  boolean coincidesWith(DetectionSummary other) {
    return isOfSameAd(other)
        && overlapMillis(other) > Math.max(Math.min(millis(), other.millis()) / 2, MAX_SKEW_MILLIS);
  }

  boolean sharesClockWith(DetectionSummary other) {
    return receiver.equals(other.receiver);
  }

  boolean isSameAiring(DetectionSummary other) {
    if (!isOfSameAd(other)) {
      return false;
    }

    long shorter = Math.min(millis(), other.millis());
    long apart = Math.abs(originMillis - other.originMillis);
    if (sharesClockWith(other)) {
      // Two parts of one airing take up the template at the same place.
      return overlapMillis(other) > Math.min(shorter / 2, EDGE_ERROR_MILLIS)
          || (!complete && !other.complete && apart <= MAX_SKEW_MILLIS);
    }
    // After a stutter, a receiver that joined late has another origin, but still overlaps.
    return apart <= MAX_SKEW_MILLIS || coincidesWith(other);
  }

  private boolean isOfSameAd(DetectionSummary other) {
    return templateId.equals(other.templateId)
        || alternatives.contains(other.templateId)
        || other.alternatives.contains(templateId);
  }

  private long overlapMillis(DetectionSummary other) {
    return Math.min(endMillis, other.endMillis) - Math.max(startMillis, other.startMillis);
  }

  private long millis() {
    return endMillis - startMillis;
  }
}
