package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ad;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides which of a channel's undelivered units may have aired unseen. A stretch that was not
 * searched puts in doubt only as many units, of all lines together, as would fit into it.
 */
final class Doubts {
  /** An unsearched stretch shorter than the shortest template cannot hide an airing. */
  private static final Duration NEGLIGIBLE = Duration.ofMillis(800);

  /**
   * A part of an ad shorter than this is not reported, so an unseen ad may overhang a gap by as
   * much.
   */
  private static final Duration OVERHANG = Duration.ofMillis(2500);

  /**
   * The units of one slot, with a finding for each.
   *
   * @param starts when an airing may start and count
   */
  record Units(OrderLine.Slot slot, Periods starts, List<Finding> findings) {}

  /** A gap, and how many of one slot's units could have started in it. */
  private record Hideout(Periods.Period gap, long room, Duration adLength) {}

  private final String channel;
  private final Records records;
  private final ReportSettings settings;
  private final List<CoverageInterval> heard;
  private final Periods always;
  private final Periods deaf;
  private final Instant now;
  private final IdentityHashMap<Ad, Periods> searched = new IdentityHashMap<>();
  private final IdentityHashMap<OrderLine, Periods> unsearched = new IdentityHashMap<>();
  private final Map<Periods.Period, Duration> filled = new HashMap<>();

  Doubts(
      String channel,
      Records records,
      ReportSettings settings,
      Periods.Period period,
      Instant clock) {
    this.channel = channel;
    this.records = records;
    this.settings = settings;
    heard = records.coverage().heard(channel, period.from(), period.to());
    always = Periods.between(period.from(), period.to());
    deaf =
        always.minus(
            Periods.of(heard.stream().map(span -> new Periods.Period(span.from(), span.to()))));
    // What was heard is past, whatever this host's clock says.
    now = records.coverage().heardUntil(channel).filter(clock::isBefore).orElse(clock);
  }

  /** Changes the findings of the owed units that are in doubt or not yet due. */
  void apply(List<Units> slots) {
    List<Map.Entry<Units, List<Hideout>>> claims = new ArrayList<>();
    List<Units> owing =
        slots.stream().filter(units -> units.findings.stream().anyMatch(Doubts::isOwed)).toList();
    for (Units units : owing) {
      Optional<String> unknown = whatIsUnknown(units.slot.line());
      if (window(units.slot).extent().to().isAfter(now)) {
        mark(units, Long.MAX_VALUE, Finding.Standing.NOT_YET_DUE, "the window is not over yet");
      } else if (unknown.isPresent()) {
        mark(units, Long.MAX_VALUE, Finding.Standing.IN_DOUBT, unknown.get());
      } else {
        units.findings.replaceAll(
            finding ->
                wasCutByGap(finding)
                    ? finding.as(
                        Finding.Standing.IN_DOUBT,
                        "the channel was not being heard for the rest of the ad")
                    : finding);
        long repeats =
            units.findings.stream()
                .filter(finding -> finding.airing() != null && finding.airing().stored().mayBeTwo())
                .count();
        mark(
            units,
            repeats,
            Finding.Standing.IN_DOUBT,
            "two hosts' detections of this short ad were counted as one, and may be two in a row");
        claims.add(Map.entry(units, hideouts(units)));
      }
    }
    // A slot with little choice goes first, so that one with much does not take its only gap.
    claims.sort(
        Comparator.comparingLong(
            claim -> claim.getValue().stream().mapToLong(Hideout::room).sum()));
    claims.forEach(claim -> hide(claim.getKey(), claim.getValue()));
  }

  private void hide(Units units, List<Hideout> hideouts) {
    long owed = units.findings.stream().filter(Doubts::isOwed).count();
    long hidden = 0;
    for (Hideout hideout : hideouts) {
      Duration free =
          hideout
              .gap
              .length()
              .plus(overhang(hideout.adLength).multipliedBy(2))
              .minus(filled.getOrDefault(hideout.gap, Duration.ZERO));
      long taken =
          Math.max(
              0, Math.min(Math.min(owed - hidden, hideout.room), free.dividedBy(hideout.adLength)));
      filled.merge(hideout.gap, hideout.adLength.multipliedBy(taken), Duration::plus);
      hidden += taken;
    }
    if (hidden > 0) {
      mark(units, hidden, Finding.Standing.IN_DOUBT, reason(units.slot));
    }
  }

  /** The gaps in which a slot's ad could have run whole, the widest first. */
  private List<Hideout> hideouts(Units units) {
    OrderLine line = units.slot.line();
    Periods window = window(units.slot);
    List<Periods.Period> gaps =
        unsearched.computeIfAbsent(line, this::unsearchedFor).overlapping(window.extent());
    if (gaps.isEmpty()) {
      return List.of();
    }
    Duration ordered = Objects.requireNonNullElse(line.length(), NEGLIGIBLE);
    Duration length =
        records.adsFor(line).stream()
            .flatMap(
                some ->
                    some.isEmpty()
                        ? Stream.of(Optional.<Double>empty())
                        : some.stream().map(Records::seconds))
            .map(
                known ->
                    known
                        .map(seconds -> Duration.ofMillis(Math.max(1, Math.round(seconds * 1000))))
                        .orElse(ordered))
            .min(Comparator.naturalOrder())
            .orElse(ordered);
    Duration step = Collections.max(List.of(length, line.separation()));
    // An unseen airing too close to one that was seen would deliver nothing.
    Periods tooClose =
        Periods.of(
            units.findings.stream()
                .filter(
                    finding -> finding.verdict() == Verdict.AIRED && !line.separation().isZero())
                .map(finding -> Objects.requireNonNull(finding.airing()).start())
                .map(
                    start ->
                        new Periods.Period(
                            start.minus(line.separation()), start.plus(line.separation()))));
    List<Hideout> hideouts = new ArrayList<>();
    for (Periods.Period gap : gaps) {
      if (!window.within(Periods.between(gap.from(), gap.to())).lasting(NEGLIGIBLE).isEmpty()) {
        Periods starts =
            Periods.between(
                    gap.from().minus(overhang(length)),
                    gap.to().minus(length).plus(overhang(length)))
                .within(units.starts.isEmpty() ? window : units.starts)
                .minus(tooClose);
        hideouts.add(
            new Hideout(
                gap,
                starts.parts().stream().mapToLong(part -> part.length().dividedBy(step) + 1).sum(),
                length));
      }
    }
    hideouts.sort(Comparator.comparing((Hideout hideout) -> hideout.gap.length()).reversed());
    return hideouts;
  }

  /**
   * When one of a line's creatives was not searched for; for a line that takes any of an
   * advertiser's, when none was.
   */
  private Periods unsearchedFor(OrderLine line) {
    return Periods.union(
            records.adsFor(line).stream()
                .map(some -> always.minus(Periods.union(some.stream().map(this::searchedFor)))))
        .lasting(NEGLIGIBLE);
  }

  private Periods searchedFor(Ad ad) {
    return searched.computeIfAbsent(
        ad,
        any ->
            records
                .coverage()
                .searchedFor(ad, channel, settings.channelZones().get(channel), heard));
  }

  private Optional<String> whatIsUnknown(OrderLine line) {
    if (!records.channels().contains(channel)) {
      return Optional.of(Nearest.unknown("channel", channel, records.channels()));
    }
    if (!line.creatives().isEmpty() || !records.adsFor(line).isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        line.advertiser() == null
            ? "the line names neither an ad nor an advertiser"
            : "no ad of "
                + line.advertiser()
                + (line.length() == null ? "" : " that lasts " + line.length().toSeconds() + " s")
                + " was ever in the library");
  }

  /** Whether an airing is short only by what may have run while the channel was not heard. */
  private boolean wasCutByGap(Finding finding) {
    Airing airing = finding.airing();
    if (airing == null || finding.verdict() != Verdict.SHORT || finding.reason() != null) {
      return false;
    }
    long missingMillis = Math.round(airing.missingSeconds() * 1000);
    Periods reach =
        Periods.between(
            airing.start().minusMillis(missingMillis),
            airing.start().plusMillis(Math.round(airing.templateSeconds() * 1000)));
    long unheardMillis =
        reach.within(deaf).parts().stream().mapToLong(part -> part.length().toMillis()).sum();
    return unheardMillis > 0
        && missingMillis - unheardMillis <= settings.shortTolerance().plus(OVERHANG).toMillis();
  }

  private String reason(OrderLine.Slot slot) {
    Periods window = window(slot);
    Periods unheard = window.within(deaf).lasting(NEGLIGIBLE);
    List<String> unknown =
        slot.line().creativeIds().stream().filter(id -> records.named(id).isEmpty()).toList();
    if (unheard.equals(window)) {
      return "the channel was not being heard";
    }
    if (!unknown.isEmpty()) {
      return String.join(", ", unknown) + " was never in the library";
    }
    if (!window
        .within(Objects.requireNonNull(unsearched.get(slot.line())))
        .minus(deaf)
        .lasting(NEGLIGIBLE)
        .isEmpty()) {
      return "the ad was not loaded for all of the window";
    }
    long seconds = unheard.parts().stream().mapToLong(part -> part.length().toSeconds()).sum();
    return "the channel was not being heard for "
        + (seconds < 120 ? Math.max(1, seconds) + " s" : seconds / 60 + " min")
        + " of the window";
  }

  /** Marks up to {@code count} owed units, from the last, which are those with no airing at all. */
  private static void mark(Units units, long count, Finding.Standing standing, String reason) {
    long left = count;
    for (int index = units.findings.size() - 1; index >= 0 && left > 0; index--) {
      if (isOwed(units.findings.get(index))) {
        units.findings.set(index, units.findings.get(index).as(standing, reason));
        left--;
      }
    }
  }

  /** On the night that the clocks go forward, a window may hold no moment at all. */
  private static Periods window(OrderLine.Slot slot) {
    return slot.window().isEmpty() ? slot.span() : slot.window();
  }

  private static Duration overhang(Duration adLength) {
    return Collections.min(List.of(OVERHANG, adLength.dividedBy(4)));
  }

  private static boolean isOwed(Finding finding) {
    return finding.standing() == Finding.Standing.OWED;
  }
}
