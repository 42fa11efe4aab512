package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Allowance;
import java.io.IOException;
import java.util.Map;

/** Adding, testing, pausing and removing stations. */
public record StationRoutes(Stations stations) implements Routes {
  @Override
  public void addTo(RoutesConfig routes) {
    routes.get(
        "/api/v1/stations",
        request -> Http.json(request, Http.page(stations.list(), null)),
        Audience.ADMINS);
    routes.post("/api/v1/stations", this::add, Audience.ADMINS);
    routes.post("/api/v1/stations/test", this::test, Audience.ADMINS);
    routes.patch("/api/v1/stations/{id}", this::pause, Audience.ADMINS);
    routes.delete("/api/v1/stations/{id}", this::remove, Audience.ADMINS);
  }

  private void add(Context request) throws IOException, InterruptedException {
    Stations.Station added = stations.add(Http.fields(request));
    Http.json(request.status(201), added);
  }

  private void test(Context request) throws IOException, InterruptedException {
    Allowance.beginTransfer();
    Http.json(request, stations.test(Http.fields(request)));
  }

  private void pause(Context request) throws IOException, InterruptedException {
    Map<String, String> fields = Http.fields(request, "paused");
    Http.json(
        request, stations.setPaused(find(request), Http.required(fields, "paused", Http::truth)));
  }

  private void remove(Context request) throws IOException, InterruptedException {
    stations.remove(find(request));
    request.status(204);
  }

  private String find(Context request) {
    return stations.list().stream()
        .map(Stations.Station::id)
        .filter(request.pathParam("id")::equals)
        .findFirst()
        .orElseThrow(() -> new HttpResponseException(404, "There is no station with this id"));
  }
}
