package io.spotwatch.kafka.client;

import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Throttle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/** Reads every partition of some topics with no consumer group, and notices those added later. */
public final class TopicTail implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(250);

  /** A consumer whose broker has gone just returns no records, so after this long it is asked. */
  private static final Duration PROBE_AFTER = Duration.ofSeconds(15);

  private final KafkaConsumer<String, byte[]> consumer;
  private final List<String> topics;
  private final String optionalTopic;
  private final Function<TopicPartition, OptionalLong> startAt;
  private final Set<TopicPartition> assigned = new HashSet<>();
  private final Clock clock;
  private final Throttle refreshes;
  private Deadline probeDue;

  /**
   * Connects.
   *
   * @param startAt where to start in a partition; empty for its beginning
   * @throws KafkaException if the broker does not answer
   */
  public TopicTail(
      KafkaSettings settings,
      List<String> topics,
      Function<TopicPartition, OptionalLong> startAt,
      Clock clock) {
    this.clock = clock;
    refreshes = new Throttle(clock, Duration.ofSeconds(1));
    probeDue = clock.deadlineIn(PROBE_AFTER);
    this.topics = topics;
    optionalTopic = settings.topics().withheld();
    this.startAt = startAt;
    consumer = Clients.reader(settings, Map.of());
    try {
      refresh();
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** For each partition among some records, by its name, the offset after its last. */
  public static Map<String, Long> offsetsAfter(List<ConsumerRecord<String, byte[]>> records) {
    return records.stream()
        .collect(
            Collectors.toMap(
                record -> new TopicPartition(record.topic(), record.partition()).toString(),
                record -> record.offset() + 1,
                Math::max));
  }

  /** The offsets that the next records will have. */
  public Map<TopicPartition, Long> ends() {
    refresh();
    return consumer.endOffsets(assigned, Duration.ofSeconds(10));
  }

  public boolean hasReached(Map<TopicPartition, Long> offsets) {
    return offsets.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  /**
   * Returns the records that arrive within a moment.
   *
   * @throws TimeoutException if the broker has stopped answering
   */
  public List<ConsumerRecord<String, byte[]>> poll() throws InterruptedException {
    if (refreshes.tryAcquire()) {
      refresh();
    }
    if (assigned.isEmpty()) {
      clock.sleep(POLL);
      return List.of();
    }
    List<ConsumerRecord<String, byte[]>> records = new ArrayList<>();
    consumer.poll(POLL).forEach(records::add);
    if (records.isEmpty() && probeDue.hasPassed()) {
      ends();
    }
    if (!records.isEmpty() || probeDue.hasPassed()) {
      probeDue = clock.deadlineIn(PROBE_AFTER);
    }
    return records;
  }

  @Override
  public void close() {
    Clients.close(consumer);
  }

  /** Only the airings need the withheld topic, and their writer says what to grant. */
  private List<TopicPartition> partitionsOf(String topic) {
    try {
      return Clients.partitions(consumer, topic);
    } catch (TopicAuthorizationException forbidden) {
      if (topic.equals(optionalTopic)) {
        return List.of();
      }
      throw forbidden;
    }
  }

  private void refresh() {
    List<TopicPartition> added =
        topics.stream()
            .flatMap(topic -> partitionsOf(topic).stream())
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
  }
}
