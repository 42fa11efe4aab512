package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Source;
import io.spotwatch.ingest.file.FileSource;
import io.spotwatch.ingest.live.SoundCardSource;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.live.StreamSource;
import io.spotwatch.ingest.logger.FolderSettings;
import io.spotwatch.kafka.audio.TopicInput;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The running sources. Channels that share a card or a topic share a source, and those with one
 * address a connection.
 */
final class Sources {
  private static final Duration STOP_PATIENCE = Duration.ofSeconds(3);

  /** Makes the source of a topic's channels. */
  @FunctionalInterface
  interface TopicSources {
    Source open(String topic, Map<String, TopicInput> layouts, Function<String, AudioInput> inputs);
  }

  /** Makes the source of a logger's folder. */
  @FunctionalInterface
  interface FolderSources {
    Source open(FolderSettings folder, AudioInput input);
  }

  /** Calls {@link #apply} with the present channels. */
  @FunctionalInterface
  interface Rerun {
    void run() throws InterruptedException;
  }

  /** A source, and the inputs to release when it stops. A topic's source releases its own. */
  private record Running(WorkerRunner runner, Collection<AudioInput> inputs) {}

  private final BiFunction<String, ChannelConfig, AudioInput> inputs;
  private final Ffmpeg ffmpeg;
  private final TopicSources topicSources;
  private final FolderSources folderSources;
  private final Supervisor supervisor;
  private final Clock clock;
  private final Map<Set<ChannelConfig>, Running> running = new HashMap<>();
  private final SharedStreams shared;
  private final SideCalls reruns = new SideCalls("programmes", 1);
  private boolean stopped;

  /**
   * {@code rerun} applies the channels again, which is due when a multiplex has another programme.
   */
  Sources(
      BiFunction<String, ChannelConfig, AudioInput> inputs,
      Ffmpeg ffmpeg,
      TopicSources topicSources,
      FolderSources folderSources,
      Rerun rerun,
      Supervisor supervisor,
      Clock clock) {
    shared =
        new SharedStreams(
            ffmpeg,
            () ->
                reruns.detach(
                    () -> {
                      try {
                        rerun.run();
                      } catch (InterruptedException stopping) {
                        Thread.currentThread().interrupt();
                      }
                    }),
            supervisor,
            clock);
    this.inputs = inputs;
    this.ffmpeg = ffmpeg;
    this.topicSources = topicSources;
    this.folderSources = folderSources;
    this.supervisor = supervisor;
    this.clock = clock;
  }

  /** As {@link SharedStreams#expand}. */
  List<ChannelConfig> expand(List<ChannelConfig> channels) {
    return shared.expand(channels);
  }

  /** Runs exactly these channels, leaving alone every source whose channels are unchanged. */
  synchronized void apply(List<ChannelConfig> channels) throws InterruptedException {
    if (stopped) {
      return;
    }
    Set<Set<ChannelConfig>> wanted =
        new LinkedHashSet<>(
            expand(channels).stream()
                .collect(
                    Collectors.groupingBy(
                        Sources::sharedBy,
                        LinkedHashMap::new,
                        Collectors.toCollection(LinkedHashSet::new)))
                .values());
    Map<String, StreamSettings> connections = shared.wantedBy(channels);
    List<Running> unwanted =
        List.copyOf(running.keySet()).stream()
            .filter(
                group ->
                    !wanted.contains(group)
                        || group.stream()
                            .anyMatch(
                                channel ->
                                    shared.of(channel).isEmpty()
                                        && channel.origin() instanceof ChannelConfig.Url url
                                        && connections.containsKey(url.stream().url())))
            .map(running::remove)
            .toList();
    unwanted.forEach(source -> source.runner.stop());
    clock
        .deadlineIn(STOP_PATIENCE)
        .await(() -> unwanted.stream().allMatch(source -> source.runner.isStopped()));
    unwanted.forEach(source -> source.inputs.forEach(AudioInput::release));
    shared.apply(connections);
    wanted.forEach(group -> running.computeIfAbsent(group, this::start));
  }

  synchronized void stop() throws InterruptedException {
    apply(List.of());
    stopped = true;
  }

  private static String sharedBy(ChannelConfig channel) {
    if (channel.origin() instanceof ChannelConfig.SoundCard card) {
      return "card " + card.device();
    }
    return channel.origin() instanceof ChannelConfig.Topic topic
        ? "topic " + topic.name()
        : "channel " + channel.id();
  }

  private Running start(Set<ChannelConfig> group) {
    ChannelConfig first = group.iterator().next();
    if (first.origin() instanceof ChannelConfig.Topic topic) {
      return startTopic(topic.name(), group);
    }
    if (first.origin() instanceof ChannelConfig.SoundCard card) {
      return startCard(card.device(), group);
    }
    AudioInput input = inputs.apply(first.id(), first);
    return run(sourceOf(first, input), List.of(input));
  }

  private Source sourceOf(ChannelConfig channel, AudioInput input) {
    ChannelConfig.Origin origin = channel.origin();
    if (origin instanceof ChannelConfig.Url url) {
      return new StreamSource(
          url.stream(),
          ffmpeg,
          Http.OF_THIS_PROCESS,
          shared.of(channel).orElse(null),
          input,
          clock);
    }
    return origin instanceof ChannelConfig.Folder folder
        ? folderSources.open(folder.folder(), input)
        : FileSource.ofChannel(((ChannelConfig.Recording) origin).file(), input, ffmpeg, clock);
  }

  private Running startTopic(String topic, Set<ChannelConfig> group) {
    Map<String, ChannelConfig> byId =
        group.stream().collect(Collectors.toMap(ChannelConfig::id, channel -> channel));
    Map<String, TopicInput> layouts =
        group.stream()
            .collect(
                Collectors.toMap(
                    ChannelConfig::id,
                    channel -> ((ChannelConfig.Topic) channel.origin()).input()));
    ChannelConfig unlisted = byId.getOrDefault(TopicInput.EVERY_KEY, group.iterator().next());
    return run(
        topicSources.open(topic, layouts, id -> inputs.apply(id, byId.getOrDefault(id, unlisted))),
        List.of());
  }

  private Running startCard(String device, Set<ChannelConfig> group) {
    Map<AudioInput, InputSelector> sides = new LinkedHashMap<>();
    Integer sampleRate = null;
    Integer channels = null;
    for (ChannelConfig channel : group) {
      ChannelConfig.SoundCard side = (ChannelConfig.SoundCard) channel.origin();
      sides.put(inputs.apply(channel.id(), channel), side.input());
      sampleRate = sampleRate == null ? side.sampleRate() : sampleRate;
      channels = channels == null ? side.channels() : channels;
    }
    return run(new SoundCardSource(device, sampleRate, channels, sides, clock), sides.keySet());
  }

  private Running run(Source source, Collection<AudioInput> own) {
    return new Running(supervisor.start("source " + source.name(), source), own);
  }
}
