package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.StoredNames;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.Scope;
import io.spotwatch.ledger.VerdictFacts;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.Ads;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a data folder has on record, as orders and logs need it. Used by one thread, for one report.
 */
public final class Records {
  /**
   * Spots are sold in lengths at least a sixth apart, and a master may be a little off its nominal
   * one.
   */
  private static final double LENGTH_TOLERANCE = 0.1;

  private static final double MIN_LENGTH_TOLERANCE_SECONDS = 1.5;

  /** What a line buys, which is enough to tell whose it is. */
  public record Purchase(@Nullable String advertiser, List<String> creatives) {
    public static Purchase of(OrderLine line) {
      return new Purchase(line.advertiser(), line.creativeIds());
    }
  }

  private final AiringLog log;
  private final CoverageLog coverage;
  private final Ads ads;
  private final StoredNames names;
  private final KnownNames knownNames;
  private final Map<String, List<Ad>> adsByAdvertiser;

  public Records(AiringLog log, CoverageLog coverage, ReportSettings settings) {
    this.log = log;
    this.coverage = coverage;
    ads = log.ads();
    names = StoredNames.of(log, coverage, settings);
    knownNames = new KnownNames(names.channels(), names.ads(), names.advertisers());
    adsByAdvertiser =
        ads.all().stream()
            .filter(ad -> !ad.isMusic() && ad.advertiser() != null)
            .collect(
                Collectors.groupingBy(ad -> lowerCase(Objects.requireNonNull(ad.advertiser()))));
  }

  public KnownNames knownNames() {
    return knownNames;
  }

  public Set<String> channels() {
    return names.channels();
  }

  public AiringLog log() {
    return log;
  }

  public CoverageLog coverage() {
    return coverage;
  }

  /** The ads that a sheet's id, former id or alias stands for. */
  public List<Ad> named(String name) {
    return ads.named(knownNames.ad(name));
  }

  /** The one advertiser of those, in lower case; empty if they have none, or several. */
  public Optional<String> advertiserOf(String name) {
    List<String> all = advertisersOfAds(name);
    return all.stream().findFirst().filter(any -> all.size() == 1);
  }

  /**
   * Whether a name has stood for the ads of several advertisers, and so does not tell whose an
   * order is.
   */
  boolean isShared(String name) {
    return advertisersOfAds(name).size() > 1;
  }

  /** The advertisers of a purchase's ads, or the one that it names, in lower case. */
  Set<String> advertisersOf(Purchase bought) {
    return Stream.concat(
            bought.creatives.stream().flatMap(name -> advertiserOf(name).stream()),
            Stream.ofNullable(bought.advertiser).map(Records::lowerCase))
        .collect(Collectors.toSet());
  }

  /** The ids under which the airings of a purchase's ads are stored. */
  public Set<String> idsOf(Purchase bought) {
    return bought.creatives.stream().flatMap(this::idsOf).collect(Collectors.toSet());
  }

  Stream<String> idsOf(String name) {
    return named(name).isEmpty() ? Stream.of(name) : named(name).stream().map(Ad::id);
  }

  /** The known advertisers of some purchases, as people write them. */
  public Set<String> advertiserNames(Collection<Purchase> purchases) {
    Set<String> own =
        purchases.stream()
            .flatMap(bought -> advertisersOf(bought).stream())
            .collect(Collectors.toSet());
    return names.advertisers().stream()
        .filter(name -> own.contains(lowerCase(name)))
        .collect(Collectors.toSet());
  }

  /** Whether all are certainly for advertisers of a scope, and name no ad of any other. */
  public boolean areWithin(List<Purchase> purchases, Scope scope) {
    return !purchases.isEmpty()
        && purchases.stream()
            .allMatch(
                bought ->
                    !advertisersOf(bought).isEmpty()
                        && advertisersOf(bought).stream().allMatch(scope::includes)
                        && (bought.advertiser != null
                            || bought.creatives.stream()
                                .allMatch(name -> advertiserOf(name).isPresent())));
  }

  static Stream<Purchase> purchases(List<OrderLine> lines) {
    return lines.stream().map(Purchase::of).distinct();
  }

  /** Tells the airings of a line's own ads. */
  public Predicate<Airing> ownAdsOf(OrderLine line) {
    Set<String> advertisers = advertisersOf(Purchase.of(line));
    Predicate<Airing> isTheirs =
        airing -> airing.advertiser() != null && advertisers.contains(airing.advertiser());
    if (line.creatives().isEmpty()) {
      return isTheirs.and(airing -> !airing.stored().isMusic());
    }
    Set<String> ids = idsOf(Purchase.of(line));
    Set<String> shared =
        line.creativeIds().stream()
            .filter(name -> line.advertiser() != null && isShared(name))
            .flatMap(this::idsOf)
            .collect(Collectors.toSet());
    return airing ->
        ids.contains(airing.templateId())
            && (!shared.contains(airing.templateId()) || isTheirs.test(airing));
  }

  /**
   * For each of a line's creatives that could deliver it, or for its advertiser, the ads that it
   * stands for.
   */
  List<List<Ad>> adsFor(OrderLine line) {
    Predicate<Ad> fits = ad -> seconds(ad).map(seconds -> hasLength(line, seconds)).orElse(true);
    if (line.creatives().isEmpty()) {
      List<Ad> any =
          adsByAdvertiser
              .getOrDefault(lowerCase(Objects.toString(line.advertiser(), "")), List.of())
              .stream()
              .filter(fits)
              .toList();
      return any.isEmpty() ? List.of() : List.of(any);
    }
    return line.creativeIds().stream()
        .map(this::named)
        .filter(some -> some.isEmpty() || some.stream().anyMatch(fits))
        .toList();
  }

  static boolean hasLength(OrderLine line, double seconds) {
    return line.length() == null || isOfLength(line.length().toMillis() / 1000.0, seconds);
  }

  public static boolean isOfLength(double nominalSeconds, double seconds) {
    return Math.abs(seconds - nominalSeconds)
        <= Math.max(MIN_LENGTH_TOLERANCE_SECONDS, LENGTH_TOLERANCE * nominalSeconds);
  }

  /** An advertiser's ads, by its name in lower case. */
  public List<Ad> adsOf(String advertiser) {
    return adsByAdvertiser.getOrDefault(advertiser, List.of());
  }

  /** An ad's present length. */
  public static Optional<Double> seconds(Ad ad) {
    return Optional.ofNullable(ad.latest().details().seconds());
  }

  /**
   * A channel's airings of some purchases' ads and advertisers, rejected ones too, oldest first.
   *
   * @param ofAnyAdvertiser whether to take all other ads too
   */
  public List<Airing> airings(
      String channel,
      Periods.Period period,
      Collection<Purchase> purchases,
      boolean ofAnyAdvertiser) {
    Set<String> ids =
        purchases.stream().flatMap(bought -> idsOf(bought).stream()).collect(Collectors.toSet());
    Set<String> spellings = advertiserNames(purchases);
    Set<String> advertisers =
        spellings.stream().map(Records::lowerCase).collect(Collectors.toSet());
    Predicate<Airing> isWanted =
        airing ->
            ids.contains(airing.templateId())
                || (!airing.stored().isMusic()
                    && (ofAnyAdvertiser || advertisers.contains(airing.advertiser())));
    return log
        .verdictFacts()
        .find(channel, period, ofAnyAdvertiser ? null : ids, spellings)
        .stream()
        .map(this::airing)
        .filter(airing -> airing.readings().anyMatch(isWanted))
        .toList();
  }

  private Airing airing(VerdictFacts.Entry entry) {
    List<Airing> others = new ArrayList<>(0);
    for (String id : entry.alternatives()) {
      double seconds = ads.ofTemplate(id).flatMap(Records::seconds).orElse(entry.templateSeconds());
      double missing = entry.missingSeconds() + seconds - entry.templateSeconds();
      others.add(
          new Airing(
              entry, id, advertiserOf(id).orElse(null), seconds, Math.max(0, missing), List.of()));
    }
    String advertiser = entry.advertiser();
    return new Airing(
        entry,
        entry.templateId(),
        advertiser == null ? null : lowerCase(advertiser),
        entry.templateSeconds(),
        entry.missingSeconds(),
        others);
  }

  private List<String> advertisersOfAds(String name) {
    return named(name).stream()
        .map(Ad::advertiser)
        .filter(Objects::nonNull)
        .map(Records::lowerCase)
        .distinct()
        .toList();
  }

  private static String lowerCase(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
