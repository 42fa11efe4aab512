package io.spotwatch.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutboxRelayTest {
  @TempDir Path data;
  private final ManualClock clock = new ManualClock(Bus.START);
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final List<String> published = new ArrayList<>();
  private boolean topicRefused;
  private String refusedAd = "";
  private Store store;
  private OutboxRelay relay;

  @BeforeEach
  void open() {
    store = Stores.open(data, clock);
    relay = new OutboxRelay(store.outbox(), this::publish, meters, clock);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private void publish(Outbox.Entry entry)
      throws Publisher.TopicRefusedException, Publisher.RecordRefusedException {
    switch (entry.kind()) {
      case SIGNAL -> published.add("signal");
      case CANDIDATE, CORRECTION, WITHHELD -> published.add(entry.kind().name());
      case COVERAGE ->
          Json.read(entry.json(), CoverageInterval.Batch.class)
              .heard()
              .forEach(
                  span ->
                      published.add(
                          (int) Bus.secondsAfterStart(span.from())
                              + "-"
                              + (int) Bus.secondsAfterStart(span.to())));
      case DETECTION -> {
        String ad = Json.read(entry.json(), Detection.class).templateId();
        if (topicRefused) {
          throw new Publisher.TopicRefusedException("no");
        }
        if (ad.equals(refusedAd)) {
          throw new Publisher.RecordRefusedException("no", new IOException());
        }
        published.add(ad);
      }
    }
  }

  private void airInMinute(int minute, String ad) throws Exception {
    Instant start = Bus.START.plusSeconds(60L * minute);
    store.detection(Studio.detection("radio", ad, "Acme", start.plusSeconds(10)), null);
    store.heard(List.of(new CoverageInterval("radio", start, start.plusSeconds(60), null)));
    relayAfter(Duration.ofSeconds(2));
  }

  private void relayAfter(Duration wait) throws Exception {
    clock.advance(wait);
    for (int step = 0; step < 5; step++) {
      relay.step();
    }
  }

  @Test
  void whileTheTopicIsRefusedDetectionsAndTheirTimesWaitInOrderAndSignalsGoOn() throws Exception {
    topicRefused = true;
    airInMinute(0, "first");
    store.signal(Signal.channelState("radio", Bus.START, ChannelState.LIVE, null, null));
    airInMinute(1, "second");

    assertThat(published).containsExactly("signal");
    assertThat(meters.get("spotwatch.outbox.refused").gauge().value()).isEqualTo(2);
    assertThat(meters.get("spotwatch.outbox.oldest.seconds").gauge().value()).isEqualTo(4);
    topicRefused = false;
    airInMinute(2, "third");
    relayAfter(Duration.ofSeconds(5));

    assertThat(published)
        .containsExactly("signal", "first", "0-60", "second", "60-120", "third", "120-180");
    assertThat(meters.get("spotwatch.outbox.refused").gauge().value()).isZero();
  }

  @Test
  void aRefusedRecordHoldsBackOnlyItsOwnTimeAndItsChannelsOffset() throws Exception {
    refusedAd = "large";
    airInMinute(0, "large");
    airInMinute(1, "small");

    assertThat(published).containsExactly("0-10", "40-60", "small", "60-120");
    Outbox.Backlog backlog = store.outbox().backlog();
    assertThat(backlog.isPublishedThrough(backlog.newestSeq(), Set.of("radio"))).isFalse();
    assertThat(backlog.isPublishedThrough(backlog.newestSeq(), Set.of("other"))).isTrue();
    refusedAd = "";
    relayAfter(Duration.ofMinutes(1));

    assertThat(published).endsWith("large", "10-40");
  }

  @Test
  void onlyTheNewestSignalsAreKeptForABrokerThatIsAway() throws Exception {
    store.detection(Studio.detection("radio", "ad", "Acme", Bus.START), null);
    Stores.execute(
        data,
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) INSERT INTO outbox (kind, channel, json) SELECT 'SIGNAL', 'radio', '{}' FROM n"
            .formatted(Outbox.MAX_SIGNALS + 7));

    relay.step();

    assertThat(meters.get("spotwatch.events.dropped").tag("kind", "signal").counter().count())
        .isEqualTo(7);
    assertThat(published).startsWith("ad");
  }
}
