package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.live.SharedStream;
import io.spotwatch.ingest.live.StreamSettings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The connections that several channels share, and the channels that a multiplex's programmes make.
 */
final class SharedStreams {
  private record Running(SharedStream stream, WorkerRunner runner) {}

  private final Ffmpeg ffmpeg;
  private final Runnable onProgramme;
  private final Supervisor supervisor;
  private final Clock clock;

  /** By address. */
  private final Map<String, Running> running = new ConcurrentHashMap<>();

  SharedStreams(Ffmpeg ffmpeg, Runnable onProgramme, Supervisor supervisor, Clock clock) {
    this.ffmpeg = ffmpeg;
    this.onProgramme = onProgramme;
    this.supervisor = supervisor;
    this.clock = clock;
  }

  /**
   * With each multiplex's programmes in its place, but for those that are listed themselves. Until
   * one is known the multiplex stays, to say why.
   */
  List<ChannelConfig> expand(List<ChannelConfig> channels) {
    Set<String> ids =
        channels.stream().map(ChannelConfig::id).collect(Collectors.toCollection(HashSet::new));
    Set<String> listed =
        streams(channels)
            .map(stream -> stream.track().program() + " " + stream.url())
            .collect(Collectors.toSet());
    List<ChannelConfig> expanded = new ArrayList<>();
    for (ChannelConfig channel : channels) {
      Map<Integer, String> programmes =
          channel.isMultiplex()
              ? of(channel).map(SharedStream::programmes).orElse(Map.of())
              : Map.of();
      if (programmes.isEmpty()) {
        expanded.add(channel);
      }
      programmes.forEach(
          (number, name) -> {
            if (!listed.contains(
                number + " " + ((ChannelConfig.Url) channel.origin()).stream().url())) {
              ChannelConfig own = channel.ofProgramme(number, name, ids::contains);
              ids.add(own.id());
              expanded.add(own);
            }
          });
    }
    return expanded;
  }

  /** The one that a channel takes its bytes from. */
  Optional<SharedStream> of(ChannelConfig channel) {
    return streams(List.of(channel))
        .map(stream -> running.get(stream.url()))
        .filter(Objects::nonNull)
        .map(Running::stream)
        .findFirst();
  }

  /** The addresses that are to be shared. One that is stays so, for as long as it has a channel. */
  Map<String, StreamSettings> wantedBy(List<ChannelConfig> channels) {
    return streams(channels)
        .filter(stream -> SharedStream.canCarry(stream.url()))
        .collect(Collectors.groupingBy(StreamSettings::url))
        .values()
        .stream()
        .filter(
            same ->
                same.size() > 1
                    || same.get(0).track().isOfEveryProgram()
                    || running.containsKey(same.get(0).url()))
        .collect(Collectors.toMap(same -> same.get(0).url(), same -> same.get(0)));
  }

  /** Runs exactly these. The channels' own connections to them must have ended. */
  void apply(Map<String, StreamSettings> wanted) {
    List.copyOf(running.keySet()).stream()
        .filter(url -> !wanted.containsKey(url))
        .map(running::remove)
        .forEach(gone -> gone.runner.stop());
    wanted.forEach(
        (url, settings) ->
            running.computeIfAbsent(
                url,
                any -> {
                  SharedStream stream =
                      new SharedStream(settings, ffmpeg, Http.OF_THIS_PROCESS, onProgramme, clock);
                  return new Running(stream, supervisor.start("source " + stream.name(), stream));
                }));
  }

  private static Stream<StreamSettings> streams(List<ChannelConfig> channels) {
    return channels.stream()
        .flatMap(
            channel ->
                channel.origin() instanceof ChannelConfig.Url url
                    ? Stream.of(url.stream())
                    : Stream.empty());
  }
}
