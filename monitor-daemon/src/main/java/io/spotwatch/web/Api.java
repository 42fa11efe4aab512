package io.spotwatch.web;

import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.config.SizeUnit;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The API and the console. The routes exist from the start, and answer 503 until it is opened. */
public final class Api {
  private static final Map<String, String> MEDIA_TYPES =
      Map.of(
          "html",
          "text/html; charset=utf-8",
          "js",
          "text/javascript; charset=utf-8",
          "css",
          "text/css; charset=utf-8",
          "svg",
          "image/svg+xml",
          "json",
          "application/json");

  private static final Set<String> ALWAYS_OPEN = Set.of("/api/v1/events", "/api/v1/openapi.json");

  private final Path spool;
  private final Holdings holdings;
  private final EventStream events;
  private final List<Routes> parts;
  private volatile boolean isOpen;

  /** Uploads wait in {@code spool}. */
  public Api(Path spool, Holdings holdings, EventStream events, List<Routes> parts) {
    this.spool = spool;
    this.holdings = holdings;
    this.events = events;
    this.parts = parts;
  }

  public void addTo(JavalinConfig config) {
    config.jetty.multipartConfig.cacheDirectory(spool.toString());
    config.jetty.multipartConfig.maxFileSize(TemplateRoutes.MAX_UPLOAD_BYTES, SizeUnit.BYTES);
    config.jetty.multipartConfig.maxTotalRequestSize(
        TemplateRoutes.MAX_UPLOAD_BYTES, SizeUnit.BYTES);
    config.jetty.multipartConfig.maxInMemoryFileSize(1, SizeUnit.MB);
    RoutesConfig routes = config.routes;
    routes.beforeMatched("/api/*", this::refuseUntilOpen);
    QueryParameters parameters = new QueryParameters();
    routes.beforeMatched(
        request ->
            parameters.check(
                request, Objects.requireNonNull(request.endpoints().matchedHttpEndpoint()).path));
    parts.forEach(part -> part.addTo(routes));
    routes.get(
        "/api/v1/events",
        request -> events.serve(request, holdings.viewFor(request)),
        Audience.CLIENTS);
    routes.get(
        "/api/v1/openapi.json", request -> resource(request, "openapi.json"), Audience.CLIENTS);
    routes.get(
        "/console/{file}", request -> resource(request, "console/" + request.pathParam("file")));
    routes.get("/", Api::console);
  }

  /** To a stranger it is the page for signing in. */
  private static void console(Context request) throws IOException {
    if (!AccessGuard.isSignedIn(request)) {
      request.status(401).header("WWW-Authenticate", "Bearer");
    }
    resource(request, "console/index.html");
  }

  /** Call it once the templates are loaded. */
  public void open() {
    isOpen = true;
  }

  private void refuseUntilOpen(Context request) {
    if (!isOpen && !ALWAYS_OPEN.contains(request.path())) {
      throw new HttpResponseException(
          503, "The daemon is still loading its templates; try again in a moment");
    }
  }

  private static void resource(Context request, String name) throws IOException {
    try (InputStream content =
        name.matches("(console/)?[a-z-]+\\.(html|js|css|svg|json)")
            ? Api.class.getResourceAsStream(name)
            : null) {
      if (content == null) {
        throw new HttpResponseException(404, "There is no such file");
      }
      request
          .contentType(
              Objects.requireNonNull(MEDIA_TYPES.get(name.substring(name.indexOf('.') + 1))))
          .header("Cache-Control", "no-cache")
          .result(content.readAllBytes());
    }
  }
}
