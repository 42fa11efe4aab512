package io.spotwatch.ledger.settle;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.HeardParts;
import io.spotwatch.base.event.Loudness;
import io.spotwatch.base.event.Pictures;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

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

  /** By how much was learnt beyond the sound's match. More versions compared outweigh a verdict. */
  static final Comparator<Detection> INSIGHT =
      Comparator.comparingInt(
              (Detection one) ->
                  one.pictures() != null && one.pictures().seen()
                      ? one.alternatives().size() + one.ruledOut().size()
                      : -1)
          .thenComparingInt(one -> one.ruledOut().size())
          .thenComparing(one -> one.loudness() != null && one.loudness().reason() == null);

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
        .filter(
            both ->
                isFuller(both, known)
                    || (INSIGHT.compare(found, known) > 0 && !isFuller(known, both)));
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
        .map(both -> inspectedInParts(one.covering(both), other))
        .orElse(one);
  }

  /** What either part's pictures rule out holds for both, and neither has the loudness of both. */
  private static Detection inspectedInParts(Detection both, Detection other) {
    Pictures pictures = both.pictures();
    List<String> ruledOut =
        Stream.concat(both.ruledOut().stream(), other.ruledOut().stream()).distinct().toList();
    Loudness loudness = both.loudness();
    return both.inspected(
        ruledOut.equals(both.ruledOut()) ? pictures : new Pictures(true, ruledOut, null),
        loudness == null
            ? null
            : new Loudness(loudness.standard(), null, null, null, "it was heard in parts"));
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
