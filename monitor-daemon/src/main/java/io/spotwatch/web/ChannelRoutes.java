package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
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
  public void addTo(RoutesConfig routes) {
    routes.get(
        "/api/v1/channels",
        request ->
            Http.json(
                request,
                Http.page(
                    request,
                    holdings.viewFor(request).channels(),
                    ChannelBoard.Entry::id,
                    channel -> channel)),
        Audience.CLIENTS);
    routes.get("/api/v1/channels/{id}/timeline", this::timeline, Audience.CLIENTS);
  }

  private void timeline(Context request) {
    View view = holdings.viewFor(request);
    String channel = request.pathParam("id");
    Periods.Period period =
        Http.period(request, request::queryParam, LONGEST_TIMELINE, view.settings());

    Periods heard =
        Periods.of(
            view.coverage().heard(channel, period.from(), period.to()).stream()
                .map(span -> new Periods.Period(span.from(), span.to())));

    Http.json(
        request,
        new TimelineView(
            channel,
            period.from(),
            period.to(),
            Periods.between(period.from(), period.to())
                .minus(heard)
                .lasting(Duration.ofMillis(800))
                .parts(),
            archive == null ? List.of() : archive.held(channel, period.from(), period.to()).parts(),
            view.detections().overlapping(channel, period.from(), period.to()).stream()
                .map(
                    found ->
                        new Mark(
                            found.id(),
                            found.templateId(),
                            found.start(),
                            found.end(),
                            found.complete()))
                .toList()));
  }
}
