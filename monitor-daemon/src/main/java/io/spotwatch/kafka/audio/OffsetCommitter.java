package io.spotwatch.kafka.audio;

import io.spotwatch.ledger.Outbox;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which checkpoints may be committed. A checkpoint is past every detection that was stored
 * when it was taken, so it waits until the broker has acknowledged all of those. A detection that
 * the broker refuses therefore holds its partition's offset, and a successor finds it again.
 */
final class OffsetCommitter {
  private static final Logger LOG = LoggerFactory.getLogger(OffsetCommitter.class);

  /** A checkpoint, and the newest outbox entry when it was taken. */
  private record Snapshot(Checkpoint checkpoint, Set<String> channels, long outboxSeq) {
    boolean isSafe(Outbox.Backlog backlog) {
      return backlog.isPublishedThrough(outboxSeq, channels);
    }
  }

  private final Supplier<Outbox.Backlog> backlogs;

  /**
   * Each partition's oldest checkpoint that still awaits publication, kept so that a busy host
   * still commits.
   */
  private final Map<TopicPartition, Snapshot> waiting = new HashMap<>();

  private final Map<TopicPartition, Checkpoint> committed = new HashMap<>();

  private boolean warnedOfCrowding;

  OffsetCommitter(Supplier<Outbox.Backlog> backlogs) {
    this.backlogs = backlogs;
  }

  /** Commits whatever is safe and new, and returns whether there was any. */
  boolean commit(
      Consumer<?, ?> consumer, Map<TopicPartition, PartitionReader> readers, Duration patience) {
    Map<TopicPartition, Checkpoint> latest = new HashMap<>();
    readers.forEach(
        (partition, reader) -> reader.checkpoint().ifPresent(now -> latest.put(partition, now)));
    latest.entrySet().removeAll(committed.entrySet());
    if (latest.isEmpty()) {
      return false;
    }
    // Read after the checkpoints, the backlog holds every unpublished detection that they are past.
    Outbox.Backlog backlog = backlogs.get();
    Map<TopicPartition, Checkpoint> safe = new HashMap<>();
    latest.forEach(
        (partition, checkpoint) -> {
          Set<String> channels = Objects.requireNonNull(readers.get(partition)).channelsSeen();
          Snapshot fresh = new Snapshot(checkpoint, channels, backlog.newestSeq());
          Snapshot older = waiting.putIfAbsent(partition, fresh);
          if (fresh.isSafe(backlog)) {
            safe.put(partition, checkpoint);
            waiting.remove(partition);
          } else if (older != null && older.isSafe(backlog)) {
            safe.put(partition, older.checkpoint);
            waiting.put(partition, fresh);
          }
        });
    if (safe.isEmpty()) {
      return false;
    }
    consumer.commitSync(
        safe.entrySet().stream()
            .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().toCommit())),
        patience);
    committed.putAll(safe);
    if (!warnedOfCrowding && safe.values().stream().anyMatch(Checkpoint::isCrowded)) {
      warnedOfCrowding = true;
      LOG.warn(
          "A partition has more channels than a commit has room for, so after a failover some may report an airing twice. Use a topic with more partitions.");
    }
    return true;
  }

  void forget(Collection<TopicPartition> partitions) {
    waiting.keySet().removeAll(partitions);
    committed.keySet().removeAll(partitions);
  }
}
