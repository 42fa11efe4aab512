package io.spotwatch.kafka.airings;

import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.Store;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;

/**
 * This host's part in choosing the writer of the airings topic. The one that is chosen also reads
 * that topic through it. Used by one thread.
 */
final class Election implements AutoCloseable {
  /**
   * A collector that restarts keeps the work, since any other host would have to collect the whole
   * fleet's first.
   */
  private static final Duration COLLECTORS_GRACE = Duration.ofMinutes(15);

  private final KafkaConsumer<String, byte[]> consumer;

  /** Asks where partitions begin and end. On a member, the answer can race with a rebalance. */
  private final KafkaConsumer<String, byte[]> extents;

  private final boolean isCollector;
  private final Store store;
  private final Clock clock;
  private final Throttle claims;
  private final Set<TopicPartition> held = new HashSet<>();
  private boolean isNewTerm;
  private Instant collectorSeenAt = Instant.EPOCH;

  Election(KafkaSettings settings, boolean isCollector, Store store, Clock clock) {
    this.isCollector = isCollector;
    this.store = store;
    this.clock = clock;
    claims = new Throttle(clock, Duration.ofMinutes(1));
    consumer =
        Clients.inGroup(
            settings,
            settings.topics().writersGroup(),
            Map.of(
                ConsumerConfig.GROUP_PROTOCOL_CONFIG,
                "classic",
                ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
                WriterAssignor.class.getName(),
                ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                settings
                    .properties()
                    .getOrDefault(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, "10000"),
                ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
                1000,
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "none",
                WriterAssignor.IS_COLLECTOR,
                isCollector));
    extents = Clients.reader(settings, Map.of());
    consumer.subscribe(
        List.of(settings.topics().airings()),
        new ConsumerRebalanceListener() {
          @Override
          public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
            held.clear();
          }

          @Override
          public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
            held.addAll(partitions);
            isNewTerm = true;
            if (!partitions.isEmpty()) {
              resume();
            }
          }
        });
  }

  /** Keeps this host in the group, and returns the next records of the topic if it is chosen. */
  List<ConsumerRecord<String, byte[]>> poll(Duration patience) throws IOException {
    List<ConsumerRecord<String, byte[]>> records = new ArrayList<>();
    if (isWriter()) {
      consumer.resume(held);
    }
    try {
      consumer.poll(patience).forEach(records::add);
    } catch (OffsetOutOfRangeException madeAnew) {
      Map<String, Long> starts = new HashMap<>();
      extents
          .beginningOffsets(held)
          .forEach((partition, offset) -> starts.put(partition.toString(), offset));
      store.airingsTopic().forget(starts);
      resume();
    }
    if (isCollector && isWriter() && claims.tryAcquire()) {
      consumer.commitAsync(
          Map.of(first(), new OffsetAndMetadata(0, Long.toString(clock.now().toEpochMilli()))),
          (offsets, failure) -> {});
    }
    return records;
  }

  boolean isWriter() {
    return !held.isEmpty()
        && (isCollector || collectorSeenAt.plus(COLLECTORS_GRACE).isBefore(clock.now()));
  }

  /** Tells, once, that the group has changed, so that another host may have been writing. */
  boolean takeNewTerm() {
    boolean was = isNewTerm;
    isNewTerm = false;
    return was;
  }

  boolean hasReadAll() {
    return extents.endOffsets(held, Duration.ofSeconds(10)).entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  /** Has the next poll give again what was not stored. */
  void rewind() {
    Map<TopicPartition, Long> starts = extents.beginningOffsets(held, Duration.ofSeconds(10));
    starts.forEach(
        (partition, start) ->
            consumer.seek(
                partition,
                Math.max(start, store.collectedOffsets().next(partition.toString()).orElse(0))));
  }

  /** Where each of some topics' partitions ends, for those that hold anything. */
  Map<TopicPartition, Long> ends(List<String> topics) {
    List<TopicPartition> partitions =
        topics.stream().flatMap(topic -> Clients.partitions(extents, topic).stream()).toList();
    Map<TopicPartition, Long> ends =
        new HashMap<>(extents.endOffsets(partitions, Duration.ofSeconds(10)));
    extents
        .beginningOffsets(partitions, Duration.ofSeconds(10))
        .forEach((partition, start) -> ends.remove(partition, start));
    return ends;
  }

  @Override
  public void close() {
    Clients.close(consumer);
    Clients.close(extents);
  }

  private void resume() {
    rewind();
    consumer.pause(held);
    OffsetAndMetadata claim = consumer.committed(Set.of(first())).get(first());
    if (claim != null && claim.metadata().matches("\\d{1,18}")) {
      collectorSeenAt = Instant.ofEpochMilli(Long.parseLong(claim.metadata()));
    }
  }

  private TopicPartition first() {
    return Collections.min(held, Comparator.comparingInt(TopicPartition::partition));
  }
}
