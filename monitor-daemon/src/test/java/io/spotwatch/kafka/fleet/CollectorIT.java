package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CollectorIT {
  @TempDir Path folder;
  private final MeterRegistry meters = new SimpleMeterRegistry();

  private static ProducerRecord<String, byte[]> record(Bus bus, String json) {
    return new ProducerRecord<>(bus.topics().detections(), "radio", json.getBytes(UTF_8));
  }

  private void collect(Bus bus, int records) {
    try (Store store = Stores.open(folder)) {
      Collector collector =
          new Collector(
              bus.settings(),
              true,
              () -> true,
              store,
              new StorageAlarm(meters, Clock.SYSTEM),
              meters,
              Clock.SYSTEM);
      try {
        Product.eventually()
            .pollInSameThread()
            .until(
                () ->
                    collector.step() != null
                        && store.collectedOffsets().next(bus.topics().detections() + "-0").orElse(0)
                            == records);
      } finally {
        collector.close();
      }
    }
  }

  @Test
  void itPassesOverWhatIsNoEventStoresARepeatOnceAndGoesOnWhereItStopped() throws Exception {
    Detection first = Studio.detection("radio", "ad", "Acme", Bus.START);
    Detection second = Studio.detection("radio", "ad", "Acme", Bus.START.plusSeconds(60));
    try (Bus bus = new Bus()) {
      bus.create(bus.topics().detections(), 1, Map.of());
      bus.sendAll(List.of(record(bus, "not JSON"), record(bus, Json.write(first))));
      collect(bus, 2);
      bus.sendAll(List.of(record(bus, Json.write(first)), record(bus, Json.write(second))));
      collect(bus, 4);
    }

    try (Store store = Stores.open(folder)) {
      assertThat(Stores.counted(store.airings(), "radio")).containsExactly(first, second);
      assertThat(store.outbox().depth()).isZero();
    }
    assertThat(meters.counter("spotwatch.collector.skipped").count()).isEqualTo(1);
  }
}
