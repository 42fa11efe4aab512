package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.ledger.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies the corrections that were made in other hosts' consoles into this host's store. */
public final class CorrectionCollector implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(CorrectionCollector.class);
  private static final Duration RETRY_FORBIDDEN = Duration.ofMinutes(5);

  private final KafkaSettings settings;
  private final Store store;
  private final Clock clock;
  private final BooleanSupplier isWanted;
  private @Nullable TopicTail tail;
  private boolean hasWarned;

  public CorrectionCollector(
      KafkaSettings settings, BooleanSupplier isWanted, Store store, Clock clock) {
    this.isWanted = isWanted;
    this.settings = settings;
    this.store = store;
    this.clock = clock;
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    if (!isWanted.getAsBoolean()) {
      close();
      return Duration.ofMillis(250);
    }
    boolean failed = true;
    try {
      if (tail == null) {
        tail =
            new TopicTail(
                settings,
                List.of(settings.topics().corrections()),
                partition -> store.collectedOffsets().next(partition.toString()),
                clock);
      }
      for (ConsumerRecord<String, byte[]> record : tail.poll()) {
        take(record);
        store.collectedOffsets().save(TopicTail.offsetsAfter(List.of(record)));
      }
      failed = false;
      return AGAIN;
    } catch (TopicAuthorizationException forbidden) {
      if (!hasWarned) {
        LOG.warn(
            "Corrections made on other hosts are not collected; grant this user Read on {}",
            settings.topics().corrections());
      }
      hasWarned = true;
      return RETRY_FORBIDDEN;
    } catch (KafkaException failure) {
      throw Clients.failure(failure, settings);
    } finally {
      if (failed) {
        close();
      }
    }
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(5));
  }

  @Override
  public void close() {
    Optional.ofNullable(tail).ifPresent(TopicTail::close);
    tail = null;
  }

  private void take(ConsumerRecord<String, byte[]> record) throws IOException {
    try {
      store
          .corrections()
          .collect(
              Json.read(
                  record.value() == null ? "" : new String(record.value(), UTF_8),
                  Correction.class));
    } catch (IllegalArgumentException foreign) {
      LOG.error(
          "The record at offset {} of {}-{} is not a correction that this version knows, and was skipped",
          record.offset(),
          record.topic(),
          record.partition());
    }
  }
}
