package io.spotwatch.audit.log;

import io.spotwatch.audit.reconcile.Airing;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ad;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.LongStream;

/** Whether a claimed spot could have aired on a channel without being found. */
final class Hearing {
  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /**
   * A part of an ad shorter than this is not reported, so an unseen ad may overhang a gap by as
   * much.
   */
  private static final long OVERHANG_MILLIS = 2500;

  private final String channel;
  private final Records records;
  private final ReportSettings settings;
  private final List<CoverageInterval> heard;
  private final Periods always;
  private final Periods deaf;
  private final Map<Records.Purchase, Periods> unsearched = new HashMap<>();

  Hearing(String channel, Periods.Period period, Records records, ReportSettings settings) {
    this.channel = channel;
    this.records = records;
    this.settings = settings;
    heard = records.coverage().heard(channel, period.from(), period.to());
    always = Periods.between(period.from(), period.to());
    deaf =
        always.minus(
            Periods.of(heard.stream().map(span -> new Periods.Period(span.from(), span.to()))));
  }

  /** Why it cannot be said that a claim's ad did not air in its reach; empty if it can. */
  Optional<String> doubt(Claim claim) {
    List<Ad> ads = adsOf(claim.purchase);
    if (!records.channels().contains(channel)) {
      return Optional.of("no channel " + Messages.quote(channel) + " is known");
    } else if (ads.isEmpty()) {
      return Optional.of(
          claim.spot.adName() != null
              ? claim.spot.adName() + " was never in the library, as an id or an alias"
              : "no ad of its advertiser was ever in the library");
    }
    long lengthMillis =
        Math.round(
            1000
                * ads.stream()
                    .flatMap(ad -> Records.seconds(ad).stream())
                    .min(Double::compare)
                    .orElse(1.0));
    Periods gaps =
        unsearched.computeIfAbsent(
            claim.purchase,
            any ->
                always.minus(
                    Periods.union(
                        ads.stream()
                            .map(
                                ad ->
                                    records
                                        .coverage()
                                        .searchedFor(
                                            ad,
                                            channel,
                                            settings.channelZones().get(channel),
                                            heard)))));
    if (hides(gaps, claim.expectedMillis, claim.reachMillis, lengthMillis)) {
      return Optional.of(
          hides(deaf, claim.expectedMillis, claim.reachMillis, lengthMillis)
              ? "the channel was not being heard"
              : "the ad was not loaded then");
    }
    return Optional.of(
            "if its date is a broadcast day's, it is on the next morning, which was not heard")
        .filter(
            any ->
                claim.mayBeNextDay
                    && hides(
                        gaps, claim.expectedMillis + DAY_MILLIS, claim.reachMillis, lengthMillis));
  }

  /** Whether an airing is short only by what may have run while the channel was not heard. */
  boolean wasCutByGap(Airing airing) {
    long missingMillis = Math.round(airing.missingSeconds() * 1000);
    long unheardMillis =
        overlapMillis(
                deaf,
                airing.start().toEpochMilli() - missingMillis,
                airing.start().toEpochMilli() + Math.round(airing.templateSeconds() * 1000))
            .sum();
    return unheardMillis > 0
        && missingMillis - unheardMillis <= settings.shortTolerance().toMillis() + OVERHANG_MILLIS;
  }

  private List<Ad> adsOf(Records.Purchase purchase) {
    return purchase.creatives().isEmpty()
        ? records.adsOf(Objects.toString(purchase.advertiser(), "").toLowerCase(Locale.ROOT))
        : records.named(purchase.creatives().get(0));
  }

  private static boolean hides(Periods gaps, long millis, long reachMillis, long lengthMillis) {
    long hiddenMillis = lengthMillis - 2 * Math.min(OVERHANG_MILLIS, lengthMillis / 4);
    return overlapMillis(gaps, millis - reachMillis, millis + reachMillis + lengthMillis)
        .anyMatch(gap -> gap >= hiddenMillis);
  }

  private static LongStream overlapMillis(Periods gaps, long fromMillis, long toMillis) {
    return gaps
        .overlapping(
            new Periods.Period(Instant.ofEpochMilli(fromMillis), Instant.ofEpochMilli(toMillis)))
        .stream()
        .mapToLong(
            gap ->
                Math.min(toMillis, gap.to().toEpochMilli())
                    - Math.max(fromMillis, gap.from().toEpochMilli()));
  }
}
