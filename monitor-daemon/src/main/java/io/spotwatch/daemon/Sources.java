package io.spotwatch.daemon;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.config.ChannelConfig;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.match.Profile;
import io.spotwatch.monitor.Ingest;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.FileSource;
import io.spotwatch.source.SoundCardSource;
import io.spotwatch.source.Source;
import io.spotwatch.source.StreamSource;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The running sources. Channels that share a card or a topic share a source. */
final class Sources {

  private static final Duration STOP_PATIENCE = Duration.ofSeconds(4);

  /** Makes the source of a topic's channels. */
  @FunctionalInterface
  interface TopicReaders {
    Source open(String topic, Map<String, TopicInput> inputs, Function<String, AudioInput> ports);
  }

  private final BiFunction<String, Profile, AudioInput> ports;
  private final Ffmpeg ffmpeg;
  private final TopicReaders topicReaders;
  private final Map<Set<ChannelConfig>, Ingest> running = new ConcurrentHashMap<>();
  private final ScheduledExecutorService watchdog =
      Threads.every(
          Duration.ofSeconds(1), "watchdog", () -> running.values().forEach(Ingest::watch));

  Sources(BiFunction<String, Profile, AudioInput> ports, Ffmpeg ffmpeg, TopicReaders topicReaders) {
    this.ports = ports;
    this.ffmpeg = ffmpeg;
    this.topicReaders = topicReaders;
  }

  /** Runs exactly these channels, leaving alone every source whose channels are unchanged. */
  synchronized void apply(List<ChannelConfig> channels) throws InterruptedException {
    if (watchdog.isShutdown()) {
      return;
    }
    Set<Set<ChannelConfig>> wanted =
        new LinkedHashSet<>(
            channels.stream()
                .collect(
                    Collectors.groupingBy(
                        Sources::sharedBy,
                        LinkedHashMap::new,
                        Collectors.toCollection(LinkedHashSet::new)))
                .values());
    List<Ingest> unwanted =
        running.keySet().stream().filter(group -> !wanted.contains(group)).toList().stream()
            .map(running::remove)
            .toList();
    unwanted.forEach(Ingest::close);
    long deadline = System.nanoTime() + STOP_PATIENCE.toNanos();
    for (Ingest ingest : unwanted) {
      ingest.await(deadline);
    }
    wanted.forEach(group -> running.computeIfAbsent(group, this::start));
  }

  synchronized void stop() throws InterruptedException {
    apply(List.of());
    watchdog.shutdownNow();
  }

  private static String sharedBy(ChannelConfig channel) {
    if (channel.origin() instanceof ChannelConfig.SoundCard card) {
      return "card " + card.device();
    }
    return channel.origin() instanceof ChannelConfig.Topic topic
        ? "topic " + topic.name()
        : "channel " + channel.id();
  }

  private Ingest start(Set<ChannelConfig> group) {
    ChannelConfig first = group.iterator().next();
    if (first.origin() instanceof ChannelConfig.Topic topic) {
      Map<String, Profile> profiles =
          group.stream().collect(Collectors.toMap(ChannelConfig::id, ChannelConfig::profile));
      Map<String, TopicInput> inputs =
          group.stream()
              .collect(
                  Collectors.toMap(
                      ChannelConfig::id,
                      channel -> ((ChannelConfig.Topic) channel.origin()).input()));
      Profile unlisted = profiles.getOrDefault(TopicInput.EVERY_KEY, Profile.LINE);
      return new Ingest(
          topicReaders.open(
              topic.name(), inputs, id -> ports.apply(id, profiles.getOrDefault(id, unlisted))),
          List.of());
    }
    if (first.origin() instanceof ChannelConfig.SoundCard card) {
      Map<AudioInput, InputSelector> sides = new LinkedHashMap<>();
      Integer sampleRate = null;
      for (ChannelConfig channel : group) {
        ChannelConfig.SoundCard side = (ChannelConfig.SoundCard) channel.origin();
        sides.put(ports.apply(channel.id(), channel.profile()), side.input());
        sampleRate = sampleRate == null ? side.sampleRate() : sampleRate;
      }
      return new Ingest(
          new SoundCardSource(card.device(), sampleRate, sides), List.copyOf(sides.keySet()));
    }
    AudioInput port = ports.apply(first.id(), first.profile());
    Source source =
        first.origin() instanceof ChannelConfig.Url url
            ? new StreamSource(url.stream(), ffmpeg, port)
            : new FileSource(((ChannelConfig.Recording) first.origin()).file(), ffmpeg, port);
    return new Ingest(source, List.of(port));
  }
}
