package io.spotwatch.base.event;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One airing and every detection of it so far. The store and {@code consume} both count airings
 * this way, and docs/events.md gives the rule for other consumers.
 *
 * @param counted the detection that stands for the airing
 * @param duplicates the others
 */
public record KnownAiring(DetectionSummary counted, List<DetectionSummary> duplicates) {
  /**
   * The airing that a detection repeats, among those of its channel that lie near it.
   *
   * <p>Each airing takes one detection from each receiver: the airing that was heard alike, and of
   * those the earliest. So the second of two short ads in a row is not taken for another receiver's
   * view of the first.
   */
  public static Optional<KnownAiring> repeatedBy(
      DetectionSummary found, Collection<KnownAiring> nearby) {
    return nearby.stream()
        .filter(airing -> airing.has(found.id()) || airing.isRepeatedBy(found))
        .min(
            Comparator.comparing((KnownAiring airing) -> !airing.has(found.id()))
                .thenComparing(airing -> airing.all().noneMatch(found::sharesClockWith))
                .thenComparing(airing -> !found.heardMuchTheSameAs(airing.counted))
                .thenComparingLong(airing -> airing.counted.originMillis()));
  }

  public boolean has(@Nullable String detectionId) {
    return all().anyMatch(known -> known.id().equals(detectionId));
  }

  /** Whether a detection withdraws this airing as another ad's, as backfill may. */
  public boolean isCorrectedBy(Detection found) {
    return has(found.supersedes()) && !counted.templateId().equals(found.templateId());
  }

  /**
   * The detection that should count from now on; empty if this one adds nothing. Where each heard a
   * part that the other did not, as when one host takes over from another, it covers both parts.
   */
  public Optional<Detection> improvedBy(Detection found) {
    boolean mayJoin =
        !found.complete() && !counted.complete() && found.templateId().equals(counted.templateId());
    Detection best =
        HeardParts.of(found)
            .complementedBy(counted.heard())
            .filter(both -> mayJoin)
            .map(found::covering)
            .orElse(found);
    return Optional.of(best)
        .filter(one -> DetectionSummary.of(one).orElseThrow().isFullerThan(counted));
  }

  /** With one more detection, which counts from now on if it is the fuller. */
  public KnownAiring with(DetectionSummary found) {
    DetectionSummary fullest = found.isFullerThan(counted) ? found : counted;
    return new KnownAiring(
        fullest,
        Stream.concat(all().filter(known -> !known.id().equals(found.id())), Stream.of(found))
            .filter(known -> !known.id().equals(fullest.id()))
            .toList());
  }

  private boolean isRepeatedBy(DetectionSummary found) {
    List<DetectionSummary> sameClock = all().filter(found::sharesClockWith).toList();
    // A false start that was paired with the wrong airing must not keep the right detection out.
    return sameClock.isEmpty()
        ? found.isSameAiring(counted)
        : found.coincidesWith(counted) || sameClock.stream().anyMatch(found::isSameAiring);
  }

  private Stream<DetectionSummary> all() {
    return Stream.concat(Stream.of(counted), duplicates.stream());
  }
}
