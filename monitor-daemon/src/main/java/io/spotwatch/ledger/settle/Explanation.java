package io.spotwatch.ledger.settle;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.HeardParts;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ads;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The observations that say that one ad aired at one time. */
final class Explanation {
  /** The fullest first. The rest only makes the choice the same in any order. */
  private static final Comparator<Observation> BEST_FIRST =
      Comparator.comparing(Observation::isRepeat)
          .thenComparing(one -> !one.detection().complete())
          .thenComparingLong(
              one -> one.detection().complete() ? 0 : -Math.round(one.heardSeconds()))
          .thenComparing(Observation::detection, Observation.INSIGHT.reversed())
          .thenComparing(one -> one.detection().airedOutOfFlight())
          .thenComparing(one -> one.detection().evidence() == null)
          .thenComparing(one -> one.detection().wasBackfilled())
          .thenComparingLong(Observation::startMillis)
          .thenComparing(one -> Json.write(one.detection()));

  /** Seconds of airtime that a whole ad is worth more than a part. */
  private static final double COMPLETE_SECONDS = 3;

  /** A search of the archive must explain this much more than what was reported at the time. */
  private static final double BACKFILL_MARGIN_SECONDS = 2;

  private static final long LONGEST_CROSS_FADE_MILLIS = 5000;

  private final Ads ads;
  private final List<Observation> members = new ArrayList<>();

  Explanation(Ads ads) {
    this.ads = ads;
  }

  void add(Observation found) {
    members.add(found);
    members.sort(BEST_FIRST);
  }

  List<Observation> members() {
    return members;
  }

  /** The one that stands for them all. */
  Observation basis() {
    return members.get(0);
  }

  /**
   * Its basis, stretched over what only others heard, as when one host takes over from another.
   * Where another part's pictures rule out its ad, it is of one that all parts leave open.
   */
  Detection heard() {
    List<String> possible = possibleAdsOf(basis());
    Detection all =
        members.stream()
            .filter(one -> !Collections.disjoint(possibleAdsOf(one), possible))
            .map(Observation::detection)
            .reduce(Observation::joined)
            .orElseThrow();
    if (all.alternatives().isEmpty() || !all.ruledOut().contains(all.templateId())) {
      return all;
    }
    List<String> others = new ArrayList<>(all.alternatives());
    String open = others.remove(0);
    // It gives up its share of the confidence as any alternative does that is ruled out.
    others.add(all.templateId());
    return ads.at(open, basis().storedAt())
        .map(version -> all.asAd(open, version.period().details().metadata(), others))
        .map(renamed -> renamed.inspected(all.pictures(), all.loudness()))
        .orElse(all);
  }

  private List<String> possibleAdsOf(Observation found) {
    return Stream.concat(Stream.of(adIdOf(found)), alternativesOf(found).stream()).toList();
  }

  boolean hasIdOf(Observation found) {
    return members.stream().anyMatch(found::hasIdOf);
  }

  boolean hasClockOf(Observation found) {
    return members.stream().anyMatch(found::sharesClockWith);
  }

  boolean heardAsMuchAs(Observation found) {
    Detection own = basis().detection();
    return !Observation.isFuller(own, found.detection())
        && !Observation.isFuller(found.detection(), own);
  }

  boolean isRepeatedBy(Observation found) {
    if (!found.hasTime() || !basis().hasTime() || !mayBeOfSameAd(found, basis())) {
      return false;
    }
    // A false start that was paired with the wrong airing must not keep the right detection out.
    return hasClockOf(found)
        ? found.coincidesWith(basis())
            || members.stream().filter(found::sharesClockWith).anyMatch(found::isSameAiring)
        : found.isSameAiring(basis());
  }

  double strength() {
    Detection heard = heard();
    return HeardParts.of(heard).seconds()
        + (heard.complete() ? COMPLETE_SECONDS : 0)
        - (heard.wasBackfilled() ? BACKFILL_MARGIN_SECONDS : 0)
        + heard.confidence();
  }

  boolean supersedes(Explanation other) {
    return !equals(other)
        && members.stream().anyMatch(own -> other.members.stream().anyMatch(own::supersedes));
  }

  /** Whether the two cannot both have aired. */
  boolean contradicts(Explanation other) {
    Observation one = basis();
    Observation rival = other.basis();
    if (supersedes(other) || other.supersedes(this)) {
      return true;
    } else if (!one.hasTime()
        || !rival.hasTime()
        || isMusic()
        || other.isMusic()
        || wereHeardTogether(one, rival)) {
      return false;
    }
    long overlapMillis =
        one.timesHeard().within(rival.timesHeard()).parts().stream()
            .mapToLong(part -> part.length().toMillis())
            .sum();
    long halfMillis = Math.min(one.millis(), rival.millis()) / 2;
    return overlapMillis
        > Math.max(Observation.MAX_SKEW_MILLIS, Math.min(halfMillis, LONGEST_CROSS_FADE_MILLIS));
  }

  boolean isMusic() {
    return versionOf(basis()).filter(version -> version.ad().isMusic()).isPresent();
  }

  /**
   * One matcher that knew both ads reported both, so both aired, and its clock was set back between
   * them.
   */
  private boolean wereHeardTogether(Observation one, Observation other) {
    return one.sharesClockWith(other)
        && !one.detection().wasBackfilled()
        && !other.detection().wasBackfilled()
        && wasLoadedAt(one, other.storedAt())
        && wasLoadedAt(other, one.storedAt());
  }

  private boolean wasLoadedAt(Observation found, Instant time) {
    return ads.at(found.detection().templateId(), time)
        .map(
            version ->
                Periods.between(version.period().loadedAt(), version.period().unloadedAt())
                    .contains(time))
        .orElse(true);
  }

  private boolean mayBeOfSameAd(Observation one, Observation other) {
    return adIdOf(one).equals(adIdOf(other))
        || soundsLike(one).contains(adIdOf(other))
        || soundsLike(other).contains(adIdOf(one));
  }

  Optional<Ads.Version> versionOf(Observation found) {
    return ads.matchedBy(found.detection(), found.storedAt());
  }

  String adIdOf(Observation found) {
    return versionOf(found)
        .map(version -> version.ad().id())
        .orElse(found.detection().templateId());
  }

  /** The present ids of the other ads that it may be. */
  List<String> alternativesOf(Observation found) {
    return presentIds(found, found.detection().alternatives().stream());
  }

  private List<String> soundsLike(Observation found) {
    return presentIds(
        found,
        Stream.concat(
            found.detection().alternatives().stream(), found.detection().ruledOut().stream()));
  }

  private List<String> presentIds(Observation found, Stream<String> templateIds) {
    return templateIds
        .map(id -> ads.at(id, found.storedAt()).map(version -> version.ad().id()).orElse(id))
        .filter(id -> !id.equals(adIdOf(found)))
        .distinct()
        .sorted()
        .toList();
  }
}
