package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the order lines of one channel against what aired on it. */
final class ChannelReconciler {
  /** An ad booked for the top of the hour may be measured a few milliseconds before it. */
  static final Duration EARLY = Duration.ofSeconds(1);

  /**
   * A slot, and the units of it that have a verdict so far.
   *
   * @param own the airings that may be of its ads, as indexes in order of time
   * @param related those of its advertisers
   */
  @SuppressWarnings("ArrayRecordComponent") // Accounts are never compared.
  private record Account(
      int line, Doubts.Units units, Predicate<Airing> isOwnAd, int[] own, int[] related) {
    OrderLine bought() {
      return units.slot().line();
    }

    int open() {
      return units.slot().count() - units.findings().size();
    }
  }

  private final String channel;
  private final ReportSettings settings;
  private final Records records;
  private final List<Airing> airings;
  private final List<Airing> rejected;
  private final long[] startMillis;
  private final BitSet given = new BitSet();
  private final List<Account> accounts = new ArrayList<>();

  private ChannelReconciler(
      String channel, ReportSettings settings, Records records, List<Airing> all) {
    this.channel = channel;
    this.settings = settings;
    this.records = records;
    airings = all.stream().filter(airing -> !airing.stored().isRejected()).toList();
    rejected = all.stream().filter(airing -> airing.stored().isRejected()).toList();
    startMillis = airings.stream().mapToLong(airing -> airing.start().toEpochMilli()).toArray();
  }

  /** The findings for each of a channel's lines, in the order given. */
  static List<List<Finding>> judge(
      String channel,
      List<Rivals.Claim> claims,
      ReportSettings settings,
      Records records,
      Instant now) {
    List<OrderLine> lines = claims.stream().map(Rivals.Claim::line).toList();
    Periods days =
        Periods.union(
            claims.stream().flatMap(claim -> claim.slots().stream()).map(OrderLine.Slot::span));
    if (days.isEmpty()) {
      return Collections.nCopies(claims.size(), List.of());
    }
    Periods.Period reach = days.widened(Duration.ofDays(1), Duration.ofDays(1)).extent();
    ChannelReconciler reconciler =
        new ChannelReconciler(
            channel,
            settings,
            records,
            records.airings(channel, reach, Records.purchases(lines).toList(), false));
    reconciler.open(claims);
    reconciler.assignAll();
    List<List<Finding>> byLine =
        Stream.<List<Finding>>generate(ArrayList::new).limit(lines.size()).toList();
    for (Account account : reconciler.accounts) {
      Finding missed =
          new Finding(
              account.units.slot(),
              channel,
              Verdict.MISSED,
              null,
              Finding.Standing.OWED,
              account.open() > 0 && reconciler.lostAnAiring(account)
                  ? "its airings count for another line or sheet"
                  : null);
      account.units.findings().addAll(Collections.nCopies(account.open(), missed));
    }
    new Doubts(channel, records, settings, reach, now)
        .apply(reconciler.accounts.stream().map(Account::units).toList());
    reconciler.accounts.forEach(reconciler::citeRejections);
    reconciler.accounts.forEach(
        account -> byLine.get(account.line).addAll(account.units.findings()));
    return byLine;
  }

  private void open(List<Rivals.Claim> claims) {
    Map<String, BitSet> byAd = new HashMap<>();
    Map<String, BitSet> byAdvertiser = new HashMap<>();
    for (int index = 0; index < airings.size(); index++) {
      for (Airing reading : airings.get(index).readings().toList()) {
        byAd.computeIfAbsent(reading.templateId(), any -> new BitSet()).set(index);
        if (reading.advertiser() != null && !reading.stored().isMusic()) {
          byAdvertiser.computeIfAbsent(reading.advertiser(), any -> new BitSet()).set(index);
        }
      }
    }
    for (int index = 0; index < claims.size(); index++) {
      OrderLine line = claims.get(index).line();
      Records.Purchase bought = Records.Purchase.of(line);
      Predicate<Airing> isOwnAd = records.ownAdsOf(line);
      int[] related = union(records.advertisersOf(bought), byAdvertiser);
      int[] own =
          IntStream.of(line.creatives().isEmpty() ? related : union(records.idsOf(bought), byAd))
              .filter(at -> airings.get(at).readings().anyMatch(isOwnAd))
              .toArray();
      for (OrderLine.Slot slot : claims.get(index).slots()) {
        Doubts.Units units =
            new Doubts.Units(slot, Reconciliation.startsOf(slot, settings), new ArrayList<>());
        accounts.add(new Account(index, units, isOwnAd, own, related));
      }
    }
  }

  /**
   * Each pass may use only what the passes before it left, so the best reading of an airing wins.
   */
  private void assignAll() {
    BiPredicate<Account, Airing> inWindow =
        (account, airing) -> account.units.starts().contains(airing.start());
    BiPredicate<Account, Airing> hasLength =
        (account, airing) -> Records.hasLength(account.bought(), airing.templateSeconds());
    BiPredicate<Account, Airing> asBought =
        inWindow
            .and(hasLength)
            .and(
                (account, airing) ->
                    airing.missingSeconds() * 1000 <= settings.shortTolerance().toMillis());
    BiPredicate<Account, Airing> isNoLonger =
        hasLength.or(
            (account, airing) ->
                !account.bought().creatives().isEmpty()
                    && airing.templateSeconds()
                        < Objects.requireNonNull(account.bought().length()).toSeconds());
    BiPredicate<Account, Airing> delivers =
        asBought.and((account, reading) -> account.isOwnAd.test(reading));
    BiPredicate<Account, Airing> deliversAsAnyAd =
        (account, airing) -> airing.readings().allMatch(reading -> delivers.test(account, reading));
    assign(Verdict.AIRED, Account::own, deliversAsAnyAd);
    assign(Verdict.TOO_CLOSE, Account::own, deliversAsAnyAd);
    doubtAmbiguous(delivers);
    assign(Verdict.SHORT, Account::own, inWindow.and(isNoLonger));
    assign(Verdict.WRONG_CREATIVE, Account::own, inWindow);
    assign(Verdict.WRONG_CREATIVE, Account::related, inWindow);
    assign(
        Verdict.OUTSIDE_WINDOW,
        Account::own,
        (account, airing) ->
            account.units.slot().span().contains(airing.start())
                && (!account.bought().creatives().isEmpty() || hasLength.test(account, airing)));
  }

  private void assign(
      Verdict verdict, Function<Account, int[]> candidates, BiPredicate<Account, Airing> fits) {
    List<Account> open = accounts.stream().filter(account -> account.open() > 0).toList();
    List<Assignment.Demand> demands = new ArrayList<>();
    for (Account account : open) {
      Periods.Period span = account.units.slot().span().extent();
      long untilMillis = span.to().plus(settings.lateTolerance()).toEpochMilli();
      int[] indexes = candidates.apply(account);
      List<Integer> eligible = new ArrayList<>();
      for (int at = firstFrom(indexes, span.from().minus(EARLY).toEpochMilli());
          at < indexes.length && startMillis[indexes[at]] < untilMillis;
          at++) {
        if (!given.get(indexes[at]) && fits.test(account, airings.get(indexes[at]))) {
          eligible.add(indexes[at]);
        }
      }
      demands.add(
          new Assignment.Demand(
              account.line,
              account.open(),
              verdict == Verdict.AIRED ? account.bought().separation().toMillis() : 0,
              eligible));
    }
    Assignment.solve(demands, startMillis)
        .forEach(
            (index, demand) -> {
              Account account = open.get(demand);
              Airing airing = airings.get(index);
              given.set(index);
              account
                  .units
                  .findings()
                  .add(
                      new Finding(
                          account.units.slot(),
                          channel,
                          verdict,
                          airing,
                          verdict == Verdict.AIRED
                              ? Finding.Standing.DELIVERED
                              : Finding.Standing.OWED,
                          lengthRemark(account.bought(), airing)));
            });
  }

  /**
   * An airing that may be any of several ads puts one unit of each in doubt, since none is surely
   * missed.
   */
  private void doubtAmbiguous(BiPredicate<Account, Airing> delivers) {
    for (int index = 0; index < airings.size(); index++) {
      Airing airing = airings.get(index);
      if (airing.others().isEmpty() || given.get(index)) {
        continue;
      }
      String reason = "it sounds the same as another ad; say in Review which one aired";
      Set<Doubts.Units> doubted = Collections.newSetFromMap(new IdentityHashMap<>());
      for (Airing reading : airing.readings().toList()) {
        Account account =
            accounts.stream()
                .filter(
                    one ->
                        one.open() > 0
                            && !doubted.contains(one.units)
                            && delivers.test(one, reading))
                .findFirst()
                .orElse(null);
        if (account != null) {
          given.set(index);
          doubted.add(account.units);
          account
              .units
              .findings()
              .add(
                  new Finding(
                      account.units.slot(),
                      channel,
                      Verdict.UNVERIFIABLE,
                      airing,
                      Finding.Standing.IN_DOUBT,
                      reason));
        }
      }
    }
  }

  /** Tells each unit that has no airing of one in its window that a person has rejected. */
  private void citeRejections(Account account) {
    Iterator<Airing> own =
        rejected.stream()
            .filter(airing -> account.units.starts().contains(airing.start()))
            .filter(account.isOwnAd)
            .iterator();
    account
        .units
        .findings()
        .replaceAll(
            finding ->
                finding.airing() == null && own.hasNext() ? finding.citing(own.next()) : finding);
  }

  /** Whether one of its own ads aired in its window, and went to other units. */
  private boolean lostAnAiring(Account account) {
    Periods starts = account.units.starts();
    return !starts.isEmpty()
        && Arrays.stream(
                account.own,
                firstFrom(account.own, starts.extent().from().toEpochMilli()),
                account.own.length)
            .takeWhile(at -> startMillis[at] < starts.extent().to().toEpochMilli())
            .filter(given::get)
            .mapToObj(airings::get)
            .anyMatch(
                airing ->
                    starts.contains(airing.start())
                        && account.units.findings().stream()
                            .noneMatch(finding -> airing.equals(finding.airing())));
  }

  private static @Nullable String lengthRemark(OrderLine line, Airing airing) {
    return line.length() == null || Records.hasLength(line, airing.templateSeconds())
        ? null
        : line.length().toSeconds()
            + " s were ordered, and the ad lasts "
            + Math.round(airing.templateSeconds())
            + " s";
  }

  /** The first of some airings that starts at or after a moment. */
  private int firstFrom(int[] indexes, long millis) {
    int low = 0;
    int high = indexes.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (startMillis[indexes[middle]] < millis) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static int[] union(Collection<String> keys, Map<String, BitSet> airingsByKey) {
    BitSet all = new BitSet();
    keys.forEach(key -> all.or(airingsByKey.getOrDefault(key, new BitSet())));
    return all.stream().toArray();
  }
}
