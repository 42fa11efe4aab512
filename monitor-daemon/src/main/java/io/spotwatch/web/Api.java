package io.spotwatch.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.config.JavalinConfig;
import io.javalin.config.SizeUnit;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.staticfiles.Location;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.io.IOUtils;

/** The API and the console. The routes exist from the start, and answer 503 until it is opened. */
public final class Api {
  private static final String CONSOLE = "/io/spotwatch/web/console";
  private static final Set<String> ALWAYS_OPEN = Set.of("/api/v1/events", "/api/v1/openapi.json");

  private final Path spool;
  private final List<Route> routes = new ArrayList<>();
  private volatile boolean isOpen;

  /** Uploads wait in {@code spool}. */
  public Api(Path spool, Holdings holdings, EventStream events, List<Routes> parts) {
    this.spool = spool;
    parts.forEach(part -> routes.addAll(part.routes()));
    routes.add(
        Route.get(
                "/events",
                "streamEvents",
                "Server-sent events named detection, started, cancelled and channelState, from now on.")
            .openTo(Audience.CLIENTS)
            .sends(Route.Form.EVENTS, request -> events.serve(request, holdings.viewFor(request))));
    routes.add(
        Route.get("/openapi.json", "getOpenApi", "This document.")
            .openTo(Audience.CLIENTS)
            .answers(JsonNode.class, request -> OpenApi.of(routes)));
  }

  public void addTo(JavalinConfig config) {
    config.jetty.multipartConfig.cacheDirectory(spool.toString());
    config.jetty.multipartConfig.maxFileSize(TemplateRoutes.MAX_UPLOAD_BYTES, SizeUnit.BYTES);
    config.jetty.multipartConfig.maxTotalRequestSize(
        TemplateRoutes.MAX_UPLOAD_BYTES, SizeUnit.BYTES);
    config.jetty.multipartConfig.maxInMemoryFileSize(1, SizeUnit.MB);
    config.staticFiles.add(
        files -> {
          files.hostedPath = "/console";
          files.directory = CONSOLE;
          files.location = Location.CLASSPATH;
          files.headers = Map.of("Cache-Control", "no-cache");
        });
    config.routes.get("/", Api::console);
    config.routes.beforeMatched("/api/*", this::refuseUntilOpen);
    routes.forEach(route -> route.addTo(config.routes));
  }

  /** Call it once the templates are loaded. */
  public void open() {
    isOpen = true;
  }

  /** To a stranger it is the page for signing in. */
  private static void console(Context request) throws IOException {
    if (!AccessGuard.isSignedIn(request)) {
      request.status(401).header("WWW-Authenticate", "Bearer");
    }
    request
        .header("Cache-Control", "no-cache")
        .contentType("text/html; charset=utf-8")
        .result(IOUtils.resourceToByteArray(CONSOLE + "/index.html"));
  }

  private void refuseUntilOpen(Context request) {
    if (!isOpen && !ALWAYS_OPEN.contains(request.path())) {
      throw new HttpResponseException(
          503, "The daemon is still loading its templates; try again in a moment");
    }
  }
}
