package io.spotwatch.kafka.airings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.kafka.fleet.Collector;
import io.spotwatch.kafka.fleet.CorrectionCollector;
import io.spotwatch.kafka.publish.KafkaPublisher;
import io.spotwatch.ledger.AiringsTopic;
import io.spotwatch.ledger.History;
import io.spotwatch.ledger.OutboxRelay;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two hosts that each hear the station, neither of which is a collector, on a real broker. */
class AiringsTopicIT {
  @TempDir Path folder;

  private final class Host implements AutoCloseable {
    final Store store;
    final AiringsWriter writer;
    final List<WorkerRunner> runners = new ArrayList<>();
    final Supervisor supervisor;

    Host(KafkaSettings kafka, String name) {
      MeterRegistry meters = new SimpleMeterRegistry();
      Clock clock = Clock.SYSTEM;
      store = Stores.open(folder.resolve(name));
      supervisor = new Supervisor(clock, meters);
      writer = new AiringsWriter(kafka, false, store, meters, clock);
      Stream.of(
              writer,
              new OutboxRelay(store.outbox(), new KafkaPublisher(kafka), meters, clock),
              new Collector(
                  kafka,
                  false,
                  writer::isWriter,
                  store,
                  new StorageAlarm(meters, clock),
                  meters,
                  clock),
              new CorrectionCollector(kafka, writer::isWriter, store, clock))
          .forEach(worker -> runners.add(supervisor.start("worker-" + runners.size(), worker)));
    }

    @Override
    public void close() {
      supervisor.close();
      store.close();
    }
  }

  private final class TwoHosts implements History.Site, AutoCloseable {
    final Bus bus = new Bus();
    final List<Host> hosts =
        new ArrayList<>(List.of(new Host(bus.settings(), "0"), new Host(bus.settings(), "1")));

    int writer() {
      Product.eventually()
          .until(() -> hosts.get(0).writer.isWriter() != hosts.get(1).writer.isWriter());
      return hosts.get(0).writer.isWriter() ? 0 : 1;
    }

    @Override
    public Store hostOf(int receiver) {
      return hosts.get(receiver % 2).store;
    }

    @Override
    public Store ledger() {
      return hosts.get(writer()).store;
    }

    @Override
    public List<Store> stores() {
      return hosts.stream().map(host -> host.store).toList();
    }

    /** The other host takes over, and keeps the work when the first is back. */
    @Override
    public void restart(Random random) {
      int stopped = writer();
      hosts.get(stopped).close();
      Product.eventually().until(hosts.get(1 - stopped).writer::isWriter);
      hosts.set(stopped, new Host(bus.settings(), Integer.toString(stopped)));
    }

    @Override
    public void check(IOConsumer<Collection<AiringRecord>> agreement) {
      Product.eventually()
          .atMost(Duration.ofSeconds(40))
          .untilAsserted(
              () -> {
                assertThat(stores()).allMatch(store -> store.outbox().depth() == 0);
                for (String topic :
                    List.of(
                        bus.topics().detections(),
                        bus.topics().withheld(),
                        bus.topics().corrections())) {
                  TopicTail.offsetsAfter(bus.records(topic))
                      .forEach(
                          (partition, end) ->
                              assertThat(ledger().collectedOffsets().next(partition))
                                  .hasValue(end));
                }
                agreement.accept(bus.airings());
              });
    }

    @Override
    public Instant tick() {
      Instant before = Instant.now().plusMillis(2);
      await().pollDelay(Duration.ofMillis(3)).until(() -> Instant.now().isAfter(before));
      return Instant.now().minusMillis(1);
    }

    @Override
    public void close() {
      hosts.forEach(Host::close);
      bus.close();
    }
  }

  @Test
  void theTopicAgreesWithWhatAiredThroughChangesOfWriter() throws Exception {
    try (TwoHosts site = new TwoHosts()) {
      History history = new History(3, site);
      history.run(14);
      site.restart(null);
      history.run(10);

      AiringRecord counted = site.bus.airings().get(0);
      AiringRecord stale =
          Json.read(
              Json.write(counted).replace(counted.id() + "\",\"revision", "stale\",\"revision"),
              AiringRecord.class);
      site.bus.send(
          AiringMessages.toRecord(
              site.bus.topics().airings(),
              new AiringsTopic.Message("stale", stale.revision(), stale)));
      site.bus.send(
          AiringMessages.toRecord(
              site.bus.topics().airings(), new AiringsTopic.Message(counted.id(), 99, null)));

      Product.eventually()
          .untilAsserted(
              () ->
                  assertThat(site.bus.airings())
                      .as("after the last words of a writer that was frozen")
                      .filteredOn(airing -> airing.detectionId().equals(counted.detectionId()))
                      .extracting(AiringRecord::id, AiringRecord::revision)
                      .containsExactly(tuple(counted.id(), 100)));
    }
  }
}
