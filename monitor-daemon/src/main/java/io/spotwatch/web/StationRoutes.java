package io.spotwatch.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Json;
import io.spotwatch.ingest.live.StreamProbe;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Adding, testing, pausing and removing stations. */
public record StationRoutes(Stations stations) implements Routes {
  record StreamKeys(
      @Nullable String id,
      String url,
      @Nullable String timeZone,
      @Nullable String program,
      @Nullable String language,
      @Nullable String track,
      @Nullable String input,
      @Nullable String profile,
      @Nullable String stallTimeout,
      @Nullable String userAgent) {
    Map<String, String> given() {
      return Json.read(Json.write(this), JsonNode.class)
          .propertyStream()
          .collect(Collectors.toMap(Map.Entry::getKey, key -> key.getValue().asText()));
    }
  }

  record Pause(Boolean paused) {}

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
                (request, keys) -> stations.add(keys.given())),
        Route.post(
                "/stations/test",
                "testStation",
                "Listens to a stream for a few seconds. It needs no id.")
            .openTo(Audience.ADMINS)
            .answers(StreamKeys.class, StreamProbe.class, this::test),
        Route.patch("/stations/{id}", "pauseStation", "Pauses or resumes a station.")
            .openTo(Audience.ADMINS)
            .answers(
                Pause.class,
                Stations.Station.class,
                (request, pause) -> stations.setPaused(find(request), pause.paused)),
        Route.delete(
                "/stations/{id}",
                "removeStation",
                "Removes a station. Its detections stay.",
                request -> stations.remove(find(request)))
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
}
