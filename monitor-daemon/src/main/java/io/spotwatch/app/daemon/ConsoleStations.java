package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.live.StreamProbe;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ledger.StateFile;
import io.spotwatch.web.Stations;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The stations that were added in the console, beside the channels of the configuration file. */
final class ConsoleStations implements Stations {
  private static final Logger LOG = LoggerFactory.getLogger(ConsoleStations.class);
  private static final int VERSION = 1;
  private static final int MAX_STATIONS = 2000;

  /** Runs exactly these channels. */
  @FunctionalInterface
  interface Runner {
    void run(List<ChannelConfig> channels) throws InterruptedException;
  }

  private record Entry(Map<String, String> keys, boolean paused) {
    Entry {
      keys = new TreeMap<>(keys);
    }

    ChannelConfig channel() {
      return ConfigLoader.stream(keys);
    }

    String id() {
      return keys.getOrDefault("id", "");
    }
  }

  private record Saved(int version, List<Entry> stations) {
    Saved {
      stations = List.copyOf(stations);
    }
  }

  private final StateFile<Saved> file;
  private final Ffmpeg ffmpeg;
  private final Predicate<String> isMonitored;
  private final Runner runner;
  private final Clock clock;
  private List<Entry> entries;
  private List<ChannelConfig> configured;

  ConsoleStations(
      Config config, Ffmpeg ffmpeg, Predicate<String> isMonitored, Runner runner, Clock clock) {
    this.clock = clock;
    this.ffmpeg = ffmpeg;
    this.isMonitored = isMonitored;
    this.runner = runner;
    configured = config.channels();
    file = fileOf(config);
    entries = file.read().map(Saved::stations).orElse(List.of());
  }

  static Stream<ChannelConfig> saved(Config config) {
    return fileOf(config).read().stream()
        .flatMap(saved -> saved.stations.stream())
        .map(Entry::channel);
  }

  private static StateFile<Saved> fileOf(Config config) {
    return new StateFile<>(config.dataDir().resolve("stations.json"), Saved.class, VERSION);
  }

  /** The paused ones too. */
  synchronized List<ChannelConfig> channels() {
    return Stream.concat(configured.stream(), own().map(Entry::channel)).toList();
  }

  /**
   * Runs these channels of the file, and the console's. Where an id is in both, the file has it.
   */
  synchronized void useConfigured(List<ChannelConfig> channels) throws InterruptedException {
    configured = channels;
    entries.stream()
        .map(Entry::id)
        .filter(this::isConfigured)
        .forEach(
            id ->
                LOG.warn(
                    "The configuration file has a channel {}, so the console's station of that id is not used",
                    Messages.quote(id)));
    apply();
  }

  @Override
  public synchronized List<Station> list() {
    return Stream.concat(
            configured.stream().map(channel -> view(channel, false, false)),
            own().map(entry -> view(entry.channel(), true, entry.paused)))
        .sorted(Comparator.comparing(Station::id))
        .toList();
  }

  @Override
  public synchronized Station add(Map<String, String> keys)
      throws IOException, InterruptedException {
    Entry entry = new Entry(filledIn(keys), false);
    ChannelConfig channel = entry.channel();
    if (isMonitored.test(channel.id())
        || list().stream().anyMatch(station -> station.id().equalsIgnoreCase(channel.id()))) {
      throw new ConflictException(
          "There is already a channel " + Messages.quote(channel.id()) + "; choose another id");
    } else if (channel.id().matches("\\.{1,2}")) {
      throw new InputException("id cannot be only dots, which no address can name; choose another");
    } else if (entries.size() >= MAX_STATIONS) {
      throw new ConflictException("There are " + MAX_STATIONS + " stations already; remove some");
    }
    save(Stream.concat(entries.stream(), Stream.of(entry)).toList());
    return view(channel, true, false);
  }

  @Override
  public synchronized Station setPaused(String id, boolean paused)
      throws IOException, InterruptedException {
    Entry changed = editable(id);
    save(
        entries.stream()
            .map(entry -> entry.equals(changed) ? new Entry(entry.keys, paused) : entry)
            .toList());
    return view(changed.channel(), true, paused);
  }

  @Override
  public synchronized void remove(String id) throws IOException, InterruptedException {
    Entry removed = editable(id);
    save(entries.stream().filter(entry -> !entry.equals(removed)).toList());
  }

  @Override
  public StreamProbe test(Map<String, String> keys) {
    Map<String, String> named = filledIn(keys);
    named.putIfAbsent("id", "test");
    StreamSettings stream = ((ChannelConfig.Url) ConfigLoader.stream(named).origin()).stream();
    try {
      return StreamProbe.of(stream, ffmpeg, Http.OF_THIS_PROCESS, clock);
    } catch (IOException failure) {
      throw new InputException(
          Secrets.redact(stream + " cannot be heard: " + InputException.explain(failure)), failure);
    }
  }

  private Entry editable(String id) {
    return own()
        .filter(entry -> entry.id().equals(id))
        .findFirst()
        .orElseThrow(
            () ->
                new ConflictException(
                    "The channel "
                        + Messages.quote(id)
                        + " was not added in the console; change it in the configuration file, and send the daemon SIGHUP"));
  }

  private void save(List<Entry> changed) throws IOException, InterruptedException {
    file.write(new Saved(VERSION, changed));
    entries = changed;
    apply();
  }

  private void apply() throws InterruptedException {
    runner.run(
        Stream.concat(configured.stream(), own().filter(entry -> !entry.paused).map(Entry::channel))
            .toList());
  }

  private Stream<Entry> own() {
    return entries.stream().filter(entry -> !isConfigured(entry.id()));
  }

  private boolean isConfigured(String id) {
    return configured.stream().anyMatch(channel -> channel.id().equals(id));
  }

  /** A form sends its empty fields too. */
  private static Map<String, String> filledIn(Map<String, String> keys) {
    return keys.entrySet().stream()
        .filter(key -> !key.getValue().isBlank())
        .collect(
            Collectors.toMap(
                Map.Entry::getKey, key -> key.getValue().strip(), (a, b) -> a, TreeMap::new));
  }

  private static Station view(ChannelConfig channel, boolean editable, boolean paused) {
    return new Station(
        channel.id(),
        sourceOf(channel.origin()),
        channel.zone() == null ? null : channel.zone().getId(),
        editable,
        paused);
  }

  private static String sourceOf(ChannelConfig.Origin origin) {
    if (origin instanceof ChannelConfig.Url url) {
      return url.stream().toString();
    } else if (origin instanceof ChannelConfig.Topic topic) {
      return "the topic " + topic.name();
    } else if (origin instanceof ChannelConfig.SoundCard card) {
      return "the sound card " + card.device();
    }
    return origin instanceof ChannelConfig.Folder folder
        ? "the folder " + folder.folder().path()
        : "the file " + ((ChannelConfig.Recording) origin).file().path();
  }
}
