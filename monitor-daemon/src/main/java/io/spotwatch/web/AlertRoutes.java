package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.web.alert.Alert;
import io.spotwatch.web.alert.AlertBook;
import io.spotwatch.web.alert.Destination;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The alerts that were raised, and a test of where they go. */
public record AlertRoutes(AlertBook book, Clock clock) implements Routes {
  record DestinationView(String to, List<Alert.Event> events) {}

  /** {@code error} is null if the test was accepted. */
  record Outcome(String to, @Nullable String error) {}

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/alerts", this::list);
    routes.post("/api/v1/alerts/test", this::test, Audience.ADMINS);
  }

  private void list(Context request) {
    Map<String, @Nullable Object> page = Http.page(book.deliveries(), null);
    page.put(
        "destinations",
        book.destinations().stream()
            .map(
                to ->
                    new DestinationView(
                        to.toString(),
                        Stream.of(Alert.Event.values())
                            .filter(event -> book.after(to, event).isPresent())
                            .toList()))
            .toList());
    Http.json(request, page);
  }

  /** It passes the queues, so that the answer says what became of it. */
  private void test(Context request) {
    if (book.destinations().isEmpty()) {
      throw new ConflictException(
          "No alerts are set up; add an alerts section to the configuration");
    }
    Allowance.beginTransfer();
    List<Outcome> outcomes = new ArrayList<>();
    for (Destination destination : book.destinations()) {
      try {
        destination.send(Alert.test(clock.now()), io.spotwatch.base.net.Http.OF_THIS_PROCESS);
        outcomes.add(new Outcome(destination.toString(), null));
      } catch (IOException failure) {
        outcomes.add(new Outcome(destination.toString(), failure.getMessage()));
      }
    }
    Http.json(request, Http.page(outcomes, null));
  }
}
