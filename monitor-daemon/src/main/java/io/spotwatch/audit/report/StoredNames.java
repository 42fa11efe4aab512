package io.spotwatch.audit.report;

import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.Ads;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Every channel, ad and advertiser that a data folder has heard of, within a log's scope. */
public record StoredNames(Set<String> channels, Set<String> ads, Set<String> advertisers) {
  public static StoredNames of(AiringLog log, CoverageLog coverage, ReportSettings settings) {
    Ads ads = log.ads();
    return new StoredNames(
        union(
            log.channels(),
            coverage.channels(),
            settings.channelZones().keySet(),
            coverage.channelStates().stream().map(state -> state.signal().channel()).toList()),
        union(
            log.templateIds(),
            ads.names().stream()
                .filter(
                    name ->
                        ads.named(name).stream()
                            .anyMatch(ad -> log.scope().includes(ad.advertiser())))
                .toList()),
        union(
            log.advertisers(),
            ads.all().stream()
                .map(Ad::advertiser)
                .filter(Objects::nonNull)
                .filter(log.scope()::includes)
                .toList()));
  }

  @SafeVarargs
  private static Set<String> union(Collection<String>... parts) {
    Set<String> all = new TreeSet<>();
    for (Collection<String> part : parts) {
      all.addAll(part);
    }
    return all;
  }
}
