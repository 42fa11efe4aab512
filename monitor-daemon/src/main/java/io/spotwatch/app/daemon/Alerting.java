package io.spotwatch.app.daemon;

import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.shared.Leased;
import io.spotwatch.web.alert.Alert;
import io.spotwatch.web.alert.AlertBook;
import io.spotwatch.web.alert.AlertSender;
import io.spotwatch.web.alert.Destination;
import io.spotwatch.web.alert.MissedUnitWatcher;
import io.spotwatch.web.alert.TroubleWatcher;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Supplier;

/** Starts the workers of the alerts that are configured. */
final class Alerting {
  private Alerting() {}

  static void start(
      Service daemon,
      AlertBook book,
      Supplier<TroubleWatcher.Reading> readings,
      Store store,
      MissedUnitWatcher.Judge judge) {
    List<Destination> destinations = book.destinations();
    ZoneId zone = daemon.config.report().zone();
    for (Destination destination : destinations) {
      daemon.startWorker(
          "alert-sender-" + (destinations.indexOf(destination) + 1),
          new Leased(book::term, new AlertSender(book, destination, daemon.clock)));
    }
    if (!destinations.isEmpty()) {
      daemon.startWorker(
          "trouble-watcher",
          new Leased(book::term, new TroubleWatcher(book, readings, zone, daemon.clock)));
    }
    if (destinations.stream()
        .anyMatch(destination -> book.after(destination, Alert.Event.UNIT_MISSED).isPresent())) {
      daemon.startWorker(
          "missed-unit-watcher",
          new Leased(
              book::term,
              new MissedUnitWatcher(book, store.orderSheets(), judge, zone, daemon.clock)));
    }
  }
}
