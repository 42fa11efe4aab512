package io.spotwatch.kafka.audio;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.Source;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.ledger.Outbox;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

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
  private static final Duration FIRST_RECORD_WITHIN = Duration.ofSeconds(15);

  /** A consumer whose broker has gone just returns no records, so after this long it is asked. */
  private static final Duration PROBE_AFTER = Duration.ofSeconds(5);

  /** Joining the group and committing are retried inside the client, unseen, so they are timed. */
  private static final Duration GROUP_PATIENCE = Duration.ofSeconds(90);

  /** Makes a member of the consumer group, once the topic is there. */
  @FunctionalInterface
  public interface Connector {
    Consumer<String, byte[]> connect() throws IOException, InterruptedException;

    static Connector to(KafkaSettings settings, String topic) {
      return () -> {
        TopicSetup.require(settings, TopicSetup.pcm(settings, topic));
        return Clients.member(settings, topic);
      };
    }
  }

  private final KafkaSettings settings;
  private final String topic;
  private final Connector connector;
  private final TopicKeys keys;
  private final Clock clock;
  private final OwnedPartitions owned;
  private final OffsetCommitter committer;
  private final Throttle ticks;
  private volatile @Nullable Thread connecting;
  private volatile boolean interrupted;
  private @Nullable Consumer<String, byte[]> consumer;
  private @Nullable Deadline joinDue;
  private @Nullable Deadline commitDue;
  private Deadline probeDue;
  private Deadline firstRecordsDue;
  private int partitionCount;

  public TopicSource(
      KafkaSettings settings,
      String topic,
      Connector connector,
      TopicKeys keys,
      Supplier<Outbox.Backlog> backlogs,
      Clock clock) {
    this.settings = settings;
    this.topic = topic;
    this.connector = connector;
    this.keys = keys;
    this.clock = clock;
    owned =
        new OwnedPartitions(
            keys, Feed.Origin.receiverNamed(settings.groupId() + " " + topic), clock);
    committer = new OffsetCommitter(backlogs);
    ticks = new Throttle(clock, Duration.ofSeconds(1));
    probeDue = clock.deadlineIn(PROBE_AFTER);
    firstRecordsDue = clock.deadlineIn(FIRST_RECORD_WITHIN);
  }

  @Override
  public String name() {
    return topic;
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    try {
      Consumer<String, byte[]> member = consumer == null ? connect() : consumer;
      read(member);
      if (!interrupted && ticks.tryAcquire()) {
        commit(member, PATIENCE.dividedBy(2));
        checkQuiet(member);
      }
      checkBroker(member);
      return AGAIN;
    } catch (IOException trouble) {
      throw down(trouble);
    } catch (KafkaException failure) {
      disconnect();
      throw down(Clients.failure(failure, settings));
    } catch (RuntimeException bug) {
      // Records that were polled may not have been read, so all resumes from the last commit.
      disconnect();
      throw bug;
    }
  }

  /** A step also waits for room in the rings, and for the client's own time-outs. */
  @Override
  public Policy policy() {
    return Policy.VITAL.withPatience(Duration.ofSeconds(80));
  }

  @Override
  public void interrupt() {
    interrupted = true;
    owned.abandonAll();
    Thread waiter = connecting;
    if (waiter != null) {
      waiter.interrupt();
    }
  }

  @Override
  public void close() {
    disconnect();
    keys.retain(channel -> false);
  }

  private Consumer<String, byte[]> connect() throws IOException, InterruptedException {
    MDC.put(Threads.CHANNEL, topic);
    keys.named().forEach(keys::input);
    connecting = Thread.currentThread();
    try {
      consumer = connector.connect();
    } finally {
      connecting = null;
    }
    consumer.subscribe(List.of(topic), new Rebalance(consumer));
    joinDue = clock.deadlineIn(GROUP_PATIENCE);
    commitDue = null;
    probeDue = clock.deadlineIn(PROBE_AFTER);
    firstRecordsDue = clock.deadlineIn(FIRST_RECORD_WITHIN);
    return consumer;
  }

  private void disconnect() {
    Consumer<String, byte[]> member = consumer;
    consumer = null;
    try {
      if (member != null) {
        // Closing revokes the partitions, which commits what is safe.
        Clients.close(member);
      }
    } finally {
      drop(List.copyOf(owned.readers().keySet()));
    }
  }

  private IOException down(IOException trouble) {
    keys.named().filter(id -> consumer == null).forEach(keys::input);
    keys.open().forEach(input -> input.down(String.valueOf(trouble.getMessage())));
    return trouble;
  }

  private void read(Consumer<String, byte[]> member) {
    ConsumerRecords<String, byte[]> polled = member.poll(POLL);
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<String, byte[]>> records = polled.records(partition);
      if (!owned.readers().containsKey(partition)) {
        owned.open(
            partition,
            Checkpoint.of(member.committed(Set.of(partition)).get(partition)),
            records.get(0).offset());
      }
      for (int i = 0; i < records.size() && !interrupted; i++) {
        owned.accept(partition, records.get(i));
      }
      probeDue = clock.deadlineIn(PROBE_AFTER);
    }
  }

  private void commit(Consumer<?, ?> member, Duration patience) {
    try {
      if (committer.commit(member, owned.readers(), patience)) {
        commitDue = null;
      }
    } catch (RetriableException | CommitFailedException | RebalanceInProgressException later) {
      // The older checkpoint is still a safe one.
      commitDue = commitDue == null ? clock.deadlineIn(GROUP_PATIENCE) : commitDue;
      LOG.debug("Offsets were not committed: {}", later.getMessage());
    }
  }

  /**
   * Throws while the broker is away or of no use. The consumer is kept, and carries on by itself.
   */
  private void checkBroker(Consumer<?, ?> member) throws IOException {
    if (probeDue.hasPassed() && !interrupted) {
      try {
        member.endOffsets(List.of(new TopicPartition(topic, 0)), PATIENCE);
      } catch (TimeoutException away) {
        throw new IOException(settings + " does not answer for the topic " + topic, away);
      }
      probeDue = clock.deadlineIn(PROBE_AFTER);
    }
    Deadline due = joinDue != null ? joinDue : commitDue;
    if (due != null && due.hasPassed()) {
      // Throwing this makes the next step create a new consumer.
      String what = joinDue != null ? "be joined" : "commit its offsets";
      throw new KafkaException(
          "the group "
              + settings.groupId()
              + " cannot "
              + what
              + "; check the group's coordinator");
    }
  }

  private void checkQuiet(Consumer<?, ?> member) {
    Map<TopicPartition, PartitionReader> readers = owned.readers();
    readers.forEach(
        (partition, reader) -> reader.reportBacklog(member.currentLag(partition).orElse(0) > 0));
    try {
      if (readers.values().stream().anyMatch(PartitionReader::hasIdle)) {
        Map<TopicPartition, Long> ends = member.endOffsets(readers.keySet(), PATIENCE);
        readers.forEach(
            (partition, reader) ->
                reader.checkIdle(
                    member.position(partition, PATIENCE)
                        >= ends.getOrDefault(partition, Long.MAX_VALUE)));
      }
    } catch (TimeoutException away) {
      probeDue = clock.deadlineIn(Duration.ZERO);
      return;
    }
    if (joinDue != null || !firstRecordsDue.hasPassed()) {
      return;
    }
    // A channel may be on any partition, so only the owner of them all can tell that it is down.
    if (member.assignment().size() == partitionCount) {
      keys.named()
          .filter(id -> !owned.hasHeard(id))
          .forEach(id -> keys.input(id).down("no records have arrived"));
    } else {
      keys.retain(owned::hasHeard);
    }
  }

  private void drop(Collection<TopicPartition> partitions) {
    committer.forget(partitions);
    owned.drop(partitions);
    commitDue = null;
  }

  private final class Rebalance implements ConsumerRebalanceListener {
    private final Consumer<?, ?> member;

    Rebalance(Consumer<?, ?> member) {
      this.member = member;
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      joinDue = null;
      firstRecordsDue = clock.deadlineIn(FIRST_RECORD_WITHIN);
      partitionCount = Clients.partitions(member, topic).size();
      LOG.info("Reading {} of {} partitions", member.assignment().size(), partitionCount);
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      try {
        commit(member, PATIENCE);
      } finally {
        drop(partitions);
      }
    }

    /** These may have another owner by now, so nothing is committed. */
    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
      joinDue = clock.deadlineIn(GROUP_PATIENCE);
      drop(partitions);
    }
  }
}
