package io.spotwatch.web;

import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.config.SizeUnit;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.library.Library;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The API and the console. The routes exist from the start, and answer 503 until there is a
 * backend.
 */
public final class Api implements AutoCloseable {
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

  record Status(
      String zone,
      String dayStart,
      boolean libraryEditable,
      boolean archive,
      int templates,
      int templateProblems,
      long outboxDepth,
      @Nullable String storageAlarm) {}

  private final EventStream events = new EventStream();
  private final Path spool;
  private volatile @Nullable Backend backend;

  /** Uploads wait in {@code spool}. */
  public Api(Path spool) {
    this.spool = spool;
  }

  public void addTo(JavalinConfig config) {
    config.jetty.multipartConfig.cacheDirectory(spool.toString());
    config.jetty.multipartConfig.maxFileSize(TemplateRoutes.MAX_UPLOAD_BYTES, SizeUnit.BYTES);
    config.jetty.multipartConfig.maxTotalRequestSize(
        TemplateRoutes.MAX_UPLOAD_BYTES, SizeUnit.BYTES);
    config.jetty.multipartConfig.maxInMemoryFileSize(1, SizeUnit.MB);
    RoutesConfig routes = config.routes;
    new ChannelRoutes(this::backend).addTo(routes);
    new DetectionRoutes(this::backend).addTo(routes);
    new TemplateRoutes(this::backend, new LibraryAnalysis()).addTo(routes);
    new OrderRoutes(this::backend).addTo(routes);
    routes.get("/api/v1/status", this::status);
    routes.get("/api/v1/events", events::serve);
    routes.get("/api/v1/openapi.json", request -> resource(request, "openapi.json"));
    routes.get(
        "/console/{file}", request -> resource(request, "console/" + request.pathParam("file")));
    routes.get("/", request -> resource(request, "console/index.html"));
  }

  public void serve(Backend ready) {
    ready.store().subscribe(events::publish);
    backend = ready;
  }

  @Override
  public void close() {
    events.close();
  }

  private Backend backend() {
    Backend ready = backend;
    if (ready == null) {
      throw new HttpResponseException(
          503, "The daemon is still loading its templates; try again in a moment");
    }
    return ready;
  }

  private void status(Context request) {
    Backend ready = backend();
    Library library = ready.library().get();
    Http.json(
        request,
        new Status(
            ready.report().zone().getId(),
            LocalTime.MIDNIGHT.plus(ready.report().dayStart()).toString(),
            ready.editor() != null,
            ready.archive() != null,
            library.entries().size(),
            library.problems().size(),
            ready.store().outbox().depth(),
            ready.alarm().fault().orElse(null)));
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
