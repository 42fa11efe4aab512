package io.spotwatch.ledger;

import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.time.Periods;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is known of every template that was ever loaded, and when a channel was searched for it. */
public final class TemplateHistory {
  /** The detail by which a template names the ad that it is another recording of. */
  public static final String VERSION_OF = "versionOf";

  private final CoverageLog coverage;
  private final Map<String, ZoneId> channelZones;
  private final Map<String, List<TemplatePeriod>> periods;

  /** Reports ask this for every row. */
  private final Map<String, Boolean> handedOver = new ConcurrentHashMap<>();

  public TemplateHistory(CoverageLog coverage) {
    this.coverage = coverage;
    channelZones = coverage.timeZones().ofChannels();
    periods =
        coverage.templatePeriods().stream()
            .collect(Collectors.groupingBy(TemplatePeriod::templateId));
  }

  public Set<String> ids() {
    return periods.keySet();
  }

  /** The ids that were last loaded as music. */
  public Set<String> music() {
    return ids().stream()
        .filter(id -> latest(id).orElseThrow().music())
        .collect(Collectors.toSet());
  }

  public Optional<Double> seconds(String templateId) {
    return latest(templateId).map(TemplatePeriod.Details::seconds);
  }

  /** Whether an id has stood for more than one recording. */
  public boolean wasReplaced(String templateId) {
    return periods.getOrDefault(templateId, List.of()).stream()
            .map(period -> period.details().contentId())
            .distinct()
            .count()
        > 1;
  }

  /**
   * Whether an id has stood for the ads of several advertisers, so that it does not tell whose an
   * order is.
   */
  public boolean wasHandedOver(String templateId) {
    return handedOver.computeIfAbsent(templateId, this::hadSeveralAdvertisers);
  }

  private boolean hadSeveralAdvertisers(String templateId) {
    return periods.getOrDefault(templateId, List.of()).stream()
            .map(TemplatePeriod::details)
            .filter(details -> details.advertiser() != null)
            .collect(
                Collectors.toMap(
                    TemplatePeriod.Details::fileId,
                    details ->
                        Objects.requireNonNull(details.advertiser()).toLowerCase(Locale.ROOT),
                    (earlier, later) -> later))
            .values()
            .stream()
            .distinct()
            .count()
        > 1;
  }

  public Optional<String> title(String templateId) {
    return detail(templateId, "title");
  }

  public Optional<String> versionOf(String templateId) {
    return detail(templateId, VERSION_OF);
  }

  public Optional<String> advertiser(String templateId) {
    return latest(templateId).map(TemplatePeriod.Details::advertiser);
  }

  /**
   * When, among the times {@code heard} on a channel, an airing of a template would have been
   * reported.
   */
  public Periods searchedFor(String templateId, String channel, List<CoverageInterval> heard) {
    List<Periods> searched = new ArrayList<>();
    for (TemplatePeriod period : periods.getOrDefault(templateId, List.of())) {
      TemplatePeriod.Details details = period.details();
      if (!details.channels().isEmpty() && !details.channels().contains(channel)) {
        continue;
      }
      Periods loaded = Periods.between(period.loadedAt(), period.unloadedAt());
      Stream<Periods> live =
          heard.stream()
              .map(
                  span -> {
                    Periods times = Periods.between(span.from(), span.to());
                    // Another host's library is taken to have been the same as this one's at the
                    // time.
                    return span.libraryAt() == null
                        ? times.within(loaded)
                        : loaded.contains(span.libraryAt()) ? times : Periods.NONE;
                  });
      searched.add(
          Periods.union(
                  Stream.concat(live, Stream.of(coverage.backfilled(period.loadedAt(), channel))))
              .within(details.flightOn(channelZones.get(channel))));
    }
    return Periods.union(searched.stream());
  }

  private Optional<String> detail(String templateId, String name) {
    return latest(templateId)
        .map(TemplatePeriod.Details::metadata)
        .map(details -> details.get(name));
  }

  private Optional<TemplatePeriod.Details> latest(String templateId) {
    return Optional.ofNullable(periods.get(templateId))
        .map(all -> all.get(all.size() - 1).details());
  }
}
