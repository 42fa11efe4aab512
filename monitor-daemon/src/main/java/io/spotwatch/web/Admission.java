package io.spotwatch.web;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.concurrent.Budget;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Objects;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.BufferUtil;

/** One request under the budget, from when its caller is known until its answer is written. */
final class Admission {
  private static final String ATTRIBUTE = "admission";

  private final ServletContextRequest request;
  private final EndPoint connection;
  private final Allowance allowance;
  private boolean tookNextRequest;
  private boolean hasReadForm;

  private Admission(Context context, Budget budget, String caller) {
    request = ServletContextRequest.getServletContextRequest(context.req());
    connection = request.getConnectionMetaData().getConnection().getEndPoint();
    allowance = budget.admit(caller, this::hasClientLeft);
  }

  static void begin(Context request, Budget budget, String caller) {
    request.attribute(ATTRIBUTE, new Admission(request, budget, caller));
  }

  /** Jetty reads a form past the servlet's input, which so never shows that it has ended. */
  static void noteFormRead(Context request) {
    Objects.<Admission>requireNonNull(request.attribute(ATTRIBUTE)).hasReadForm = true;
  }

  /** Javalin writes an answer after its last handler, so only a filter can see a request end. */
  static void endEachIn(JavalinConfig config) {
    Filter ending =
        (request, response, chain) -> {
          try {
            chain.doFilter(request, response);
          } finally {
            if (request.getAttribute(ATTRIBUTE) instanceof Admission admission) {
              admission.end();
            }
          }
        };
    config.jetty.modifyServletContextHandler(
        context ->
            context
                .addFilter(ending, "/*", EnumSet.of(DispatcherType.REQUEST))
                .setAsyncSupported(true));
  }

  /** Only a read shows that a connection was closed, and only once the body is out of the way. */
  private boolean hasClientLeft() {
    boolean hasBody = request.getLength() > 0 || request.getHeaders().contains("Transfer-Encoding");
    if (hasBody
        && !hasReadForm
        && request.getLength() != request.getHttpInput().getContentReceived()
        && !request.getHttpInput().isFinished()) {
      return false;
    }
    try {
      int read = connection.fill(BufferUtil.allocate(1));
      tookNextRequest |= read > 0;
      return read < 0;
    } catch (IOException broken) {
      return true;
    }
  }

  private void end() throws IOException {
    allowance.close();
    // A client that pipelines sends its request again when the connection closes.
    if (tookNextRequest) {
      try (connection) {
        request.getHttpOutput().close();
      }
    }
  }
}
