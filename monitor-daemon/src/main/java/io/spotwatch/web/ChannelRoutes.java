package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.spotwatch.archive.Archive;
import io.spotwatch.event.ChannelState;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import io.spotwatch.monitor.ChannelStatus;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Periods;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Channels: how they are now, and what a day was like.
 *
 * @param archive null when none is kept
 */
public record ChannelRoutes(
    Monitor monitor,
    DetectionLog detections,
    CoverageLog coverage,
    @Nullable Archive archive,
    ReportSettings report,
    Clock clock)
    implements Routes {
  private static final Duration LONGEST_TIMELINE = Duration.ofDays(8);

  /** Another host says every few seconds what it has heard; after this, its channel is not live. */
  private static final Duration STALE = Duration.ofMinutes(20);

  /** A channel of this host, or with {@code local} false, the last that is known of some other. */
  record ChannelView(
      String id,
      boolean local,
      @Nullable ChannelState state,
      @Nullable String reason,
      @Nullable Instant since,
      @Nullable Double levelDbfs,
      @Nullable Double lagSeconds,
      @Nullable Signal airing) {}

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
                request, Http.page(request, channels(), ChannelView::id, channel -> channel)));
    routes.get("/api/v1/channels/{id}/timeline", this::timeline);
  }

  private List<ChannelView> channels() {

    Map<String, ChannelView> all = new TreeMap<>();
    for (ChannelStatus own : monitor.channels()) {
      all.put(
          own.id(),
          new ChannelView(
              own.id(),
              true,
              own.state(),
              own.reason(),
              own.since(),
              Json.round(own.levelDbfs()),
              Json.round(own.lagSeconds()),
              own.airing()));
    }
    for (Signal last : coverage.channelStates()) {
      all.computeIfAbsent(
          last.channel(),
          id -> {
            Instant news =
                Collections.max(
                    List.of(
                        coverage.heardUntil(id).orElse(Instant.EPOCH),
                        Objects.requireNonNullElse(last.time(), Instant.EPOCH)));
            return last.state() == ChannelState.LIVE && news.plus(STALE).isBefore(clock.now())
                ? new ChannelView(
                    id,
                    false,
                    ChannelState.DOWN,
                    "no host has heard it lately",
                    news,
                    null,
                    null,
                    null)
                : new ChannelView(
                    id, false, last.state(), last.reason(), last.time(), null, null, null);
          });
    }
    coverage
        .channels()
        .forEach(
            id ->
                all.putIfAbsent(
                    id,
                    new ChannelView(
                        id, false, null, "known from recordings", null, null, null, null)));
    return List.copyOf(all.values());
  }

  private void timeline(Context request) {
    String channel = request.pathParam("id");
    Periods.Period period = Http.period(request, request::queryParam, LONGEST_TIMELINE, report);

    Periods heard =
        Periods.of(
            coverage.heard(channel, period.from(), period.to()).stream()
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
            detections.overlapping(channel, period.from(), period.to()).stream()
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
