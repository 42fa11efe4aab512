package io.spotwatch.monitor;

import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.Library;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The channels being monitored. As a worker, it checks their health every second. */
public final class Monitor implements Worker {
  private final PipelineFactory pipelines;
  private final DetectionWriter writer;
  private final MeterRegistry meters;
  private final Clock clock;
  private final List<Channel> channels = new CopyOnWriteArrayList<>();
  private final List<BiConsumer<String, Feed>> feedListeners = new CopyOnWriteArrayList<>();
  private final Set<Profile> profiles = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Library library;
  private double matchedSecondsOfRemoved;

  public Monitor(
      PipelineFactory pipelines, DetectionWriter writer, MeterRegistry meters, Clock clock) {
    this.pipelines = pipelines;
    this.writer = writer;
    this.meters = meters;
    this.clock = clock;
  }

  /** Adds a channel, for a source to feed. It goes when the source releases it. */
  public AudioInput add(String id, Profile profile, @Nullable LoudnessStandard loudness) {
    Library latest = library;
    if (profiles.add(profile) && latest != null) {
      Matcher.prepare(latest.catalog(), profile);
    }
    return register(id, profile, loudness);
  }

  /** Builds a library's indexes and has it recorded, before the pipelines begin to use it. */
  public void prepareFor(Library next) {
    library = next;
    profiles.forEach(profile -> Matcher.prepare(next.catalog(), profile));
    writer.add(next);
  }

  private synchronized AudioInput register(
      String id, Profile profile, @Nullable LoudnessStandard loudness) {
    // Metrics are registered by channel id, so a released channel's must go before the new one's
    // come.
    channels.stream()
        .filter(old -> old.isReleased() && old.channel().equals(id))
        .forEach(old -> old.meters().remove());
    Channel channel = new Channel(id, profile, loudness, this::openPipeline, meters, clock);
    channels.add(channel);
    return channel;
  }

  /** How much audio has been matched on all channels together. */
  public synchronized double matchedSeconds() {
    return matchedSecondsOfRemoved + channels.stream().mapToDouble(Channel::matchedSeconds).sum();
  }

  public List<ChannelStatus> channels() {
    return channels.stream().filter(channel -> !channel.isReleased()).map(Channel::status).toList();
  }

  /** Shows a listener each new feed, with its channel's id, before the feed gets any audio. */
  public void onFeedOpened(BiConsumer<String, Feed> listener) {
    feedListeners.add(listener);
  }

  /** The profile of a channel; line for one that is no longer monitored. */
  public Profile profileOf(String id) {
    return channels.stream()
        .filter(channel -> channel.channel().equals(id))
        .map(Channel::profile)
        .findFirst()
        .orElse(Profile.LINE);
  }

  /** Whether a channel is falling behind, so that background work should wait. */
  public boolean isLagging() {
    return channels().stream().anyMatch(channel -> channel.state() == ChannelState.LAGGING);
  }

  /** Whether some feed is still open, or has audio left to match. */
  public boolean isMatching() {
    return channels.stream().anyMatch(Channel::isMatching);
  }

  /** Ends every feed at the audio matched so far. The rest of its ring counts as not heard. */
  public void cutShort() {
    channels.forEach(Channel::cutShort);
  }

  @Override
  public synchronized Duration step() {
    for (Channel channel : List.copyOf(channels)) {
      if (!channel.isReleased()) {
        channel.checkHealth().ifPresent(writer::add);
      } else if (!channel.isMatching()) {
        channel.meters().remove();
        channels.remove(channel);
        matchedSecondsOfRemoved += channel.matchedSeconds();
      }
    }
    return Duration.ofSeconds(1);
  }

  private Pipeline openPipeline(Channel channel, Feed.Origin origin) {
    Pipeline pipeline = pipelines.open(channel, origin);
    feedListeners.forEach(listener -> listener.accept(channel.channel(), pipeline.feed()));
    return pipeline;
  }
}
