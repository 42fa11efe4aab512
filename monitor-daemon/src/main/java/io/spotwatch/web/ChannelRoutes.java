package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.Archive;
import io.spotwatch.audio.Wav;
import io.spotwatch.event.ChannelState;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import io.spotwatch.io.InputException;
import io.spotwatch.library.LibraryEditor;
import io.spotwatch.library.Master;
import io.spotwatch.monitor.ChannelStatus;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.Database;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.time.Periods;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Channels: how they are now, what a day was like, and their archive. */
record ChannelRoutes(Supplier<Backend> backend) {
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

  void addTo(RoutesConfig routes) {
    routes.get(
        "/api/v1/channels",
        request ->
            Http.json(
                request, Http.page(request, channels(), ChannelView::id, channel -> channel)));
    routes.get("/api/v1/channels/{id}/timeline", this::timeline);
    routes.get(
        "/api/v1/channels/{id}/audio",
        request -> Http.audio(request, "audio/wav", archived(request, request::queryParam)));
    routes.post("/api/v1/channels/{id}/clips", this::saveClip);
  }

  private List<ChannelView> channels() {
    CoverageLog coverage = new CoverageLog(backend.get().store().database());
    Map<String, ChannelView> all = new TreeMap<>();
    for (ChannelStatus own : backend.get().monitor().channels()) {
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
            return last.state() == ChannelState.LIVE && news.plus(STALE).isBefore(Instant.now())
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
    Periods.Period period = period(request, request::queryParam, LONGEST_TIMELINE);
    Database database = backend.get().store().database();
    Periods heard =
        Periods.of(
            new CoverageLog(database)
                .heard(channel, period.from(), period.to()).stream()
                    .map(span -> new Periods.Period(span.from(), span.to())));
    Archive archive = backend.get().archive();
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
            new DetectionLog(database)
                .overlapping(channel, period.from(), period.to()).stream()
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

  private void saveClip(Context request) throws IOException {
    Map<String, String> fields = Http.fields(request);
    LibraryEditor editor = backend.get().requireEditor();
    byte[] wav = archived(request, fields::get);
    if (fields.getOrDefault("id", "").isBlank()) {
      throw new InputException("id is missing; give the new template one");
    }
    Path file =
        Files.write(
            Files.createDirectories(backend.get().store().folder().spool())
                .resolve(UUID.randomUUID() + ".wav"),
            wav);
    fields.keySet().removeAll(Set.of("from", "to"));
    try (Http.Upload clip = new Http.Upload("the stretch.wav", file, fields)) {
      TemplateRoutes.add(request, clip, editor, backend.get());
    }
  }

  private byte[] archived(Context request, Function<String, @Nullable String> values) {
    Archive archive = backend.get().requireArchive();
    Periods.Period period = period(request, values, Master.LONGEST);
    if (archive.held(request.pathParam("id"), period.from(), period.to()).isEmpty()) {
      throw new HttpResponseException(404, "The archive has no audio of this channel at that time");
    }
    return Wav.toBytes(archive.audio(request.pathParam("id"), period.from(), period.to()));
  }

  private Periods.Period period(
      Context request, Function<String, @Nullable String> values, Duration longest) {
    ReportSettings settings = Http.settings(request, backend.get());
    Instant from =
        Http.parse("from", values.apply("from"), text -> settings.startOf(Http.stamp(text)));
    Instant to = Http.parse("to", values.apply("to"), text -> settings.endOf(Http.stamp(text)));
    if (from == null || to == null || !from.isBefore(to) || from.plus(longest).isBefore(to)) {
      throw new InputException(
          "from and to are both needed, in order, and at most "
              + (longest.toDays() > 0
                  ? longest.toDays() + " days"
                  : longest.toMinutes() + " minutes")
              + " apart");
    }
    return new Periods.Period(from, to);
  }
}
