package io.spotwatch.audit.log;

import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.reconcile.Assignment;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.base.concurrent.Allowance;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives the spots that were billed to the units that were bought, on the logs' stations. */
final class BilledUnits {
  private static final Pattern NET = Pattern.compile("(?i)\\bnet");

  /** A line, or with none, all that was billed and not bought. */
  record Account(@Nullable OrderLine line, List<Claim> billed, long bought, long aired) {}

  final Reconciliation order;

  /** False if one has net rates and the other may have gross ones. */
  final boolean isPricedAlike;

  final List<Account> accounts = new ArrayList<>();
  private final IdentityHashMap<Claim, OrderLine> lines = new IdentityHashMap<>();
  private final Audit audit;
  private final Set<String> buyers;
  private final Memo<Records.Purchase, Boolean> ofBuyers = new Memo<>();

  BilledUnits(Audit audit, Reconciliation order) {
    this.audit = audit;
    this.order = order;
    buyers =
        audit.records.advertiserNames(
            order.order().lines().stream().map(Records.Purchase::of).collect(Collectors.toSet()));
    isPricedAlike =
        audit.entries.stream()
            .allMatch(entry -> isNet(entry.log().reading()) == isNet(order.order().reading()));
    Map<String, List<Claim>> byChannel =
        audit.claims.stream()
            .sorted(Comparator.comparing(BilledUnits::start))
            .collect(Collectors.groupingBy(claim -> claim.channel));
    List<OrderLine> own =
        order.order().lines().stream()
            .filter(line -> byChannel.containsKey(line.channel()))
            .toList();
    own.stream()
        .collect(Collectors.groupingBy(OrderLine::channel))
        .forEach(
            (channel, bought) -> assign(bought, Objects.requireNonNull(byChannel.get(channel))));
    IdentityHashMap<OrderLine, List<Claim>> billed = new IdentityHashMap<>();
    lines.forEach(
        (claim, line) -> billed.computeIfAbsent(line, any -> new ArrayList<>()).add(claim));
    for (OrderLine line : own) {
      Reconciliation.Tally tally = order.tally(List.of(line));
      accounts.add(
          new Account(
              line, billed.getOrDefault(line, List.of()), tally.bought(), tally.delivered()));
    }
    List<Claim> unbought = audit.claims.stream().filter(this::isUnordered).toList();
    if (!unbought.isEmpty()) {
      accounts.add(
          new Account(
              null,
              unbought,
              0,
              unbought.stream().filter(claim -> claim.verdict == SpotVerdict.CONFIRMED).count()));
    }
  }

  /** Null if no unit was bought for it. */
  @Nullable OrderLine lineOf(Claim claim) {
    return lines.get(claim);
  }

  /** Whether it lacks a unit, and is not of an advertiser that the order has nothing to do with. */
  boolean isUnordered(Claim claim) {
    return !lines.containsKey(claim)
        && ofBuyers.get(
            claim.purchase,
            bought -> mayBeSame(buyers, audit.records.advertiserNames(List.of(bought))));
  }

  private static boolean isNet(Reading reading) {
    return reading.columns().stream()
        .anyMatch(
            column ->
                Field.RATE.toString().equals(column.readAs())
                    && NET.matcher(column.header()).find());
  }

  /**
   * Spots that aired go first, so that one which is disputed anyway is the one left over. Each
   * tries a line at its own rate before any other.
   */
  private void assign(List<OrderLine> bought, List<Claim> claims) {
    List<OrderLine.Slot> slots =
        bought.stream().flatMap(line -> line.slots(audit.settings).stream()).toList();
    int[] open = slots.stream().mapToInt(OrderLine.Slot::count).toArray();
    long[] startMillis = claims.stream().mapToLong(claim -> start(claim).toEpochMilli()).toArray();
    Memo<List<Records.Purchase>, Boolean> fitting = new Memo<>();
    for (int pass = 0; pass < 4; pass++) {
      boolean isDisputed = pass >= 2;
      boolean isAtAnyRate = pass % 2 == 1;
      List<Assignment.Demand> demands = new ArrayList<>();
      for (OrderLine.Slot slot : slots) {
        Allowance.checkpoint();
        Records.Purchase purchase = Records.Purchase.of(slot.line());
        BigDecimal rate = slot.line().valueOf(1);
        List<Integer> eligible =
            Reconciliation.startsOf(slot, audit.settings).parts().stream()
                .flatMap(
                    part ->
                        IntStream.range(
                                ClockOffsets.firstFrom(startMillis, part.from().toEpochMilli()),
                                ClockOffsets.firstFrom(startMillis, part.to().toEpochMilli()))
                            .boxed())
                .filter(
                    at ->
                        claims.get(at).verdict.isDisputed() == isDisputed
                            && !lines.containsKey(claims.get(at))
                            && (isAtAnyRate
                                || isSame(rate, Audit.money(claims.get(at).spot.rate())))
                            && hasLength(slot.line(), claims.get(at).spot)
                            && fitting.get(
                                List.of(purchase, claims.get(at).purchase),
                                any -> buys(purchase, claims.get(at).purchase)))
                .toList();
        demands.add(new Assignment.Demand(0, open[demands.size()], 0, eligible));
      }
      Assignment.solve(demands, startMillis)
          .forEach(
              (claim, slot) -> {
                lines.put(claims.get(claim), slots.get(slot).line());
                open[slot]--;
              });
    }
  }

  /** Where either names no ad, or no known advertiser, nothing shows that they differ. */
  private boolean buys(Records.Purchase line, Records.Purchase spot) {
    Records records = audit.records;
    if (!line.creatives().isEmpty() && !spot.creatives().isEmpty()) {
      return !Collections.disjoint(records.idsOf(line), records.idsOf(spot));
    }
    return mayBeSame(
        records.advertiserNames(List.of(line)), records.advertiserNames(List.of(spot)));
  }

  private static boolean mayBeSame(Set<String> advertisers, Set<String> others) {
    return advertisers.isEmpty() || others.isEmpty() || !Collections.disjoint(advertisers, others);
  }

  /** A playout log gives the length that was played, which is less for a spot that was cut. */
  private static boolean hasLength(OrderLine line, Spot spot) {
    return line.length() == null
        || spot.lengthSeconds() == null
        || spot.rate() == null
        || Records.isOfLength(line.length().toMillis() / 1000.0, spot.lengthSeconds());
  }

  private static Instant start(Claim claim) {
    return claim.airing == null ? Instant.ofEpochMilli(claim.expectedMillis) : claim.airing.start();
  }

  private static boolean isSame(@Nullable BigDecimal rate, @Nullable BigDecimal other) {
    return rate == null ? other == null : other != null && rate.compareTo(other) == 0;
  }
}
