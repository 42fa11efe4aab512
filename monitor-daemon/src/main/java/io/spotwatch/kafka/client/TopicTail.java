package io.spotwatch.kafka.client;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads every partition of some topics with no consumer group, and notices those added later. */
public final class TopicTail implements AutoCloseable {
  private static final long REFRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final KafkaConsumer<String, byte[]> consumer;
  private final List<String> topics;
  private final Function<TopicPartition, OptionalLong> startAt;
  private final Set<TopicPartition> assigned = new HashSet<>();
  private long refreshedNanos;

  /**
   * Connects.
   *
   * @param startAt where to start in a partition; empty for its beginning
   * @throws KafkaException if the broker does not answer
   */
  public TopicTail(
      KafkaSettings settings, List<String> topics, Function<TopicPartition, OptionalLong> startAt) {
    this.topics = topics;
    this.startAt = startAt;
    consumer = Clients.reader(settings);
    try {
      refresh();
    } catch (KafkaException failure) {
      close();
      throw failure;
    }
  }

  /** Skips what is there now. A topic created later is still read from its beginning. */
  public void skipToEnd() {
    ends().forEach(consumer::seek);
  }

  /** The offsets that the next records will have. */
  public Map<TopicPartition, Long> ends() {
    return consumer.endOffsets(assigned, Duration.ofSeconds(10));
  }

  public boolean hasReached(Map<TopicPartition, Long> offsets) {
    return offsets.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  /** Returns the records that arrive within a moment. */
  public Iterable<ConsumerRecord<String, byte[]>> poll() {
    if (System.nanoTime() - refreshedNanos > REFRESH_NANOS) {
      try {
        refresh();
      } catch (org.apache.kafka.common.errors.TimeoutException away) {
        // The consumer reconnects by itself.
      }
    }
    if (assigned.isEmpty()) {
      LockSupport.parkNanos(REFRESH_NANOS / 4);
      return List.of();
    }
    return consumer.poll(Duration.ofMillis(250));
  }

  @Override
  public void close() {
    Clients.close(consumer);
  }

  private void refresh() {
    List<TopicPartition> added =
        topics.stream()
            .flatMap(topic -> Clients.partitions(consumer, topic).stream())
            .filter(partition -> !assigned.contains(partition))
            .toList();
    if (assigned.addAll(added)) {
      consumer.assign(assigned);
      for (TopicPartition partition : added) {
        startAt
            .apply(partition)
            .ifPresentOrElse(
                offset -> consumer.seek(partition, offset),
                () -> consumer.seekToBeginning(List.of(partition)));
      }
    }
    refreshedNanos = System.nanoTime();
  }
}
