package io.spotwatch.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Json;
import io.spotwatch.ingest.live.StreamProbe;
import io.spotwatch.ledger.AiringFilter;
import java.io.IOException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Adding, testing, editing, pausing and removing stations. */
public record StationRoutes(Stations stations, Holdings holdings) implements Routes {
  record StreamKeys(
      @Nullable String id,
      @Nullable String url,
      @Nullable String timeZone,
      @Nullable String program,
      @Nullable String language,
      @Nullable String track,
      @Nullable String input,
      @Nullable String profile,
      @Nullable String stallTimeout,
      @Nullable String userAgent,
      @Nullable Boolean paused) {
    Map<String, String> given() {
      return Json.read(Json.write(this), JsonNode.class)
          .propertyStream()
          .filter(key -> !key.getKey().equals("paused"))
          .collect(Collectors.toMap(Map.Entry::getKey, key -> key.getValue().asText()));
    }
  }

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/stations",
                "listStations",
                "The configuration file's channels, and those added here.")
            .openTo(Audience.ADMINS)
            .lists(Stations.Station.class, request -> Page.of(stations.list())),
        Route.post(
                "/stations",
                "addStation",
                "Adds a stream, with the keys that it would have in the configuration file.")
            .openTo(Audience.ADMINS)
            .creates()
            .answers(
                StreamKeys.class,
                Stations.Station.class,
                (request, keys) ->
                    stations.add(keys.given(), Boolean.TRUE.equals(keys.paused), nameOf(request))),
        Route.post(
                "/stations/test",
                "testStation",
                "Listens to a stream for a few seconds. It needs no id.")
            .openTo(Audience.ADMINS)
            .answers(StreamKeys.class, StreamProbe.class, this::test),
        Route.patch(
                "/stations/{id}",
                "editStation",
                "Pauses or resumes a station, or sets some of its keys. An empty value clears one.")
            .openTo(Audience.ADMINS)
            .answers(
                StreamKeys.class,
                Stations.Station.class,
                (request, keys) ->
                    stations.edit(find(request), keys.given(), keys.paused, nameOf(request))),
        Route.post(
                "/stations/{id}/preview",
                "previewStationEdit",
                "Says what such an edit would do, and changes nothing.")
            .openTo(Audience.ADMINS)
            .answers(StreamKeys.class, Effect.class, this::preview),
        Route.delete(
                "/stations/{id}",
                "removeStation",
                "Removes a station. Its detections stay.",
                request -> stations.remove(find(request), nameOf(request)))
            .openTo(Audience.ADMINS));
  }

  private StreamProbe test(Context request, StreamKeys keys) throws IOException {
    Allowance.beginTransfer();
    return stations.test(keys.given());
  }

  private String find(Context request) {
    return stations.list().stream()
        .map(Stations.Station::id)
        .filter(request.pathParam("id")::equals)
        .findFirst()
        .orElseThrow(() -> new HttpResponseException(404, "There is no station with this id"));
  }

  private Effect preview(Context request, StreamKeys keys) {
    String id = find(request);
    List<String> changes = stations.differences(id, keys.given());
    View view = holdings.viewFor(request);
    long airings = view.airings().count(AiringFilter.on(id, null, null));
    ZoneId before = view.settings().on(id).zone();
    ZoneId after =
        keys.timeZone == null
            ? before
            : keys.timeZone.isBlank() ? view.settings().zone() : ZoneId.of(keys.timeZone.strip());
    return new Effect(
        after.equals(before) ? 0 : airings,
        List.of(
            changes.isEmpty()
                ? "Nothing changes."
                : "It reconnects, with its " + String.join("; ", changes) + ".",
            after.equals(before)
                ? Effect.its(airings) + " will stay as they are."
                : "%s will keep their moments, but their days, flights and orders will go by %s, and not %s."
                    .formatted(Effect.its(airings), after, before)));
  }

  private static String nameOf(Context request) {
    return AccessGuard.callerOf(request).name();
  }
}
