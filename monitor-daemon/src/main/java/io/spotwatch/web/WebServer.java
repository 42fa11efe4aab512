package io.spotwatch.web;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.access.Tokens;
import io.spotwatch.event.Json;
import io.spotwatch.io.ConflictException;
import io.spotwatch.io.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server, with health and metrics. */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

  /** The body of every error. */
  record Problem(String error, int status) {}

  private final Javalin server;
  private final HttpSettings settings;

  /**
   * Starts listening.
   *
   * @param notReady why the daemon is not ready; empty once it is
   * @param more adds further routes
   */
  public WebServer(
      HttpSettings settings,
      Tokens tokens,
      PrometheusMeterRegistry meters,
      Supplier<Optional<String>> notReady,
      Consumer<JavalinConfig> more)
      throws IOException {
    this.settings = settings;
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.http.prefer405over404 = true;
              QueuedThreadPool threads = new QueuedThreadPool(64, 4);
              threads.setName("http");
              threads.setDaemon(true);
              threads.setStopTimeout(500);
              config.jetty.threadPool = threads;
              config.routes.before(new AccessGuard(settings, tokens)::check);
              config.routes.beforeMatched(AccessGuard::checkRole);
              config.routes.get("/healthz", request -> request.result("ok\n"));
              config.routes.get(
                  "/readyz",
                  request ->
                      notReady
                          .get()
                          .ifPresentOrElse(
                              reason -> request.status(503).result(reason + "\n"),
                              () -> request.result("ready\n")));
              config.routes.get(
                  "/metrics",
                  request ->
                      request
                          .contentType("text/plain; version=0.0.4; charset=utf-8")
                          .result(meters.scrape()));
              config.routes.exception(
                  HttpResponseException.class,
                  (refusal, request) ->
                      fail(request, refusal.getStatus(), String.valueOf(refusal.getMessage())));
              config.routes.exception(
                  InputException.class,
                  (bad, request) ->
                      fail(
                          request,
                          bad instanceof ConflictException ? 409 : 400,
                          String.valueOf(bad.getMessage())));
              config.routes.exception(EofException.class, (hungUp, request) -> {});
              config.routes.exception(
                  FileSystemException.class,
                  (denied, request) ->
                      fail(request, 500, denied.getFile() + ": " + InputException.explain(denied)));
              config.routes.exception(
                  UncheckedIOException.class,
                  (trouble, request) -> {
                    LOG.error(
                        "{} {} failed: {}",
                        request.method(),
                        request.path(),
                        InputException.describe(trouble));
                    fail(request, 500, InputException.describe(trouble));
                  });
              config.routes.exception(
                  Exception.class,
                  (bug, request) -> {
                    LOG.error("{} {} failed", request.method(), request.path(), bug);
                    fail(request, 500, "The request failed; the daemon's log says why");
                  });
              more.accept(config);
            });
    try {
      server.start(settings.bind(), settings.port());
    } catch (RuntimeException failure) {
      throw new IOException(
          "cannot listen on "
              + settings
              + "; the port is in use or the address is not this host's. Change http.port or http.bind",
          failure);
    }
  }

  /** Where a browser on this host finds it. */
  public String address() {
    String host = settings.bind().matches("0\\.0\\.0\\.0|::") ? "127.0.0.1" : settings.bind();
    return "http://"
        + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host)
        + ":"
        + server.port()
        + "/";
  }

  @Override
  public void close() {
    try {
      server.stop();
    } catch (RuntimeException busy) {
      LOG.debug("Requests were still open at the stop", busy);
    }
  }

  private static void fail(Context request, int status, String message) {
    if (request.res().isCommitted()) {
      // Half an answer must not pass for a whole one, so the connection is broken.
      ServletContextRequest.getServletContextRequest(request.req())
          .getServletChannel()
          .abort(new IOException(message));
      return;
    }
    request.res().resetBuffer();
    request.res().setContentLengthLong(-1);
    request
        .status(status)
        .contentType("application/json")
        .result(Json.write(new Problem(message, status)));
  }
}
