package io.spotwatch.archive.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.Correction;
import io.spotwatch.ledger.CandidateLog;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.shared.Lease;
import io.spotwatch.support.Released;
import io.spotwatch.support.Stores;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Tokens;
import io.spotwatch.web.alert.Alert;
import io.spotwatch.web.alert.AlertBook;
import io.spotwatch.web.alert.AlertRule;
import io.spotwatch.web.alert.Webhook;
import io.spotwatch.web.alert.WebhookFormat;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a daemon left in its data folder, beside its detections. */
class ReleasedStateTest {
  @TempDir Path folder;

  @BeforeEach
  void copy() throws IOException {
    Released.copy("version-3/console", folder);
  }

  @Test
  void discoveryTakesUpItsChunksItsRoundAndItsCandidates() throws IOException {
    PastAudio past = new PastAudio(folder.resolve("discovery"));

    assertThat(past.links())
        .singleElement()
        .satisfies(link -> assertThat(link.later().seconds()).isCloseTo(10, within(0.5)));
    assertThat(SavedRound.read(folder.resolve("discovery")).airings())
        .filteredOn(airing -> !airing.isKnown())
        .hasSize(2)
        .allMatch(airing -> past.holds(airing.span()));
    try (Store store = Stores.open(folder)) {
      assertThat(store.candidates().all())
          .extracting(CandidateLog.Entry::state)
          .containsExactly(CandidateLog.State.DISMISSED);
    }
  }

  @Test
  void correctionsTokensAndWaitingAlertsStillHold() {
    Webhook hook = new Webhook(URI.create("http://127.0.0.1:9/hook"), null, WebhookFormat.JSON);

    try (Store store = Stores.open(folder)) {
      Correction rejection =
          store.corrections().newestFirst(null, Long.MAX_VALUE, 10).get(0).correction();
      assertThat(store.airings().find(rejection.detectionId()).orElseThrow().rejected()).isTrue();
    }
    assertThat(new Tokens(new Shelves(StoreSettings.in(folder))).list())
        .extracting(Tokens.Entry::caller)
        .containsExactly(new Caller("bean", Role.VIEWER, List.of("Bean There")));
    assertThat(
            new AlertBook(
                    List.of(new AlertRule(Set.of(Alert.Event.CHANNEL_DOWN), Duration.ZERO, hook)),
                    new Shelves(StoreSettings.in(folder)),
                    Lease.UNCONTESTED,
                    new SimpleMeterRegistry())
                .deliveries())
        .singleElement()
        .satisfies(waiting -> assertThat(waiting.text()).contains("radio is down"));
  }
}
