package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.archive.Archive;
import io.spotwatch.base.time.Periods;
import io.spotwatch.monitor.ChannelBoard;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Channels: how they are now, and what a day was like.
 *
 * @param archive null when none is kept
 */
public record ChannelRoutes(Holdings holdings, @Nullable Archive archive) implements Routes {
  private static final Duration LONGEST_TIMELINE = Duration.ofDays(8);

  record Mark(
      String id,
      String templateId,
      @Nullable Instant start,
      @Nullable Instant end,
      boolean complete) {}

  record TimelineView(
      String channel,
      Instant from,
      Instant to,
      List<Periods.Period> notHeard,
      List<Periods.Period> archived,
      List<Mark> airings) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/channels",
                "listChannels",
                "Every channel, of this host or known from others and from recordings.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .lists(
                ChannelBoard.Entry.class,
                request ->
                    Page.of(request, holdings.viewFor(request).channels(), ChannelBoard.Entry::id)),
        Route.get(
                "/channels/{id}/timeline",
                "getTimeline",
                "A channel's airings, the times not heard, and the times archived, over at most 8 days.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FROM, Parameter.TO, Parameter.ZONE)
            .answers(TimelineView.class, this::timeline));
  }

  private TimelineView timeline(Context request) {
    View view = holdings.viewFor(request);
    String channel = request.pathParam("id");
    Periods.Period period =
        Parameter.period(
            Parameter.FROM.in(request),
            Parameter.TO.in(request),
            LONGEST_TIMELINE,
            Parameter.settings(request, view.settings()));
    Periods heard =
        Periods.of(
            view.coverage().heard(channel, period.from(), period.to()).stream()
                .map(span -> new Periods.Period(span.from(), span.to())));
    return new TimelineView(
        channel,
        period.from(),
        period.to(),
        Periods.between(period.from(), period.to())
            .minus(heard)
            .lasting(Duration.ofMillis(800))
            .parts(),
        archive == null ? List.of() : archive.held(channel, period.from(), period.to()).parts(),
        view.airings().overlapping(channel, period.from(), period.to()).stream()
            .map(
                found ->
                    new Mark(
                        found.id(),
                        found.templateId(),
                        found.start(),
                        found.end(),
                        found.complete()))
            .toList());
  }
}
