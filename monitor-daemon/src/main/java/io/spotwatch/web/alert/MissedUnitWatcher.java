package io.spotwatch.web.alert;

import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Verdict;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ledger.OrderSheets;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Judges the console's order sheets in turn, and raises an alert for units that have come to be
 * owed.
 */
public final class MissedUnitWatcher implements Worker {
  private static final String PREFIX = Alert.Event.UNIT_MISSED + " ";
  private static final Duration LEAST_REST = Duration.ofSeconds(5);

  /** Judging takes no more than this share of a core, as one in so many. */
  private static final int CPU_SHARE = 50;

  /** Judges a sheet as of now. */
  @FunctionalInterface
  public interface Judge {
    Reconciliation judge(OrderSheets.Kept order);
  }

  private final AlertBook book;
  private final OrderSheets sheets;
  private final Judge judge;
  private final ZoneId zone;
  private final Clock clock;

  /** A new or revised sheet has none, and so is judged at once. */
  private final Map<OrderSheets.Upload, Deadline> nextLooks = new HashMap<>();

  public MissedUnitWatcher(
      AlertBook book, OrderSheets sheets, Judge judge, ZoneId zone, Clock clock) {
    this.book = book;
    this.sheets = sheets;
    this.judge = judge;
    this.zone = zone;
    this.clock = clock;
  }

  @Override
  public Duration step() {
    List<OrderSheets.Kept> all = sheets.all();
    nextLooks
        .keySet()
        .retainAll(all.stream().map(OrderSheets.Kept::upload).collect(Collectors.toSet()));
    book.forgetSheetsBut(all.stream().map(kept -> kept.upload().id()).collect(Collectors.toSet()));
    OrderSheets.Kept order =
        all.stream()
            .filter(
                one ->
                    Optional.ofNullable(nextLooks.get(one.upload()))
                        .map(Deadline::hasPassed)
                        .orElse(true))
            .min(Comparator.comparing(one -> nextLooks.containsKey(one.upload())))
            .orElse(null);
    if (order == null) {
      return Duration.ofSeconds(1);
    }
    OrderSheets.Upload sheet = order.upload();
    boolean isFirstLook = !nextLooks.containsKey(sheet);
    long beganNanos = clock.steadyNanos();
    // Should it throw, the other sheets still get their turns.
    nextLooks.put(sheet, clock.deadlineIn(Duration.ofMinutes(1)));
    Reconciliation judged = judge.judge(order);
    List<Reconciliation.Shortfall> owed = judged.shortfalls();
    Duration took = Duration.ofNanos(clock.steadyNanos() - beganNanos);
    Duration rest =
        Collections.max(List.of(LEAST_REST, took.multipliedBy((long) CPU_SHARE * all.size())));
    Instant now = clock.now();
    for (Destination destination : book.destinations()) {
      Duration after = book.after(destination, Alert.Event.UNIT_MISSED).orElse(null);
      if (after != null) {
        raise(
            destination,
            sheet,
            owed.stream().filter(units -> !units.windowEnd().plus(after).isAfter(now)).toList(),
            now);
        Duration untilDue =
            judged
                .nextWindowEnd(now.minus(after))
                .map(end -> Duration.between(now, end.plus(after)).plus(LEAST_REST))
                .orElse(rest);
        rest = Collections.min(List.of(rest, untilDue));
      }
    }
    nextLooks.put(sheet, clock.deadlineIn(rest));
    return isFirstLook ? AGAIN : took;
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(10));
  }

  /**
   * Units have no names, so those of a line and day are news when there are more of them than were
   * told.
   */
  private void raise(
      Destination destination,
      OrderSheets.Upload sheet,
      List<Reconciliation.Shortfall> owed,
      Instant now) {
    String prefix = PREFIX + sheet.id() + " ";
    ToldUnits told = book.toldUnits(destination, sheet.id());
    Map<String, Integer> totals = new HashMap<>();
    List<Alert.Item> news = new ArrayList<>();
    owed.stream()
        .collect(
            Collectors.groupingBy(
                units ->
                    prefix
                        + String.join(
                            " ",
                            units.line().key(),
                            units.line().channel(),
                            units.day().toString()),
                LinkedHashMap::new,
                Collectors.toList()))
        .forEach(
            (key, alike) -> {
              ToIntFunction<Verdict> toldOf = verdict -> told.of(key + " " + verdict);
              int untold =
                  alike.stream().mapToInt(Reconciliation.Shortfall::units).sum()
                      - Stream.of(Verdict.values()).mapToInt(toldOf).sum();
              for (Reconciliation.Shortfall units : alike) {
                int before = toldOf.applyAsInt(units.verdict());
                int more = Math.min(untold, units.units() - before);
                if (more > 0) {
                  news.add(item(sheet, units, more));
                  totals.put(key + " " + units.verdict(), before + more);
                  untold -= more;
                }
              }
            });
    if (!news.isEmpty()) {
      book.queue(
          destination,
          Alert.of(Alert.Event.UNIT_MISSED, false, news, now, zone),
          sheet.id(),
          told.with(totals));
    }
  }

  private static Alert.Item item(
      OrderSheets.Upload sheet, Reconciliation.Shortfall owed, int units) {
    return new Alert.Item(
        owed.line().channel(),
        owed.windowEnd(),
        null,
        new Alert.Missed(
            sheet.id(),
            sheet.name(),
            owed.line().line(),
            owed.line().bought(),
            owed.day().toString(),
            owed.verdict().toString(),
            units));
  }
}
