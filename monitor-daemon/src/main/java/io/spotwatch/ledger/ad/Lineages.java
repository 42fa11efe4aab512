package io.spotwatch.ledger.ad;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Follows each ad through the library's history. A lineage is its periods, oldest first. */
final class Lineages {
  private Lineages() {}

  static List<List<TemplatePeriod>> of(List<TemplatePeriod> history) {
    return chains(history).stream().flatMap(chain -> byAdvertiser(chain).stream()).toList();
  }

  static TemplatePeriod last(List<TemplatePeriod> periods) {
    return periods.get(periods.size() - 1);
  }

  /**
   * A template carries on from the one that had its audio until that moment, or else from the last
   * with its id, or else from a retired one with its audio and advertiser.
   */
  private static List<List<TemplatePeriod>> chains(List<TemplatePeriod> history) {
    List<List<TemplatePeriod>> chains = new ArrayList<>();
    Map<String, List<TemplatePeriod>> byId = new HashMap<>();
    Map<String, List<List<TemplatePeriod>>> byFile = new HashMap<>();
    Function<TemplatePeriod, Stream<List<TemplatePeriod>>> ofId =
        period -> Stream.ofNullable(byId.get(period.templateId()));
    Function<TemplatePeriod, Stream<List<TemplatePeriod>>> ofAudio =
        period ->
            byFile.getOrDefault(period.details().fileId(), List.of()).stream()
                .filter(
                    chain ->
                        last(chain).details().contentId().equals(period.details().contentId()));
    List<Function<TemplatePeriod, Stream<List<TemplatePeriod>>>> surestFirst =
        List.of(
            period -> ofId.apply(period).filter(chain -> isSameFile(last(chain), period)),
            period ->
                ofAudio
                    .apply(period)
                    .filter(chain -> period.loadedAt().equals(last(chain).unloadedAt())),
            ofId,
            period -> ofAudio.apply(period).filter(chain -> isRetiredKinOf(last(chain), period)));
    Map<Instant, List<TemplatePeriod>> loads =
        history.stream()
            .sorted(Comparator.comparing(TemplatePeriod::templateId))
            .collect(
                Collectors.groupingBy(TemplatePeriod::loadedAt, TreeMap::new, Collectors.toList()));
    for (List<TemplatePeriod> load : loads.values()) {
      IdentityHashMap<TemplatePeriod, List<TemplatePeriod>> carriedOn = new IdentityHashMap<>();
      Set<List<TemplatePeriod>> taken = Collections.newSetFromMap(new IdentityHashMap<>());
      for (Function<TemplatePeriod, Stream<List<TemplatePeriod>>> candidates : surestFirst) {
        load.forEach(
            period ->
                carriedOn.computeIfAbsent(
                    period,
                    any -> candidates.apply(period).filter(taken::add).findFirst().orElse(null)));
      }
      taken.forEach(chain -> byId.remove(last(chain).templateId(), chain));
      for (TemplatePeriod period : load) {
        List<TemplatePeriod> chain = carriedOn.getOrDefault(period, new ArrayList<>());
        if (chain.isEmpty()) {
          chains.add(chain);
        }
        chain.add(period);
        byId.put(period.templateId(), chain);
        byFile.computeIfAbsent(period.details().fileId(), any -> new ArrayList<>()).add(0, chain);
      }
    }
    return chains;
  }

  private static boolean isRetiredKinOf(TemplatePeriod old, TemplatePeriod next) {
    return old.unloadedAt() != null
        && old.unloadedAt().isBefore(next.loadedAt())
        && Advertisers.areAlike(old.details().advertiser(), next.details().advertiser());
  }

  /** Another master that ends up with another advertiser is another ad. */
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
      if (next == chain.size() || !isSameFile(period, chain.get(next))) {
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

  private static boolean isSameFile(TemplatePeriod one, TemplatePeriod other) {
    return one.details().fileId().equals(other.details().fileId());
  }
}
