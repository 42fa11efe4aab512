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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the order lines of one channel against what aired on it. */
final class ChannelReconciler {
  /** An ad booked for the top of the hour may be measured a few milliseconds before it. */
  private static final Duration EARLY = Duration.ofSeconds(1);

  /**
   * A slot, and the units of it that have a verdict so far.
   *
   * @param own the airings of its ads, as indexes in order of time
   * @param related those of its advertisers
   */
  @SuppressWarnings("ArrayRecordComponent") // Accounts are never compared.
  private record Account(int line, Doubts.Units units, int[] own, int[] related) {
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
  private final long[] startMillis;
  private final BitSet given = new BitSet();
  private final List<Account> accounts = new ArrayList<>();

  private ChannelReconciler(
      String channel, ReportSettings settings, Records records, List<Airing> airings) {
    this.channel = channel;
    this.settings = settings;
    this.records = records;
    this.airings = airings;
    startMillis = airings.stream().mapToLong(airing -> airing.start().toEpochMilli()).toArray();
  }

  /** The findings for each of a channel's lines, in the order given. */
  static List<List<Finding>> judge(
      List<OrderLine> lines, ReportSettings settings, Records records, Instant now) {
    String channel = lines.get(0).channel();
    Periods.Period reach =
        Reconciliation.daysOf(lines, settings)
            .widened(Duration.ofDays(1), Duration.ofDays(2))
            .extent();
    ChannelReconciler reconciler =
        new ChannelReconciler(
            channel, settings, records, records.airings(channel, reach, lines, false));
    reconciler.open(lines);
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
    reconciler.accounts.forEach(
        account -> byLine.get(account.line).addAll(account.units.findings()));
    return byLine;
  }

  private void open(List<OrderLine> lines) {
    Map<String, BitSet> byAd = new HashMap<>();
    Map<String, BitSet> byAdvertiser = new HashMap<>();
    for (int index = 0; index < airings.size(); index++) {
      Airing airing = airings.get(index);
      byAd.computeIfAbsent(airing.templateId(), any -> new BitSet()).set(index);
      for (String id : airing.alternatives()) {
        byAd.computeIfAbsent(id, any -> new BitSet()).set(index);
      }
      if (airing.advertiser() != null) {
        byAdvertiser.computeIfAbsent(airing.advertiser(), any -> new BitSet()).set(index);
      }
    }
    for (int index = 0; index < lines.size(); index++) {
      OrderLine line = lines.get(index);
      int[] related = union(records.advertisersOf(line), byAdvertiser);
      int[] own = line.creatives().isEmpty() ? related : union(line.creativeIds(), byAd);
      List<String> handedOver = records.handedOver(line);
      if (line.advertiser() != null && !handedOver.isEmpty()) {
        own =
            IntStream.of(own)
                .filter(
                    at ->
                        !handedOver.contains(airings.get(at).templateId())
                            || Arrays.binarySearch(related, at) >= 0)
                .toArray();
      }
      for (OrderLine.Slot slot : line.slots(settings)) {
        accounts.add(
            new Account(
                index,
                new Doubts.Units(
                    slot,
                    slot.window().widened(EARLY, settings.lateTolerance()),
                    new ArrayList<>()),
                own,
                related));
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
    assign(Verdict.AIRED, Account::own, asBought);
    assign(Verdict.TOO_CLOSE, Account::own, asBought);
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
