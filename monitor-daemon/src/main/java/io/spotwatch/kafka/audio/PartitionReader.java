package io.spotwatch.kafka.audio;

import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.Feed;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** The channels found on one partition that this host owns. */
final class PartitionReader {
  private static final Duration PAUSE_AFTER = Duration.ofSeconds(5);
  private static final Duration REST_AFTER = Duration.ofSeconds(30);

  /** A capture host that is gone for this long will not complete the airing that it began. */
  private static final Duration SPOOLED_REST_AFTER = Duration.ofHours(12);

  private final Checkpoint restored;
  private final Map<String, TopicChannel> channels = new ConcurrentHashMap<>();

  /** Channels that have gone to another partition, until all that they sent here is stored. */
  private final List<Map.Entry<String, TopicChannel>> moved = new ArrayList<>();

  private final Set<String> channelsSeen = new HashSet<>();
  private final Clock clock;
  private long nextOffset;
  private long newestStampMillis;

  PartitionReader(Checkpoint restored, Clock clock) {
    this.clock = clock;
    this.restored = restored;
    nextOffset = -1;
  }

  Map<String, TopicChannel> channels() {
    return channels;
  }

  void add(String id, TopicChannel channel) {
    channels.put(id, channel);
    channelsSeen.add(id);
  }

  /** Concludes a channel whose records now arrive on another partition. */
  void moveAway(String id) {
    TopicChannel channel = Objects.requireNonNull(channels.remove(id));
    channel.end();
    moved.add(Map.entry(id, channel));
  }

  /** Every channel that has had audio here, even if it has since moved to another partition. */
  Set<String> channelsSeen() {
    return Set.copyOf(channelsSeen);
  }

  long nextOffset() {
    return nextOffset;
  }

  void passed(ConsumerRecord<?, ?> record) {
    nextOffset = record.offset() + 1;
    newestStampMillis = record.timestamp();
  }

  /** Where a channel not yet seen is to resume; null if nothing is known of it. */
  @Nullable Bookmark bookmark(String channel) {
    return restored.bookmarks().get(Checkpoint.key(channel));
  }

  /** Empty until a record has been read, when there is nothing to add to what was restored. */
  Optional<Checkpoint> checkpoint() {
    if (nextOffset < 0) {
      return Optional.empty();
    }
    Map<Integer, Bookmark> bookmarks = new HashMap<>();
    restored.bookmarks().forEach((key, old) -> bookmarks.put(key, old.noEarlierThan(nextOffset)));
    long offset = nextOffset;
    moved.removeIf(channel -> channel.getValue().isAtRest());
    for (Map.Entry<String, TopicChannel> channel :
        Stream.concat(channels.entrySet().stream(), moved.stream()).toList()) {
      Bookmark bookmark = channel.getValue().replayFrom(nextOffset);
      if (bookmark != null) {
        bookmarks.merge(
            Checkpoint.key(channel.getKey()),
            bookmark,
            (known, next) -> known.offset() < next.offset() ? known : next);
        offset = Math.min(offset, bookmark.offset());
      }
    }
    return Optional.of(new Checkpoint(offset, bookmarks));
  }

  /** Whether some channel has been quiet for long enough that {@link #checkIdle} may act. */
  boolean hasIdle() {
    return channels.values().stream()
        .anyMatch(
            channel ->
                channel.flow() != Feed.Flow.RESTING
                    && channel.idleFor().compareTo(PAUSE_AFTER) > 0);
  }

  /**
   * Lets channels that have stopped sending finish their airings. Quiet counts only when it is the
   * producer's: with a backlog or no broker, the rest of the airing may be waiting.
   */
  void checkIdle(boolean caughtUp) {
    for (TopicChannel channel : channels.values()) {
      Duration byStamps = Duration.ofMillis(newestStampMillis - channel.lastStampMillis());
      Duration idle =
          caughtUp ? channel.idleFor() : Collections.min(List.of(channel.idleFor(), byStamps));
      if (idle.compareTo(channel.isSpooled() ? SPOOLED_REST_AFTER : REST_AFTER) > 0) {
        channel.idle(Feed.Flow.RESTING);
      } else if (idle.compareTo(PAUSE_AFTER) > 0
          && !channel.isSpooled()
          && channel.flow() == Feed.Flow.FLOWING) {
        channel.idle(Feed.Flow.PAUSED);
      }
      if (idle.compareTo(PAUSE_AFTER.multipliedBy(2)) > 0) {
        channel.input().down("no records are arriving");
      }
    }
  }

  /** Tells the channels how old the records being read are, if there are more behind them. */
  void reportBacklog(boolean hasBacklog) {
    double seconds =
        hasBacklog ? Math.max(0, clock.now().toEpochMilli() - newestStampMillis) / 1000.0 : 0;
    channels.values().forEach(channel -> channel.input().behind(seconds));
  }
}
