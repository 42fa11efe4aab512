package io.spotwatch.reconcile;

import io.spotwatch.event.CoverageInterval;
import io.spotwatch.order.OrderLine;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.TemplateHistory;
import io.spotwatch.time.Periods;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the order lines of one channel against what aired on it. */
final class ChannelReconciler {
  /** An ad booked for the top of the hour may be measured a few milliseconds before it. */
  private static final Duration EARLY = Duration.ofSeconds(1);

  /** An unsearched stretch shorter than the shortest template cannot hide an airing. */
  private static final Duration NEGLIGIBLE = Duration.ofMillis(800);

  /** A slot, and the units of it that have a verdict so far. */
  private record Account(
      int line,
      OrderLine.Slot slot,
      Periods starts,
      Set<String> advertisers,
      @Nullable String doubt,
      List<Finding> findings) {
    int open() {
      return slot.line().count() - findings.size();
    }

    boolean isItsCreative(Finding.Airing airing) {
      return slot.line().creatives().stream()
          .anyMatch(id -> id.equals(airing.templateId()) || airing.alternatives().contains(id));
    }
  }

  private final String channel;
  private final ReportSettings settings;
  private final TemplateHistory history;
  private final List<CoverageInterval> heard;
  private final Periods listening;
  private final List<Finding.Airing> airings;
  private final long[] startMillis;
  private final BitSet given = new BitSet();
  private final List<Account> accounts = new ArrayList<>();
  private final Map<String, Periods> searched = new HashMap<>();

  /** {@code airings} are in order of time. */
  ChannelReconciler(
      String channel,
      ReportSettings settings,
      TemplateHistory history,
      List<CoverageInterval> heard,
      List<Finding.Airing> airings) {
    this.channel = channel;
    this.settings = settings;
    this.history = history;
    this.heard = heard;
    this.airings = airings;
    listening = Periods.of(heard.stream().map(span -> new Periods.Period(span.from(), span.to())));
    startMillis = airings.stream().mapToLong(airing -> airing.start().toEpochMilli()).toArray();
  }

  /** The findings for each line, in the order given. */
  List<List<Finding>> judge(List<OrderLine> lines) {
    for (int index = 0; index < lines.size(); index++) {
      OrderLine line = lines.get(index);
      Set<String> advertisers =
          line.creatives().stream()
              .flatMap(id -> history.advertiser(id).stream())
              .map(name -> name.toLowerCase(Locale.ROOT))
              .collect(Collectors.toSet());
      for (OrderLine.Slot slot : line.slots(settings)) {
        accounts.add(
            new Account(
                index,
                slot,
                slot.window().widened(EARLY, settings.lateTolerance()),
                advertisers,
                doubt(slot),
                new ArrayList<>()));
      }
    }
    BiPredicate<Account, Finding.Airing> inWindow =
        (account, airing) -> account.starts.contains(airing.start());
    BiPredicate<Account, Finding.Airing> asBought =
        inWindow
            .and(Account::isItsCreative)
            .and(
                (account, airing) ->
                    airing.missingSeconds() * 1000 <= settings.shortTolerance().toMillis());
    // Each pass may use only what the passes before it left, so the best reading of an airing wins.
    assign(Verdict.AIRED, asBought);
    assign(Verdict.TOO_CLOSE, asBought);
    assign(Verdict.SHORT, inWindow.and(Account::isItsCreative));
    assign(
        Verdict.WRONG_CREATIVE,
        inWindow.and(
            (account, airing) ->
                airing.advertiser() != null
                    && account.advertisers.contains(airing.advertiser().toLowerCase(Locale.ROOT))));
    assign(
        Verdict.OUTSIDE_WINDOW,
        (account, airing) ->
            account.isItsCreative(airing) && account.slot.span().contains(airing.start()));

    List<List<Finding>> byLine =
        Stream.<List<Finding>>generate(ArrayList::new).limit(lines.size()).toList();
    for (Account account : accounts) {
      String doubt = account.doubt != null ? account.doubt : repeatDoubt(account);
      Finding unmet =
          new Finding(
              account.slot,
              channel,
              doubt == null ? Verdict.MISSED : Verdict.UNVERIFIABLE,
              null,
              doubt);
      byLine.get(account.line).addAll(account.findings);
      byLine.get(account.line).addAll(Collections.nCopies(account.open(), unmet));
    }
    return byLine;
  }

  /** The airings that {@link #judge} gave to no unit. */
  Stream<Finding.Airing> leftOver() {
    return IntStream.range(0, airings.size())
        .filter(index -> !given.get(index))
        .mapToObj(airings::get);
  }

  private void assign(Verdict verdict, BiPredicate<Account, Finding.Airing> fits) {
    List<Account> open = accounts.stream().filter(account -> account.open() > 0).toList();
    List<Assignment.Demand> demands = new ArrayList<>();
    for (Account account : open) {
      Periods.Period reach = account.slot.span().widened(EARLY, settings.lateTolerance()).extent();
      List<Integer> eligible =
          IntStream.range(firstFrom(reach.from()), firstFrom(reach.to()))
              .filter(index -> !given.get(index) && fits.test(account, airings.get(index)))
              .boxed()
              .toList();
      demands.add(
          new Assignment.Demand(
              account.line,
              account.open(),
              verdict == Verdict.AIRED ? account.slot.line().separation().toMillis() : 0,
              eligible));
    }
    Assignment.solve(demands, startMillis)
        .forEach(
            (airing, demand) -> {
              Account account = open.get(demand);
              given.set(airing);
              account.findings.add(
                  new Finding(
                      account.slot,
                      channel,
                      verdict,
                      airings.get(airing),
                      verdict == Verdict.AIRED ? null : account.doubt));
            });
  }

  private static @Nullable String repeatDoubt(Account account) {
    return account.findings.stream()
            .anyMatch(finding -> finding.airing() != null && finding.airing().mayHideRepeat())
        ? "two hosts' detections of this short ad were counted as one, and may be two in a row"
        : null;
  }

  private int firstFrom(Instant time) {
    int found = Arrays.binarySearch(startMillis, time.toEpochMilli());
    return found >= 0 ? found : -found - 1;
  }

  private @Nullable String doubt(OrderLine.Slot slot) {
    // On the night that the clocks go forward, a window may hold no moment at all.
    Periods window = slot.window().isEmpty() ? slot.span() : slot.window();
    Periods deaf = window.minus(listening).lasting(NEGLIGIBLE);
    Periods unsearched =
        Periods.union(
                slot.line().creatives().stream()
                    .map(
                        id ->
                            window.minus(
                                searched.computeIfAbsent(
                                    id, unused -> history.searchedFor(id, channel, heard)))))
            .lasting(NEGLIGIBLE);
    if (unsearched.isEmpty()) {
      return null;
    }
    if (deaf.isEmpty()) {
      List<String> unknown =
          slot.line().creatives().stream().filter(id -> !history.ids().contains(id)).toList();
      return unknown.isEmpty()
          ? "the ad was not loaded or not active for all of the window"
          : String.join(", ", unknown) + " was never in the library";
    }
    if (deaf.extent().from().isAfter(Instant.now().minusSeconds(60))) {
      return "the window is not over yet";
    }
    long seconds = deaf.parts().stream().mapToLong(part -> part.length().toSeconds()).sum();
    return deaf.equals(window)
        ? "the channel was not being heard"
        : "the channel was not being heard for "
            + (seconds < 120 ? Math.max(1, seconds) + " s" : seconds / 60 + " min")
            + " of the window";
  }
}
