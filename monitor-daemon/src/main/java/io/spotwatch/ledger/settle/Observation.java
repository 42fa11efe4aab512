package io.spotwatch.ledger.settle;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.HeardParts;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Objects;
import java.util.Optional;

/**
 * A detection as a store holds it.
 *
 * @param row its place in the store, which decides nothing
 * @param isRepeat whether it added nothing when it was made, and so was not published and has no
 *     clip
 */
public record Observation(long row, Detection detection, Instant storedAt, boolean isRepeat) {
  /** No airing is longer, which bounds the search for those that overlap a time. */
  public static final long LONGEST_AIRING_MILLIS = Duration.ofMinutes(17).toMillis();

  /** Two hosts' clocks may be 2 s apart, and each places an edge to within a little more. */
  public static final long MAX_SKEW_MILLIS = 2300;

  /** On one clock, neighbours never overlap by this much. */
  private static final long EDGE_ERROR_MILLIS = 900;

  /** Two receivers of the same part of an ad measure it to within this. */
  private static final double SAME_PART_SECONDS = 2;

  /** False in a recording with no known start. */
  public boolean hasTime() {
    return detection.start() != null && detection.end() != null;
  }

  public long startMillis() {
    return detection.start() == null ? 0 : detection.start().toEpochMilli();
  }

  public long endMillis() {
    return detection.end() == null ? 0 : detection.end().toEpochMilli();
  }

  /** When the template would have begun, had it aired from its top. */
  public long originMillis() {
    return hasTime() ? startMillis() - millisOnAir(detection.templateStartSeconds()) : 0;
  }

  /**
   * Whether one could change what the other counts for, whatever their ads. Observations that no
   * chain of these joins can be settled apart.
   */
  public boolean bearsOn(Observation other) {
    return hasIdOf(other)
        || (hasTime()
            && other.hasTime()
            && (originsApartMillis(other) <= MAX_SKEW_MILLIS
                || overlapsOnOneClock(other)
                || overlapMillis(other) > MAX_SKEW_MILLIS
                || supersedes(other)
                || other.supersedes(this)));
  }

  /**
   * What a new detection adds to one of the same airing, stretched over both if each heard a part;
   * empty if nothing.
   */
  public static Optional<Detection> improvement(Detection known, Detection found) {
    return Optional.of(found.templateId().equals(known.templateId()) ? joined(found, known) : found)
        .filter(both -> isFuller(both, known) || (isSurer(found, known) && !isFuller(known, both)));
  }

  /** The first of two detections of one ad, stretched over any part that only the other heard. */
  static Detection joined(Detection one, Detection other) {
    boolean mayJoin =
        one.start() != null
            && !one.complete()
            && !other.complete()
            && one.templateSeconds() == other.templateSeconds();
    return HeardParts.of(one)
        .complementedBy(HeardParts.of(other))
        .filter(both -> mayJoin)
        .map(one::covering)
        .orElse(one);
  }

  /** Whether its pictures rule out an ad that the other, which saw none to go by, may be. */
  private static boolean isSurer(Detection one, Detection other) {
    return other.ruledOut().isEmpty()
        && (one.ruledOut().contains(other.templateId())
            || !Collections.disjoint(one.ruledOut(), other.alternatives()));
  }

  static boolean isFuller(Detection one, Detection other) {
    return !other.complete()
        && (one.complete()
            || HeardParts.of(one).seconds() > HeardParts.of(other).seconds() + SAME_PART_SECONDS);
  }

  public boolean hasIdOf(Observation other) {
    return detection.id().equals(other.detection.id());
  }

  public boolean sharesClockWith(Observation other) {
    return Objects.equals(detection.receiver(), other.detection.receiver());
  }

  double heardSeconds() {
    return HeardParts.of(detection).seconds();
  }

  boolean supersedes(Observation other) {
    return other.detection.id().equals(detection.supersedes()) && overlapMillis(other) > 0;
  }

  /** Whether two detections of one ad are of one airing of it. */
  boolean isSameAiring(Observation other) {
    boolean haveOneOrigin = originsApartMillis(other) <= MAX_SKEW_MILLIS;
    // Two parts of one airing take up the template at the same place. After a stutter, a receiver
    // that joined late has another origin, but still overlaps.
    return sharesClockWith(other)
        ? overlapsOnOneClock(other)
            || (haveOneOrigin && !detection.complete() && !other.detection.complete())
        : haveOneOrigin || coincidesWith(other);
  }

  /** Whether the two overlap by more than neighbours could, even on different clocks. */
  boolean coincidesWith(Observation other) {
    return overlapMillis(other) > Math.max(Math.min(millis(), other.millis()) / 2, MAX_SKEW_MILLIS);
  }

  /** Whether two receivers' detections that count as one could also be two short ads in a row. */
  boolean mayBeNeighbourOf(Observation other) {
    return hasTime()
        && !sharesClockWith(other)
        && millis() < 2 * MAX_SKEW_MILLIS
        && originsApartMillis(other) + MAX_SKEW_MILLIS > Math.max(millis(), other.millis());
  }

  /** When its ad was on air. Another may have run in a gap. */
  Periods timesHeard() {
    Instant origin = Instant.ofEpochMilli(originMillis());
    return Periods.between(detection.start(), detection.end())
        .minus(
            Periods.of(
                detection.gaps().stream()
                    .map(
                        gap ->
                            new Periods.Period(
                                origin.plusMillis(millisOnAir(gap.templateStartSeconds())),
                                origin.plusMillis(millisOnAir(gap.templateEndSeconds()))))));
  }

  long millis() {
    return endMillis() - startMillis();
  }

  private boolean overlapsOnOneClock(Observation other) {
    return sharesClockWith(other)
        && overlapMillis(other)
            > Math.min(Math.min(millis(), other.millis()) / 2, EDGE_ERROR_MILLIS);
  }

  private long originsApartMillis(Observation other) {
    return Math.abs(originMillis() - other.originMillis());
  }

  private long overlapMillis(Observation other) {
    return Math.min(endMillis(), other.endMillis()) - Math.max(startMillis(), other.startMillis());
  }

  private long millisOnAir(double templateSeconds) {
    return Math.round(1000 * templateSeconds / (detection.speed() > 0 ? detection.speed() : 1));
  }
}
