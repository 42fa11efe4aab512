package io.spotwatch.audit.report.asrun;

import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.CoverageLog;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How much of a report's period each channel was heard for. */
record HeardTime(List<Share> channels) {
  record Share(String channel, double periodSeconds, double heardSeconds) {}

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
        shares.add(new Share(channel, seconds(Periods.between(from, to)), seconds(heard)));
      }
    }
    return new HeardTime(shares);
  }

  /** Of one channel, or with null, of all. */
  @Nullable Double percentOf(@Nullable String channel) {
    List<Share> some =
        channels.stream()
            .filter(share -> channel == null || share.channel.equals(channel))
            .toList();
    return percent(
        some.stream().mapToDouble(Share::heardSeconds).sum(),
        some.stream().mapToDouble(Share::periodSeconds).sum());
  }

  void write(Document document) throws IOException {
    new Columns<Share>()
        .add("channel", Share::channel)
        .add("periodSeconds", Share::periodSeconds)
        .add("heardSeconds", Share::heardSeconds)
        .add("heardPercent", share -> percent(share.heardSeconds, share.periodSeconds))
        .write(document, "heard", "Time heard", channels);
  }

  static @Nullable Double percent(double part, double whole) {
    return whole > 0 ? Math.round(10_000 * part / whole) / 100.0 : null;
  }

  private static double seconds(Periods times) {
    return times.parts().stream().mapToLong(part -> part.length().toMillis()).sum() / 1000.0;
  }
}
