package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.OverBudgetException;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EofException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns whatever a route throws into an answer that gives the cause and the remedy. */
final class Problems {
  private static final Logger LOG = LoggerFactory.getLogger(Problems.class);
  private static final String SEE_LOG = "The request failed; the daemon's log says why";

  /** The body of every error. */
  record Problem(String error, int status) {}

  void addTo(RoutesConfig routes) {
    routes.exception(
        HttpResponseException.class,
        (refusal, request) -> fail(request, refusal.getStatus(), refusal.getMessage()));
    routes.exception(
        InputException.class,
        (bad, request) ->
            fail(request, bad instanceof ConflictException ? 409 : 400, bad.getMessage()));
    routes.exception(
        OverBudgetException.class,
        (busy, request) ->
            fail(
                request.header("Retry-After", "5"),
                busy.isCallersShare() ? 429 : 503,
                busy.getMessage()));
    routes.exception(IOException.class, Problems::failOnInputOrOutput);
    routes.exception(
        UncheckedIOException.class,
        (trouble, request) ->
            failOnInputOrOutput(Objects.requireNonNull(trouble.getCause()), request));
    routes.exception(
        Exception.class,
        (bug, request) -> {
          LOG.error("{} {} failed", request.method(), request.path(), bug);
          fail(request, 500, SEE_LOG);
        });
  }

  private static void failOnInputOrOutput(IOException trouble, Context request) {
    if (trouble instanceof EofException || trouble.getCause() instanceof TimeoutException) {
      fail(request, 408, "The connection was idle or closed; send the request again");
      return;
    }
    String cause = InputException.describe(trouble);
    if (trouble instanceof UnreachableException) {
      fail(
          request.header("Retry-After", "5"),
          503,
          AccessGuard.isStaff(request)
              ? cause
              : "The store cannot be reached; try again in a moment");
      return;
    }
    LOG.error("{} {} failed: {}", request.method(), request.path(), cause);
    boolean isFull = cause.matches("(?is).*(no space left|disk is full|quota exceeded).*");
    // A cause may name the firm's files.
    fail(
        request,
        isFull ? 507 : 500,
        !AccessGuard.isStaff(request)
            ? SEE_LOG
            : isFull
                ? "The daemon's disk is full, so this was not done; make room, and try again ("
                    + cause
                    + ")"
                : cause);
  }

  private static void fail(Context request, int status, @Nullable String message) {
    if (request.res().isCommitted()) {
      // Half an answer must not pass for a whole one, so the connection is broken.
      ServletContextRequest.getServletContextRequest(request.req())
          .getServletChannel()
          .abort(new IOException(message));
      return;
    }
    request.res().resetBuffer();
    request.res().setContentLengthLong(-1);
    List.of("Content-Disposition", "Spotwatch-Notes").forEach(request::removeHeader);
    if (status == 401) {
      request.header("WWW-Authenticate", "Bearer");
    }
    request
        .status(status)
        .contentType("application/json")
        .result(Json.write(new Problem(String.valueOf(message), status)));
  }
}
