package io.spotwatch.audit.report.asrun;

import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.CoverageLog;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** How much of a report's period each channel was heard for. */
record HeardTime(List<Share> channels) {
  record Share(String channel, ReportSettings local, Periods period, Periods heard) {
    double periodSeconds() {
      return seconds(period);
    }

    double heardSeconds() {
      return seconds(heard);
    }
  }

  private static final Instant FAR_FUTURE = Instant.parse("9999-01-01T00:00:00Z");

  /**
   * An end that is not stated is the channel's first or last time heard, and no period runs on past
   * now.
   */
  static HeardTime of(
      Collection<String> channels,
      ReportFilter filter,
      CoverageLog coverage,
      ReportSettings settings,
      Instant now) {
    List<Share> shares = new ArrayList<>();
    for (String channel : channels) {
      AiringFilter own = filter.on(channel, settings);
      Periods heard =
          Periods.of(
                  coverage
                      .heard(
                          channel,
                          Objects.requireNonNullElse(own.from(), Instant.EPOCH),
                          Objects.requireNonNullElse(own.to(), FAR_FUTURE))
                      .stream()
                      .map(span -> new Periods.Period(span.from(), span.to())))
              .within(Periods.between(own.from(), own.to()));
      Instant from = own.from() != null || heard.isEmpty() ? own.from() : heard.extent().from();
      Instant last = heard.isEmpty() ? Instant.EPOCH : heard.extent().to();
      Instant to =
          own.to() == null
              ? last
              : Collections.min(List.of(own.to(), Collections.max(List.of(now, last))));
      if (from != null && from.isBefore(to)) {
        shares.add(
            new Share(
                channel,
                settings.on(channel),
                Periods.between(from, to),
                heard.within(Periods.between(from, to))));
      }
    }
    return new HeardTime(shares);
  }

  /**
   * The percentage heard of each group's part of the period.
   *
   * @param groupOf for a channel, the group that a moment is in
   * @param edges the local times of day at which that can change
   */
  Map<String, Double> percentBy(
      BiFunction<Share, Instant, String> groupOf, Collection<LocalTime> edges) {
    NavigableSet<LocalTime> ordered = new TreeSet<>(edges);
    Map<String, Double> wanted = new HashMap<>();
    Map<String, Double> heard = new HashMap<>();
    for (Share share : channels) {
      Allowance.checkpoint();
      sum(share, share.period, groupOf, ordered, wanted);
      sum(share, share.heard, groupOf, ordered, heard);
    }
    wanted.replaceAll((group, seconds) -> percent(heard.getOrDefault(group, 0.0), seconds));
    return wanted;
  }

  private static void sum(
      Share share,
      Periods times,
      BiFunction<Share, Instant, String> groupOf,
      NavigableSet<LocalTime> edges,
      Map<String, Double> seconds) {
    for (Periods.Period part : times.parts()) {
      Instant from = part.from();
      while (from.isBefore(part.to())) {
        Instant to =
            edges.isEmpty()
                ? part.to()
                : Collections.min(List.of(part.to(), nextEdge(from, share.local.zone(), edges)));
        seconds.merge(
            groupOf.apply(share, from),
            Duration.between(from, to).toMillis() / 1000.0,
            Double::sum);
        from = to;
      }
    }
  }

  /** A change of the clocks is an edge too. */
  private static Instant nextEdge(Instant time, ZoneId zone, NavigableSet<LocalTime> edges) {
    OffsetDateTime local = time.atZone(zone).toOffsetDateTime();
    LocalTime later = edges.higher(local.toLocalTime());
    Instant edge =
        (later == null ? local.plusDays(1).with(edges.first()) : local.with(later)).toInstant();
    return Optional.ofNullable(zone.getRules().nextTransition(time))
        .map(ZoneOffsetTransition::getInstant)
        .filter(edge::isAfter)
        .orElse(edge);
  }

  void write(Document document) throws IOException {
    new Columns<Share>()
        .add("channel", Share::channel)
        .add("periodSeconds", Share::periodSeconds)
        .add("heardSeconds", Share::heardSeconds)
        .add("heardPercent", share -> percent(share.heardSeconds(), share.periodSeconds()))
        .write(document, "heard", "Time heard", channels);
  }

  static @Nullable Double percent(double part, double whole) {
    return whole > 0 ? Math.round(10_000 * part / whole) / 100.0 : null;
  }

  private static double seconds(Periods times) {
    return times.parts().stream().mapToLong(part -> part.length().toMillis()).sum() / 1000.0;
  }
}
