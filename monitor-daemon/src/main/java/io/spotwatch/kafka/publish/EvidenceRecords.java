package io.spotwatch.kafka.publish;

import io.spotwatch.base.time.Deadline;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Reads the evidence topic from given offsets. Clips are asked for in about the order in which they
 * were written, so it keeps what came with the last, and seldom has to ask the broker.
 */
final class EvidenceRecords implements AutoCloseable {
  private static final long KEPT_BYTES = 4 << 20;
  private static final Duration POLL = Duration.ofMillis(200);

  /** A clip this many records ahead is sought, and not read up to. */
  private static final int NEAR = 50;

  /** All of a partition's records from {@code from} up to the consumer's position. */
  private static final class Window {
    final NavigableMap<Long, ConsumerRecord<String, byte[]>> records = new TreeMap<>();
    long from;
    long bytes;

    Window(long from) {
      this.from = from;
    }

    void add(ConsumerRecord<String, byte[]> record) {
      records.put(record.offset(), record);
      bytes += Math.max(1, record.serializedValueSize());
    }

    void trimBefore(long offset) {
      while (bytes > KEPT_BYTES && records.firstKey() < offset) {
        ConsumerRecord<String, byte[]> oldest = records.pollFirstEntry().getValue();
        bytes -= Math.max(1, oldest.serializedValueSize());
        from = oldest.offset() + 1;
      }
    }
  }

  private final KafkaConsumer<String, byte[]> consumer;

  private final Map<TopicPartition, Window> windows = new HashMap<>();

  EvidenceRecords(KafkaSettings settings) {
    // A fetch that waits for more would hold up one from another place.
    consumer =
        Clients.reader(
            settings,
            Map.of(
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "none",
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                "10"));
  }

  boolean exists(TopicPartition partition) {
    return Clients.partitions(consumer, partition.topic()).contains(partition);
  }

  /**
   * The first record at or after an offset; empty if the partition ends before it.
   *
   * @throws OffsetOutOfRangeException if the offset is not on the topic
   * @throws TimeoutException if the broker does not answer
   */
  Optional<ConsumerRecord<String, byte[]>> from(
      TopicPartition partition, long offset, Deadline deadline) {
    Window window = windows.get(partition);
    boolean isSought =
        window == null || offset < window.from || offset > consumer.position(partition) + NEAR;
    if (window == null || isSought) {
      window = new Window(offset);
      windows.put(partition, window);
      consumer.assign(windows.keySet());
      consumer.seek(partition, offset);
    }
    window.trimBefore(offset);
    try {
      while (window.records.ceilingKey(offset) == null) {
        if (deadline.hasPassed()) {
          throw new TimeoutException("evidence did not arrive from " + partition.topic());
        } else if (!poll(partition)
            && consumer.position(partition)
                >= consumer
                    .endOffsets(List.of(partition), deadline.remaining())
                    .getOrDefault(partition, Long.MAX_VALUE)) {
          return Optional.empty();
        }
      }
      return Optional.of(window.records.ceilingEntry(offset).getValue());
    } catch (KafkaException failure) {
      // The fault may be that of a place where it was reading for another clip.
      boolean wasAlone = isSought && windows.size() == 1;
      forget();
      if (wasAlone || failure instanceof TimeoutException) {
        throw failure;
      }
      return from(partition, offset, deadline);
    }
  }

  /** Forgets what it has read, which is stale if the topic was made anew. */
  void forget() {
    windows.clear();
    consumer.unsubscribe();
  }

  @Override
  public void close() {
    Clients.close(consumer);
  }

  /** Tells whether anything came from the wanted partition. */
  private boolean poll(TopicPartition wanted) {
    consumer.resume(windows.keySet());
    consumer.pause(
        windows.entrySet().stream()
            .filter(
                other -> !other.getKey().equals(wanted) && other.getValue().bytes > 2 * KEPT_BYTES)
            .map(Map.Entry::getKey)
            .toList());
    ConsumerRecords<String, byte[]> polled = consumer.poll(POLL);
    windows.forEach((partition, window) -> polled.records(partition).forEach(window::add));
    return !polled.records(wanted).isEmpty();
  }
}
