package io.spotwatch.ledger.settle;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.Ads;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides what counts, and nothing else does. It is pure, and does not depend on the order of its
 * inputs.
 *
 * @param zones of the channels that have their own
 */
public record Settlement(Ads ads, Map<String, ZoneId> zones) {
  private static final Comparator<Observation> BY_TIME =
      Comparator.comparingLong(Observation::originMillis)
          .thenComparingLong(Observation::startMillis)
          .thenComparing(Observation::isRepeat)
          .thenComparing(one -> Json.write(one.detection()));

  /**
   * The airings, rejected ones too, that some observations of one channel come to, in order of
   * time.
   */
  public List<SettledAiring> settle(
      Collection<Observation> observations, Collection<Correction> corrections) {
    List<Explanation> explanations = explain(observations);
    Set<Explanation> superseded =
        explanations.stream()
            .filter(one -> explanations.stream().anyMatch(other -> other.supersedes(one)))
            .collect(Collectors.toSet());
    explanations.sort(
        Comparator.comparing((Explanation one) -> superseded.contains(one))
            .thenComparingDouble(one -> -one.strength()));
    Map<Explanation, List<Explanation>> outdoneBy = new LinkedHashMap<>();
    for (Explanation next : explanations) {
      Optional<List<Explanation>> better =
          outdoneBy.entrySet().stream()
              // What was heard whole does not give way to something that a person says did not air.
              .filter(
                  winner ->
                      !next.heard().complete()
                          || !new Review(winner.getKey(), corrections).isRejection())
              .filter(
                  winner ->
                      winner.getKey().contradicts(next)
                          || winner.getValue().stream().anyMatch(loser -> loser.supersedes(next)))
              .map(Map.Entry::getValue)
              .findFirst();
      better.ifPresentOrElse(
          losers -> losers.add(next), () -> outdoneBy.put(next, new ArrayList<>()));
    }
    return outdoneBy.entrySet().stream()
        .map(winner -> airing(winner.getKey(), winner.getValue(), corrections))
        .sorted(Comparator.comparing(SettledAiring::basis, BY_TIME))
        .toList();
  }

  /**
   * Each airing takes one detection from each receiver: of the airings that fit, the one that was
   * heard alike, and of those the earliest. So the second of two short ads in a row is not taken
   * for another receiver's view of the first.
   */
  private List<Explanation> explain(Collection<Observation> observations) {
    List<Explanation> explanations = new ArrayList<>();
    for (Observation found : observations.stream().sorted(BY_TIME).toList()) {
      Explanation same =
          explanations.stream()
              .filter(known -> known.hasIdOf(found) || known.isRepeatedBy(found))
              .min(
                  Comparator.comparing((Explanation known) -> !known.hasIdOf(found))
                      .thenComparing(known -> !known.hasClockOf(found))
                      .thenComparing(known -> !known.heardAsMuchAs(found)))
              .orElse(null);
      if (same == null) {
        same = new Explanation(ads);
        explanations.add(same);
      }
      same.add(found);
    }
    return explanations;
  }

  /**
   * A correction is about an airing of some ad, so it does not pass to a better explanation by
   * another.
   */
  private SettledAiring airing(
      Explanation winner, List<Explanation> losers, Collection<Correction> corrections) {
    Observation basis = winner.basis();
    Review review = new Review(winner, corrections);
    Detection heard = winner.heard();
    Observation whole = new Observation(basis.row(), heard, basis.storedAt(), basis.isRepeat());
    Optional<Ad> ad = winner.versionOf(whole).map(Ads.Version::ad);
    Detection counting =
        heard.asAd(winner.adIdOf(whole), details(heard, ad), winner.alternativesOf(whole));
    Correction choice = review.choice().orElse(null);
    if (choice != null) {
      Detection chosen = Objects.requireNonNull(choice.detection());
      ad = ads.matchedBy(chosen, choice.time()).map(Ads.Version::ad);
      counting =
          counting.reviewedAs(
              ad.map(Ad::id).orElse(chosen.templateId()),
              details(chosen, ad),
              chosen.templateSeconds());
    }
    boolean isOutOfFlight =
        ad.map(
                known ->
                    !known.isInFlight(heard.channel(), zones.get(heard.channel()), heard.start()))
            .orElse(heard.airedOutOfFlight());
    return new SettledAiring(
        counting.outsideFlight(isOutOfFlight),
        heard,
        List.copyOf(winner.members()),
        losers.stream().flatMap(loser -> loser.members().stream()).toList(),
        review.latest().orElse(null),
        Stream.concat(
                Stream.of(review), losers.stream().map(loser -> new Review(loser, corrections)))
            .flatMap(one -> one.latest().stream())
            .toList(),
        ad.filter(Ad::isMusic).isPresent(),
        winner.members().stream().anyMatch(basis::mayBeNeighbourOf));
  }

  /**
   * Another host's library may know details that this one lacks. A version's were only borrowed.
   */
  private static Map<String, String> details(Detection found, Optional<Ad> ad) {
    Map<String, String> details = new LinkedHashMap<>(found.metadata());
    ad.ifPresent(
        known -> {
          details
              .keySet()
              .removeIf(
                  name -> name.equals(Ad.ALIASES) || found.metadata().containsKey(Ad.VERSION_OF));
          details.putAll(known.details());
        });
    return details;
  }
}
