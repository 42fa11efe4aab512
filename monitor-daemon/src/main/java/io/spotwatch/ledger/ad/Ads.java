package io.spotwatch.ledger.ad;

import io.spotwatch.base.event.Detection;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Every ad that was ever in the library. Immutable. */
public final class Ads {
  public static final Ads NONE = new Ads(List.of());

  /** A template's time in the library, and the ad that it is of. */
  public record Version(Ad ad, TemplatePeriod period) {}

  private final List<TemplatePeriod> history;
  private final List<Ad> all = new ArrayList<>();

  /** By each id that a template has had, oldest first. */
  private final Map<String, List<Version>> versions = new HashMap<>();

  private final Map<String, List<Ad>> byName = new HashMap<>();

  public Ads(List<TemplatePeriod> history) {
    this.history = history;
    List<List<TemplatePeriod>> lineages = new ArrayList<>(Lineages.of(history));
    lineages.sort(Comparator.comparing(lineage -> Lineages.last(lineage).loadedAt()));
    Map<String, Integer> holders = new HashMap<>();
    for (int at = 0; at < lineages.size(); at++) {
      for (TemplatePeriod period : lineages.get(at)) {
        holders.put(period.templateId(), at);
      }
    }
    Map<Integer, List<TemplatePeriod>> merged = new TreeMap<>();
    for (int at = 0; at < lineages.size(); at++) {
      int root = rootOf(at, lineages, holders);
      merged
          .computeIfAbsent(root, any -> new ArrayList<>())
          .addAll(root == at ? List.of() : lineages.get(at));
    }
    merged.forEach((root, others) -> all.add(Ad.of(lineages.get(root), others)));
    for (Ad ad : all) {
      byName.computeIfAbsent(ad.id(), any -> new ArrayList<>()).add(ad);
      ad.allPeriods()
          .forEach(
              period ->
                  versions
                      .computeIfAbsent(period.templateId(), any -> new ArrayList<>())
                      .add(new Version(ad, period)));
    }
    versions
        .values()
        .forEach(list -> list.sort(Comparator.comparing(version -> version.period.loadedAt())));
    Set<String> ids = Set.copyOf(byName.keySet());
    for (Ad ad : all) {
      Stream.concat(ad.allPeriods().map(TemplatePeriod::templateId), ad.aliases())
          .distinct()
          .filter(name -> !ids.contains(name))
          .forEach(name -> byName.computeIfAbsent(name, any -> new ArrayList<>()).add(ad));
    }
  }

  public List<TemplatePeriod> history() {
    return history;
  }

  public List<Ad> all() {
    return all;
  }

  /** Ids, former ids and aliases. */
  public Set<String> names() {
    return byName.keySet();
  }

  /**
   * The ads that have or last had this id, or else those that have it as a former id or an alias.
   * Oldest first.
   */
  public List<Ad> named(String name) {
    return byName.getOrDefault(name, List.of());
  }

  /** The ad that a template of this id was last of. */
  public Optional<Ad> ofTemplate(String templateId) {
    return versions.getOrDefault(templateId, List.of()).stream()
        .reduce((earlier, later) -> later)
        .map(Version::ad);
  }

  /**
   * What a detection that was stored at some moment was matched against; empty if that was never
   * loaded here.
   */
  public Optional<Version> matchedBy(Detection found, Instant storedAt) {
    List<Version> own =
        versions.getOrDefault(found.templateId(), List.of()).stream()
            .filter(
                version ->
                    Advertisers.areAlike(version.period.details().advertiser(), found.advertiser()))
            .toList();
    List<Version> asLong =
        own.stream()
            .filter(
                version ->
                    Objects.equals(version.period.details().seconds(), found.templateSeconds()))
            .toList();
    return inUseAt(asLong.isEmpty() ? own : asLong, storedAt);
  }

  /** What an id stood for at some moment. */
  public Optional<Version> at(String templateId, Instant time) {
    return inUseAt(versions.getOrDefault(templateId, List.of()), time);
  }

  /** The ids under which airings may be stored that count differently by {@code next}. */
  public Set<String> idsChangedIn(Ads next) {
    Set<String> changed = new HashSet<>();
    next.versions.forEach(
        (id, now) -> {
          List<Version> before = versions.getOrDefault(id, List.of());
          if (!meanings(before).equals(meanings(now))) {
            changed.add(id);
            before.forEach(version -> changed.add(version.ad.id()));
          }
        });
    return changed;
  }

  /** The ads that an id has stood for, in turn, as far as airings show them. */
  private static List<List<Object>> meanings(List<Version> versions) {
    return IntStream.range(0, versions.size())
        .filter(
            at -> at == 0 || !versions.get(at).ad.latest().equals(versions.get(at - 1).ad.latest()))
        .mapToObj(at -> versions.get(at).ad)
        .map(
            ad ->
                List.<Object>of(
                    ad.id(),
                    ad.details(),
                    ad.isMusic(),
                    ad.flights().stream()
                        .map(
                            flight ->
                                Arrays.asList(
                                    flight.datesIn(null),
                                    flight.localFrom(),
                                    flight.localUntil(),
                                    flight.channels()))
                        .toList()))
        .toList();
  }

  private static Optional<Version> inUseAt(List<Version> some, Instant time) {
    return some.stream()
        .filter(version -> !version.period.loadedAt().isAfter(time))
        .reduce((earlier, later) -> later)
        .or(() -> some.stream().findFirst());
  }

  /** Follows {@code versionOf}. Templates that name each other in a circle stay apart. */
  private static int rootOf(
      int start, List<List<TemplatePeriod>> lineages, Map<String, Integer> holders) {
    Set<Integer> seen = new HashSet<>();
    int at = start;
    while (seen.add(at)) {
      Integer next =
          holders.get(Lineages.last(lineages.get(at)).details().metadata().get(Ad.VERSION_OF));
      if (next == null || next == at) {
        return at;
      }
      at = next;
    }
    return start;
  }
}
