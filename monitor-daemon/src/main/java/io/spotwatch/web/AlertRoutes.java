package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.http.Context;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.web.alert.Alert;
import io.spotwatch.web.alert.AlertBook;
import io.spotwatch.web.alert.Destination;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The alerts that were raised, and a test of where they go. */
public record AlertRoutes(AlertBook book, Clock clock) implements Routes {
  record DestinationView(String to, List<Alert.Event> events) {}

  /** {@code error} is null if the test was accepted. */
  record Outcome(String to, @Nullable String error) {}

  record AlertList(
      @JsonUnwrapped Page<AlertBook.Delivery> page, List<DestinationView> destinations) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/alerts", "listAlerts", "The alerts that wait and the last 50 sent, newest first.")
            .answers(AlertList.class, this::list),
        Route.post(
                "/alerts/test",
                "testAlerts",
                "Sends a test to every destination, and says how each took it.")
            .openTo(Audience.ADMINS)
            .lists(Outcome.class, this::test));
  }

  private AlertList list(Context request) {
    return new AlertList(
        Page.of(book.deliveries()),
        book.destinations().stream()
            .map(
                to ->
                    new DestinationView(
                        to.toString(),
                        Stream.of(Alert.Event.values())
                            .filter(event -> book.after(to, event).isPresent())
                            .toList()))
            .toList());
  }

  /** It passes the queues, so that the answer says what became of it. */
  private Page<Outcome> test(Context request) {
    if (book.destinations().isEmpty()) {
      throw new ConflictException(
          "No alerts are set up; add an alerts section to the configuration");
    }
    Allowance.beginTransfer();
    List<Outcome> outcomes = new ArrayList<>();
    for (Destination destination : book.destinations()) {
      try {
        destination.send(Alert.test(clock.now()), Http.OF_THIS_PROCESS);
        outcomes.add(new Outcome(destination.toString(), null));
      } catch (IOException failure) {
        outcomes.add(new Outcome(destination.toString(), failure.getMessage()));
      }
    }
    return Page.of(outcomes);
  }
}
