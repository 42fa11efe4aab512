package io.spotwatch.ledger.ad;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Follows each ad through the library's history. A lineage is its periods, oldest first. */
final class Lineages {
  private Lineages() {}

  static List<List<TemplatePeriod>> of(List<TemplatePeriod> history) {
    return chains(history).stream().flatMap(chain -> byAdvertiser(chain).stream()).toList();
  }

  static TemplatePeriod last(List<TemplatePeriod> periods) {
    return periods.get(periods.size() - 1);
  }

  /** A template carries on from the last with its id, or else from a retired one with its file. */
  private static List<List<TemplatePeriod>> chains(List<TemplatePeriod> history) {
    List<List<TemplatePeriod>> chains = new ArrayList<>();
    Map<String, List<TemplatePeriod>> byId = new HashMap<>();
    Map<String, List<List<TemplatePeriod>>> byFile = new HashMap<>();
    Map<Instant, List<TemplatePeriod>> loads =
        history.stream()
            .collect(
                Collectors.groupingBy(TemplatePeriod::loadedAt, TreeMap::new, Collectors.toList()));
    for (List<TemplatePeriod> load : loads.values()) {
      // Those that keep their ids go first, so that no twin of one is taken for its new name.
      load.sort(
          Comparator.comparing((TemplatePeriod period) -> !byId.containsKey(period.templateId()))
              .thenComparing(TemplatePeriod::templateId));
      for (TemplatePeriod period : load) {
        List<List<TemplatePeriod>> sameFile =
            byFile.computeIfAbsent(period.details().fileId(), any -> new ArrayList<>());
        List<TemplatePeriod> chain = byId.get(period.templateId());
        if (chain == null) {
          chain =
              sameFile.stream()
                  .filter(old -> isRenamedTo(last(old), period))
                  .findFirst()
                  .orElseGet(ArrayList::new);
        }
        if (chain.isEmpty()) {
          chains.add(chain);
        } else {
          byId.remove(last(chain).templateId());
        }
        chain.add(period);
        byId.put(period.templateId(), chain);
        sameFile.add(0, chain);
      }
    }
    return chains;
  }

  private static boolean isRenamedTo(TemplatePeriod old, TemplatePeriod next) {
    return old.unloadedAt() != null
        && !old.unloadedAt().isAfter(next.loadedAt())
        && old.details().contentId().equals(next.details().contentId());
  }

  /** Another master or id that ends up with another advertiser is another ad. */
  private static List<List<TemplatePeriod>> byAdvertiser(List<TemplatePeriod> chain) {
    List<List<TemplatePeriod>> lineages = new ArrayList<>();
    int lineageStart = 0;
    int masterStart = 0;
    String before = null;
    String advertiser = null;
    for (int next = 1; next <= chain.size(); next++) {
      TemplatePeriod period = chain.get(next - 1);
      if (period.details().advertiser() != null && !period.isMerged()) {
        advertiser = period.details().advertiser();
      }
      if (next == chain.size() || !isSameMaster(period, chain.get(next))) {
        if (!Advertisers.areAlike(before, advertiser)) {
          lineages.add(chain.subList(lineageStart, masterStart));
          lineageStart = masterStart;
        }
        before = advertiser;
        masterStart = next;
      }
    }
    lineages.add(chain.subList(lineageStart, chain.size()));
    return lineages;
  }

  private static boolean isSameMaster(TemplatePeriod one, TemplatePeriod other) {
    return one.templateId().equals(other.templateId())
        && one.details().fileId().equals(other.details().fileId());
  }
}
