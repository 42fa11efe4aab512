package io.spotwatch.kafka.audio;

import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.Source;
import io.spotwatch.store.Outbox;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The channels of one PCM topic, read by one member of the consumer group.
 *
 * <p>The committed offset trails the reading: it stays before every airing that is under way or not
 * yet published. Whoever gets the partition next, after a restart or a rebalance, replays from
 * there.
 */
public final class TopicSource implements Source {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSource.class);
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final long TICK_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long FIRST_RECORD_NANOS = TimeUnit.SECONDS.toNanos(15);

  /** Checkpoints that may be committed once the outbox has been delivered up to an entry. */
  private record Snapshot(Map<TopicPartition, Checkpoint> checkpoints, long outboxSeq) {}

  private final KafkaSettings settings;
  private final String topic;
  private final TopicKeys ports;
  private final Outbox outbox;
  private final Map<TopicPartition, PartitionReader> readers = new HashMap<>();
  private final Map<String, PartitionReader> homes = new HashMap<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Thread connecting;
  private @Nullable Snapshot waiting;
  private Map<TopicPartition, Checkpoint> committed = Map.of();
  private long assignedNanos = System.nanoTime();
  private int partitionCount;

  /**
   * Creates the source.
   *
   * @param inputs by channel id, or {@link TopicInput#EVERY_KEY}
   * @param opener adds a channel to the monitor when this host comes to serve it
   */
  public TopicSource(
      KafkaSettings settings,
      String topic,
      Map<String, TopicInput> inputs,
      Function<String, AudioInput> opener,
      Outbox outbox) {
    this.settings = settings;
    this.topic = topic;
    this.outbox = outbox;
    ports = new TopicKeys(inputs, opener);
  }

  @Override
  public String name() {
    return topic;
  }

  @Override
  public void run() throws InterruptedException {
    String lastReason = "";
    try {
      while (closed.getCount() > 0) {
        ports.named().forEach(ports::port);
        try {
          prepare();
          consume();
        } catch (IOException | KafkaException | UncheckedIOException failure) {
          String reason =
              failure instanceof KafkaException
                  ? settings + ": " + Clients.explain(failure, settings)
                  : String.valueOf(failure.getMessage());
          if (!reason.equals(lastReason) && closed.getCount() > 0) {
            LOG.warn("No audio: {}. Trying again until it returns.", reason);
          }
          lastReason = reason;
          ports.named().forEach(channel -> ports.port(channel).down(reason));
          boolean unused = closed.await(2, TimeUnit.SECONDS);
        }
      }
    } finally {
      ports.retain(channel -> false);
    }
  }

  @Override
  public void close() {
    closed.countDown();
    Thread waiter = connecting;
    if (waiter != null) {
      waiter.interrupt();
    }
  }

  private void prepare() throws IOException, InterruptedException {
    connecting = Thread.currentThread();
    try {
      TopicSetup.ensureLogged(settings, List.of(TopicSetup.pcm(settings, topic)));
    } finally {
      connecting = null;
    }
  }

  private void consume() {
    KafkaConsumer<String, byte[]> consumer = Clients.member(settings);
    try {
      consumer.subscribe(List.of(topic), new Rebalance(consumer));
      long tickedNanos = System.nanoTime();
      while (closed.getCount() > 0) {
        ConsumerRecords<String, byte[]> records = consumer.poll(POLL);
        for (TopicPartition partition : records.partitions()) {
          read(consumer, partition, records.records(partition));
        }
        if (System.nanoTime() - tickedNanos > TICK_NANOS && closed.getCount() > 0) {
          commit(consumer, false);
          checkQuiet(consumer);
          tickedNanos = System.nanoTime();
        }
      }
    } finally {
      // Closing revokes the partitions, which commits what is safe.
      Clients.close(consumer);
      drop(List.copyOf(readers.keySet()));
    }
  }

  private void read(
      KafkaConsumer<?, ?> consumer,
      TopicPartition partition,
      List<ConsumerRecord<String, byte[]>> records) {
    PartitionReader reader = readers.get(partition);
    if (reader == null) {
      Checkpoint restored = Checkpoint.of(consumer.committed(Set.of(partition)).get(partition));
      // Reading starts before the checkpoint only when the topic has been made anew since.
      reader =
          new PartitionReader(
              records.get(0).offset() < restored.offset() ? Checkpoint.NONE : restored);
      readers.put(partition, reader);
    }
    for (ConsumerRecord<String, byte[]> record : records) {
      if (closed.getCount() == 0) {
        return;
      }
      if (record.offset() < reader.nextOffset()) {
        throw new KafkaException("the topic " + topic + " was truncated or made anew");
      }
      String id = ports.channelOf(record.key());
      TopicChannel channel = id == null ? null : channelFor(reader, id, record);
      if (channel != null) {
        channel.accept(record);
      }
      reader.passed(record);
    }
  }

  /** Null while the record lies before the channel's bookmark, and so was dealt with earlier. */
  private @Nullable TopicChannel channelFor(
      PartitionReader reader, String id, ConsumerRecord<?, ?> record) {
    TopicChannel channel = reader.channels().get(id);
    if (channel != null) {
      return channel;
    }
    Bookmark bookmark = reader.bookmark(id);
    if (bookmark != null && record.offset() < bookmark.offset()) {
      return null;
    }
    PartitionReader former = homes.put(id, reader);
    if (former != null) {
      LOG.warn(
          "Channel {} moved to partition {}. Audio stays in order only if all its records have the same key and partition.",
          id,
          record.partition());
      Objects.requireNonNull(former.channels().remove(id)).end();
    }
    channel = new TopicChannel(ports.port(id), ports.input(id), former == null ? bookmark : null);
    reader.channels().put(id, channel);
    return channel;
  }

  /** Commits the latest checkpoints whose detections the broker has acknowledged. */
  private void commit(KafkaConsumer<?, ?> consumer, boolean wait) {
    Map<TopicPartition, Checkpoint> now = new HashMap<>();
    readers.forEach(
        (partition, reader) -> {
          Checkpoint checkpoint = reader.checkpoint();
          if (checkpoint != null) {
            now.put(partition, checkpoint);
          }
        });
    if (now.equals(committed)) {
      return;
    }
    Snapshot fresh = new Snapshot(now, outbox.newest());
    Snapshot older = waiting;
    Snapshot ready =
        outbox.isDeliveredThrough(fresh.outboxSeq)
            ? fresh
            : older != null && outbox.isDeliveredThrough(older.outboxSeq) ? older : null;
    if (ready == null) {
      waiting = older == null ? fresh : older;
      return;
    }
    waiting = ready.equals(fresh) ? null : fresh;
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    ready.checkpoints.forEach(
        (partition, checkpoint) -> offsets.put(partition, checkpoint.toCommit()));
    try {
      consumer.commitSync(offsets, wait ? PATIENCE : PATIENCE.dividedBy(2));
      committed = ready.checkpoints;
    } catch (RetriableException | CommitFailedException | RebalanceInProgressException later) {
      // An older checkpoint is still a safe one.
      LOG.debug("Offsets were not committed: {}", later.getMessage());
    }
  }

  private void checkQuiet(KafkaConsumer<?, ?> consumer) {
    readers.forEach(
        (partition, reader) -> reader.reportBacklog(consumer.currentLag(partition).orElse(0) > 0));
    Set<TopicPartition> owned = consumer.assignment();
    try {
      if (readers.values().stream().anyMatch(PartitionReader::hasIdle)) {
        Map<TopicPartition, Long> ends = consumer.endOffsets(readers.keySet(), PATIENCE);
        readers.forEach(
            (partition, reader) ->
                reader.checkIdle(
                    consumer.position(partition, PATIENCE)
                        >= ends.getOrDefault(partition, Long.MAX_VALUE)));
      }
    } catch (org.apache.kafka.common.errors.TimeoutException away) {
      ports.open().forEach(port -> port.down(settings + " does not answer"));
      return;
    }
    if (System.nanoTime() - assignedNanos > FIRST_RECORD_NANOS) {
      // Any producer may choose any partition, so only a sole owner can tell that a channel is
      // down.
      if (owned.size() == partitionCount) {
        ports
            .named()
            .filter(id -> !homes.containsKey(id))
            .forEach(id -> ports.port(id).down("no records have arrived"));
      } else {
        ports.retain(homes::containsKey);
      }
    }
  }

  private void drop(Collection<TopicPartition> partitions) {
    waiting = null;
    for (TopicPartition partition : partitions) {
      PartitionReader reader = readers.remove(partition);
      if (reader != null) {
        reader.channels().values().forEach(TopicChannel::abandon);
        homes.keySet().removeAll(reader.channels().keySet());
        ports.retain(id -> !reader.channels().containsKey(id));
      }
    }
  }

  private final class Rebalance implements ConsumerRebalanceListener {
    private final KafkaConsumer<?, ?> consumer;

    Rebalance(KafkaConsumer<?, ?> consumer) {
      this.consumer = consumer;
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      assignedNanos = System.nanoTime();
      partitionCount = Clients.partitions(consumer, topic).size();
      LOG.info("Reading {} of {} partitions", consumer.assignment().size(), partitionCount);
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      try {
        commit(consumer, true);
      } finally {
        drop(partitions);
      }
    }

    /** These may have another owner by now, so nothing is committed. */
    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
      drop(partitions);
    }
  }
}
