package io.spotwatch.audit.report;

import io.spotwatch.base.event.Signal;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.DetectionLog;
import io.spotwatch.ledger.TemplateHistory;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;

/** Every channel, ad and advertiser that a data folder has heard of. */
public record StoredNames(Set<String> channels, Set<String> ads, Set<String> advertisers) {
  public static StoredNames of(
      DetectionLog log, CoverageLog coverage, TemplateHistory history, ReportSettings settings) {
    return new StoredNames(
        union(
            log.channels(),
            coverage.channels(),
            settings.channelZones().keySet(),
            coverage.channelStates().stream().map(Signal::channel).toList()),
        union(log.templateIds(), history.ids()),
        union(
            log.advertisers(),
            history.ids().stream().flatMap(id -> history.advertiser(id).stream()).toList()));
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
