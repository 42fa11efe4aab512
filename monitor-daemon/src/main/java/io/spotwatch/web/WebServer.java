package io.spotwatch.web;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.base.concurrent.Budget;
import io.spotwatch.base.time.Clock;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server, with health and metrics. */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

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
      Clock clock,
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
              // Beyond the budget's, there are threads for those that wait and for health checks.
              QueuedThreadPool threads = new QueuedThreadPool(2 * Budget.MAX_REQUESTS, 4);
              threads.setName("http");
              threads.setDaemon(true);
              threads.setStopTimeout(500);
              config.jetty.threadPool = threads;
              SignIn signIn = new SignIn(settings, tokens, clock);
              config.routes.before(
                  new AccessGuard(settings, signIn, Budget.ofThisProcess(clock))::admit);
              config.routes.beforeMatched(AccessGuard::checkRole);
              Admission.endEachIn(config);
              signIn.addTo(config.routes);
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
              new Problems().addTo(config.routes);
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
}
