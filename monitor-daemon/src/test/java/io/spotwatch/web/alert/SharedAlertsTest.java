package io.spotwatch.web.alert;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.shared.Lease;
import io.spotwatch.support.Stores;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharedAlertsTest {
  private static final Destination HOOK =
      new Webhook(
          URI.create("http://127.0.0.1:1/"),
          null,
          WebhookFormat.of(URI.create("http://127.0.0.1:1/")));

  @Test
  void twoHoldersOfTheLeaseGiveOneOutageOneIdAndTheNextAnother(@TempDir Path folder) {
    Stores.putOnPostgres(folder);
    try (Store store = Stores.open(folder)) {
      AlertBook frozen = book(store);
      frozen.catchUp();
      AlertBook successor = book(store);
      AlertBook later = book(store);
      later.renewStorageId(HOOK);

      assertThat(raise(frozen)).isEqualTo(raise(successor)).isNotEqualTo(raise(later));
      assertThat(raise(successor)).isNotEqualTo(raise(frozen));
    }
  }

  private static AlertBook book(Store store) {
    return new AlertBook(
        List.of(new AlertRule(Set.of(Alert.Event.STORAGE), Duration.ZERO, HOOK)),
        store.shelves(),
        Lease.UNCONTESTED,
        new SimpleMeterRegistry());
  }

  private static String raise(AlertBook book) {
    Alert.Item outage = new Alert.Item(null, Instant.EPOCH, "the database does not answer", null);
    book.queue(
        HOOK,
        Alert.of(Alert.Event.STORAGE, false, List.of(outage), Instant.EPOCH, ZoneOffset.UTC),
        Map.of("storage ", outage));
    Alert alert = book.oldest(HOOK).orElseThrow();
    book.sent(HOOK, alert, Instant.EPOCH);
    return alert.id();
  }
}
