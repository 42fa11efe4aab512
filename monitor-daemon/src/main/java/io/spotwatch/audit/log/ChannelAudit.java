package io.spotwatch.audit.log;

import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.reconcile.Airing;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Advertisers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the spots that some logs claim on one channel against what aired on it. */
final class ChannelAudit {
  /** A log may be in another zone, and its last day may run into the next. */
  private static final Duration MARGIN = Duration.ofDays(2);

  /** How far off an airing may be that is pointed out as a missing spot, moved. */
  private static final long MOVED_MILLIS = Duration.ofHours(3).toMillis();

  /** With no advertiser to go by, only the ad at the very time is taken for other copy. */
  private static final long SAME_MOMENT_MILLIS = 5000;

  /** What a claim's airing must be of: these ads, or with none, any of the advertiser's. */
  private record Wanted(Set<String> ids, @Nullable String advertiser) {
    boolean is(Airing reading) {
      return ids.isEmpty()
          ? advertiser != null && advertiser.equals(reading.advertiser())
          : ids.contains(reading.templateId());
    }
  }

  final List<LogClock> clocks = new ArrayList<>();

  private final List<Claim> claims;
  private final Records records;
  private final ReportSettings settings;
  private final Hearing hearing;
  private final List<Airing> airings;
  private final Map<String, List<Airing>> byAd = new HashMap<>();
  private final Map<Optional<String>, List<Airing>> byAdvertiser = new HashMap<>();
  private final Map<Records.Purchase, Wanted> wanted = new HashMap<>();
  private final Map<Wanted, List<Airing>> own = new HashMap<>();
  private final Map<Records.Purchase, long[]> ownStarts = new HashMap<>();
  private final Map<Long, Claim> owners = new HashMap<>();
  private final Memo<List<String>, Boolean> payers = new Memo<>();

  ChannelAudit(
      String channel,
      List<Claim> claims,
      Periods.Period days,
      Records records,
      ReportSettings settings,
      Duration tolerance) {
    this.claims = claims;
    this.records = records;
    this.settings = settings;
    claims.forEach(claim -> wanted.computeIfAbsent(claim.purchase, this::wantedBy));
    Periods.Period period = new Periods.Period(days.from().minus(MARGIN), days.to().plus(MARGIN));
    hearing = new Hearing(channel, period, records, settings);
    airings =
        records
            .airings(
                channel,
                period,
                wanted.keySet(),
                wanted.values().stream().anyMatch(ad -> ad.advertiser == null && isKnown(ad)))
            .stream()
            .filter(airing -> !airing.stored().isRejected())
            .toList();
    for (Airing airing : airings) {
      airing
          .readings()
          .forEach(
              reading ->
                  byAd.computeIfAbsent(reading.templateId(), any -> new ArrayList<>()).add(airing));
      if (!airing.stored().isMusic()) {
        byAdvertiser
            .computeIfAbsent(Optional.ofNullable(airing.advertiser()), any -> new ArrayList<>())
            .add(airing);
      }
    }
    claims.stream()
        .collect(Collectors.groupingBy(claim -> claim.log, TreeMap::new, Collectors.toList()))
        .values()
        .forEach(
            ofLog ->
                clocks.add(LogClock.fit(ofLog, this::ownStarts, tolerance, settings.dayStart())));
    judge();
  }

  /** The airings of the logs' ads and advertisers that no spot took. */
  Stream<Airing> unlogged(Periods days) {
    Set<String> ids =
        wanted.values().stream().flatMap(ad -> ad.ids.stream()).collect(Collectors.toSet());
    Set<String> advertisers =
        wanted.values().stream()
            .map(Wanted::advertiser)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
    return airings.stream()
        .filter(
            airing ->
                !owners.containsKey(airing.row())
                    && days.contains(airing.start())
                    && (ids.contains(airing.templateId())
                        || advertisers.contains(airing.advertiser())));
  }

  /** Each pass may use only what those before it left. */
  private void judge() {
    List<Claim> inOrder =
        claims.stream().sorted(Comparator.comparingLong(claim -> claim.expectedMillis)).toList();
    for (boolean namesAd : List.of(true, false)) {
      inOrder.stream()
          .filter(claim -> claim.purchase.creatives().isEmpty() != namesAd)
          .collect(Collectors.groupingBy(this::wantedBy, LinkedHashMap::new, Collectors.toList()))
          .forEach((ad, alike) -> pair(alike, own(ad), this::judgeOwn));
    }
    inOrder.stream()
        .filter(claim -> claim.airing == null)
        .forEach(
            claim ->
                hearing.doubt(claim).ifPresent(why -> claim.judge(SpotVerdict.UNVERIFIABLE, why)));
    inOrder.stream()
        .filter(claim -> claim.verdict == SpotVerdict.NOT_AIRED)
        .collect(
            Collectors.groupingBy(
                claim -> Optional.ofNullable(wantedBy(claim).advertiser),
                LinkedHashMap::new,
                Collectors.toList()))
        .forEach(
            (advertiser, alike) ->
                pair(
                    alike,
                    byAdvertiser.getOrDefault(advertiser, List.of()),
                    (claim, airing) -> {
                      long slack =
                          claim.spot.time().getSecond() == 0
                              ? Duration.ofMinutes(1).toMillis()
                              : SAME_MOMENT_MILLIS;
                      if (advertiser.isPresent()
                          || Math.abs(airing.start().toEpochMilli() - claim.expectedMillis)
                              <= slack) {
                        give(claim, airing, SpotVerdict.WRONG_CREATIVE, null);
                      }
                    }));
    inOrder.stream().filter(claim -> claim.verdict == SpotVerdict.NOT_AIRED).forEach(this::explain);
  }

  private void pair(List<Claim> open, List<Airing> candidates, BiConsumer<Claim, Airing> judge) {
    List<Airing> free =
        candidates.stream().filter(airing -> !owners.containsKey(airing.row())).toList();
    for (Pairing.Chain pair =
            Pairing.of(open, free, (claim, airing) -> whyShort(claim, airing) != null);
        pair != null;
        pair = pair.before()) {
      judge.accept(open.get(pair.claim()), free.get(pair.airing()));
    }
  }

  private void judgeOwn(Claim claim, Airing airing) {
    String whyShort = whyShort(claim, airing);
    if (!airing.readings().allMatch(wantedBy(claim)::is)) {
      give(
          claim,
          airing,
          SpotVerdict.UNVERIFIABLE,
          "it sounds the same as another ad; say in Review which one aired");
    } else if (isBilledToAnother(claim, airing)) {
      give(
          claim,
          airing,
          SpotVerdict.UNVERIFIABLE,
          "the log bills it to another advertiser than the ad's, so its number may have been used again");
    } else if (whyShort != null && !isShorterAd(claim, airing) && hearing.wasCutByGap(airing)) {
      give(
          claim,
          airing,
          SpotVerdict.UNVERIFIABLE,
          "the channel was not being heard for the rest of the ad");
    } else {
      give(claim, airing, whyShort == null ? SpotVerdict.CONFIRMED : SpotVerdict.SHORT, whyShort);
    }
  }

  private boolean isBilledToAnother(Claim claim, Airing airing) {
    String billed = claim.spot.advertiser();
    return billed != null
        && airing.advertiser() != null
        && payers.get(
            List.of(billed, airing.advertiser()),
            any ->
                !Advertisers.areAlike(billed, airing.advertiser())
                    && !records
                        .adsOf(records.knownNames().advertiser(billed).toLowerCase(Locale.ROOT))
                        .isEmpty());
  }

  private @Nullable String whyShort(Claim claim, Airing airing) {
    if (isShorterAd(claim, airing)) {
      return Math.round(Objects.requireNonNull(claim.spot.lengthSeconds()))
          + " s were billed, and the ad lasts "
          + Math.round(airing.templateSeconds())
          + " s";
    }
    return airing.missingSeconds() * 1000 <= settings.shortTolerance().toMillis()
        ? null
        : Math.round(airing.missingSeconds())
            + " s of its "
            + Math.round(airing.templateSeconds())
            + " s are missing";
  }

  private static boolean isShorterAd(Claim claim, Airing airing) {
    Double billed = claim.spot.lengthSeconds();
    return billed != null
        && billed > airing.templateSeconds()
        && !Records.isOfLength(billed, airing.templateSeconds());
  }

  private void give(Claim claim, Airing airing, SpotVerdict verdict, @Nullable String reason) {
    owners.put(airing.row(), claim);
    claim.airing = airing;
    claim.judge(verdict, reason);
  }

  /** Points out the nearest airing of its ad, if that may be what the log means. */
  private void explain(Claim claim) {
    long[] starts = ownStarts(claim);
    List<Airing> all = own(wantedBy(claim));
    ToLongFunction<Airing> distance =
        airing -> Math.abs(airing.start().toEpochMilli() - claim.expectedMillis);
    all
        .subList(
            ClockOffsets.firstFrom(starts, claim.expectedMillis - MOVED_MILLIS),
            ClockOffsets.firstFrom(starts, claim.expectedMillis + MOVED_MILLIS))
        .stream()
        .filter(
            airing ->
                !owners.containsKey(airing.row())
                    || distance.applyAsLong(airing) <= claim.reachMillis)
        .min(Comparator.comparingLong(distance))
        .ifPresent(
            airing -> {
              Claim owner = owners.get(airing.row());
              if (owner == null) {
                claim.reason =
                    "it aired "
                        + Math.round(distance.applyAsLong(airing) / 60_000.0)
                        + " min "
                        + (airing.start().toEpochMilli() < claim.expectedMillis
                            ? "earlier"
                            : "later")
                        + ", where the log has no spot";
              } else if (airing.stored().mayBeTwo()) {
                claim.judge(
                    SpotVerdict.UNVERIFIABLE,
                    "two hosts' detections of this short ad were counted as one, and may be two in a row");
              } else {
                claim.reason =
                    "it aired only once then, and that is "
                        + owner.spot.source()
                        + (owner.log == claim.log ? "" : " of another log");
              }
            });
  }

  private Wanted wantedBy(Claim claim) {
    return Objects.requireNonNull(wanted.get(claim.purchase));
  }

  private Wanted wantedBy(Records.Purchase purchase) {
    return new Wanted(
        records.idsOf(purchase),
        purchase.creatives().isEmpty()
            ? Objects.toString(purchase.advertiser(), "").toLowerCase(Locale.ROOT)
            : records.advertiserOf(purchase.creatives().get(0)).orElse(null));
  }

  private boolean isKnown(Wanted ad) {
    return ad.ids.stream().anyMatch(records.knownNames()::isAd);
  }

  private List<Airing> own(Wanted ad) {
    return own.computeIfAbsent(
        ad,
        any ->
            ad.ids.isEmpty()
                ? byAdvertiser.getOrDefault(Optional.ofNullable(ad.advertiser), List.of())
                : ad.ids.stream()
                    .flatMap(id -> byAd.getOrDefault(id, List.of()).stream())
                    .sorted(Comparator.comparing(Airing::start))
                    .toList());
  }

  private long[] ownStarts(Claim claim) {
    return ownStarts.computeIfAbsent(
        claim.purchase,
        any ->
            own(wantedBy(claim)).stream()
                .mapToLong(airing -> airing.start().toEpochMilli())
                .toArray());
  }
}
