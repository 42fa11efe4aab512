package io.spotwatch.kafka.audio;

import io.spotwatch.base.time.Clock;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The partitions that this host is reading, and which channel is on which. */
final class OwnedPartitions {
  private static final Logger LOG = LoggerFactory.getLogger(OwnedPartitions.class);

  private final TopicKeys keys;
  private final String receiver;
  private final Clock clock;
  private final Map<TopicPartition, PartitionReader> readers = new ConcurrentHashMap<>();
  private final Map<String, PartitionReader> readerOfChannel = new HashMap<>();

  OwnedPartitions(TopicKeys keys, String receiver, Clock clock) {
    this.keys = keys;
    this.receiver = receiver;
    this.clock = clock;
  }

  /** A live view of those on which a record has arrived. */
  Map<TopicPartition, PartitionReader> readers() {
    return Collections.unmodifiableMap(readers);
  }

  boolean hasHeard(String channel) {
    return readerOfChannel.containsKey(channel);
  }

  /** Begins to read a partition, whose first record has this offset. */
  void open(TopicPartition partition, Checkpoint committed, long firstOffset) {
    if (committed.offset() > 0 && firstOffset > committed.offset() + 1) {
      LOG.warn(
          "Offsets {} to {} of {} are gone, so any audio in them was never searched. Keep the topic's records for longer.",
          committed.offset(),
          firstOffset - 1,
          partition);
    }
    // Reading starts before the checkpoint only when the topic has been made anew since.
    readers.put(
        partition,
        new PartitionReader(firstOffset < committed.offset() ? Checkpoint.NONE : committed, clock));
  }

  void accept(TopicPartition partition, ConsumerRecord<String, byte[]> record) {
    PartitionReader reader = Objects.requireNonNull(readers.get(partition));
    if (record.offset() < reader.nextOffset()) {
      throw new KafkaException("the topic " + partition.topic() + " was truncated or made anew");
    }
    String id = keys.channelOf(record.key());
    TopicChannel channel = id == null ? null : channelFor(reader, id, record);
    if (channel != null) {
      channel.accept(record);
    }
    reader.passed(record);
  }

  /** Leaves all that is under way to be replayed. Any thread may call it. */
  void abandonAll() {
    readers.values().forEach(reader -> reader.channels().values().forEach(TopicChannel::abandon));
  }

  void drop(Collection<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      PartitionReader reader = readers.remove(partition);
      if (reader != null) {
        reader.channels().values().forEach(TopicChannel::abandon);
        readerOfChannel.keySet().removeAll(reader.channels().keySet());
        keys.retain(id -> !reader.channels().containsKey(id));
      }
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
    PartitionReader former = readerOfChannel.put(id, reader);
    if (former != null) {
      LOG.warn(
          "Channel {} moved to partition {}. Audio stays in order only if all its records have the same key and partition.",
          id,
          record.partition());
      former.moveAway(id);
    }
    channel =
        new TopicChannel(
            keys.input(id), keys.layout(id), former == null ? bookmark : null, receiver, clock);
    reader.add(id, channel);
    return channel;
  }
}
