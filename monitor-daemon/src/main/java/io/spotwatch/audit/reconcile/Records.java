package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.KnownNames;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.StoredNames;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.DetectionSummary;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.DetectionIndex;
import io.spotwatch.ledger.DetectionLog;
import io.spotwatch.ledger.Scope;
import io.spotwatch.ledger.TemplateHistory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a data folder has on record, as orders need it. Used by one thread, for one report. */
public final class Records {
  /**
   * Spots are sold in lengths at least a sixth apart, and a master may be a little off its nominal
   * one.
   */
  private static final double LENGTH_TOLERANCE = 0.1;

  private static final double MIN_LENGTH_TOLERANCE_SECONDS = 1.5;

  private final DetectionLog log;
  private final CoverageLog coverage;
  private final TemplateHistory history;
  private final StoredNames names;
  private final KnownNames knownNames;
  private final Set<String> music;
  private final Map<String, Optional<String>> advertisersById = new HashMap<>();
  private final Map<String, List<String>> adsByAdvertiser = new HashMap<>();

  /** For each template that is another recording of an ad, that ad's id. */
  private final Map<String, String> originals = new HashMap<>();

  public Records(DetectionLog log, CoverageLog coverage, ReportSettings settings) {
    this.log = log;
    this.coverage = coverage;
    history = new TemplateHistory(coverage);
    names = StoredNames.of(log, coverage, history, settings);
    knownNames = new KnownNames(names.channels(), names.ads(), names.advertisers());
    music = history.music();
    history.ids().forEach(id -> history.versionOf(id).ifPresent(ad -> originals.put(id, ad)));
    history.ids().stream()
        .sorted()
        .filter(id -> !music.contains(id))
        .forEach(
            id ->
                advertiserOf(id)
                    .ifPresent(
                        advertiser ->
                            adsByAdvertiser
                                .computeIfAbsent(advertiser, any -> new ArrayList<>())
                                .add(id)));
  }

  public KnownNames knownNames() {
    return knownNames;
  }

  Set<String> channels() {
    return names.channels();
  }

  DetectionLog detections() {
    return log;
  }

  CoverageLog coverage() {
    return coverage;
  }

  TemplateHistory history() {
    return history;
  }

  /** Those of a line's ids that have stood for several advertisers' ads. */
  List<String> handedOver(OrderLine line) {
    return line.creativeIds().stream().filter(history::wasHandedOver).toList();
  }

  boolean isMusic(String id) {
    return music.contains(id);
  }

  /** The advertisers of a line's ads, or the one that it names, in lower case. */
  Set<String> advertisersOf(OrderLine line) {
    return Stream.concat(
            line.creativeIds().stream().flatMap(id -> advertiserOf(id).stream()),
            Stream.ofNullable(line.advertiser()).map(Records::lowerCase))
        .collect(Collectors.toSet());
  }

  /** The known advertisers of some lines, as people write them. */
  Set<String> advertiserNames(List<OrderLine> lines) {
    Set<String> own =
        lines.stream().flatMap(line -> advertisersOf(line).stream()).collect(Collectors.toSet());
    return names.advertisers().stream()
        .filter(name -> own.contains(lowerCase(name)))
        .collect(Collectors.toSet());
  }

  /** Whether every line is certainly for advertisers of a scope, and names no ad of any other. */
  public boolean isWithin(Order order, Scope scope) {
    return !order.lines().isEmpty()
        && order.lines().stream().allMatch(line -> isWithin(line, scope));
  }

  private boolean isWithin(OrderLine line, Scope scope) {
    return !advertisersOf(line).isEmpty()
        && advertisersOf(line).stream().allMatch(scope::includes)
        && (line.advertiser() != null
            || line.creativeIds().stream().allMatch(id -> advertiserOf(id).isPresent()));
  }

  /** The ads that could deliver a line as it was bought. */
  List<String> adsFor(OrderLine line) {
    List<String> ids =
        !line.creatives().isEmpty() || line.advertiser() == null
            ? line.creativeIds()
            : adsByAdvertiser.getOrDefault(lowerCase(line.advertiser()), List.of());
    return ids.stream()
        .filter(
            id ->
                line.length() == null
                    || seconds(id).map(seconds -> hasLength(line, seconds)).orElse(true))
        .toList();
  }

  static boolean hasLength(OrderLine line, double seconds) {
    double ordered = line.length() == null ? seconds : line.length().toMillis() / 1000.0;
    return Math.abs(seconds - ordered)
        <= Math.max(MIN_LENGTH_TOLERANCE_SECONDS, LENGTH_TOLERANCE * ordered);
  }

  /** An ad's present length. */
  Optional<Double> seconds(String id) {
    return history.seconds(id);
  }

  /**
   * A channel's airings of some lines' ads and advertisers, oldest first.
   *
   * @param ofAnyAdvertiser whether to take all other ads too
   */
  List<Airing> airings(
      String channel, Periods.Period period, List<OrderLine> lines, boolean ofAnyAdvertiser) {
    Set<String> creatives =
        lines.stream().flatMap(line -> line.creativeIds().stream()).collect(Collectors.toSet());
    Set<String> advertisers =
        lines.stream().flatMap(line -> advertisersOf(line).stream()).collect(Collectors.toSet());
    Set<String> ids = new HashSet<>(creatives);
    advertisers.forEach(
        advertiser -> ids.addAll(adsByAdvertiser.getOrDefault(advertiser, List.of())));
    originals.keySet().stream()
        .filter(id -> creatives.contains(originals.get(id)))
        .forEach(ids::add);
    List<DetectionIndex.Entry> entries =
        log.index().find(channel, period, ofAnyAdvertiser ? null : ids, advertiserNames(lines));

    boolean needsLengths = lines.stream().anyMatch(line -> line.length() != null);
    Map<String, Boolean> replaced = new HashMap<>();
    Map<Long, Detection> whole =
        log.index()
            .detections(
                entries.stream()
                    .filter(
                        entry ->
                            !entry.complete()
                                || entry.hasAlternatives()
                                || (needsLengths
                                    && replaced.computeIfAbsent(
                                        entry.templateId(), history::wasReplaced)))
                    .map(DetectionIndex.Entry::seq)
                    .toList());
    Map<String, String> lowerCased = new HashMap<>();
    List<Airing> airings = new ArrayList<>(entries.size());
    for (DetectionIndex.Entry entry : entries) {
      Detection found = whole.get(entry.seq());
      List<String> alternatives = found == null ? List.of() : found.alternatives();
      String original = originals.get(entry.templateId());
      Airing airing =
          new Airing(
              entry.seq(),
              entry.templateId(),
              original == null
                  ? alternatives
                  : Stream.concat(alternatives.stream(), Stream.of(original)).toList(),
              entry.advertiser() != null
                  ? lowerCased.computeIfAbsent(entry.advertiser(), Records::lowerCase)
                  : advertiserOf(entry.templateId()).orElse(null),
              Instant.ofEpochMilli(entry.startMillis()),
              found != null
                  ? found.templateSeconds()
                  : needsLengths ? seconds(entry.templateId()).orElse(0.0) : 0,
              found == null || found.complete()
                  ? 0
                  : Math.max(0.001, found.templateSeconds() * (1 - found.coverage())));
      if (airing.mayBe(creatives)
          || (!isMusic(airing.templateId())
              && (ofAnyAdvertiser
                  || (airing.advertiser() != null && advertisers.contains(airing.advertiser()))))) {
        airings.add(airing);
      }
    }
    return airings;
  }

  /**
   * The rows of the airings for which two hosts' detections, counted as one, could be two in a row.
   */
  Set<Long> mayHideRepeats(Stream<Airing> airings) {
    List<Long> shortRows =
        citations(airings).entrySet().stream()
            .filter(
                row ->
                    row.getValue().airtimeSeconds() * 1000 < 2 * DetectionSummary.MAX_SKEW_MILLIS)
            .map(Map.Entry::getKey)
            .toList();
    return log.index().detections(shortRows).entrySet().stream()
        .filter(row -> log.mayHideRepeat(row.getValue()))
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  Map<Long, DetectionIndex.Citation> citations(Stream<Airing> airings) {
    return log.index().citations(airings.map(Airing::row).toList());
  }

  private Optional<String> advertiserOf(String id) {
    return advertisersById.computeIfAbsent(
        id,
        any ->
            history
                .advertiser(id)
                .filter(name -> !history.wasHandedOver(id))
                .map(Records::lowerCase));
  }

  private static String lowerCase(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
