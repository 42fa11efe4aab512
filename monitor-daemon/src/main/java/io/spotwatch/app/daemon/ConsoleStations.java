package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ingest.live.StreamProbe;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.Store;
import io.spotwatch.web.Stations;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The stations that were added in the console, beside the channels of the configuration file. */
final class ConsoleStations implements Stations {
  private static final Logger LOG = LoggerFactory.getLogger(ConsoleStations.class);
  private static final int REMEMBERED_CHANGES = 100;
  private static final int MAX_STATIONS = 2000;

  /**
   * A station that moves is heard on both hosts for this long, so that no airing falls between
   * them.
   */
  private static final Duration OVERLAP = Duration.ofSeconds(90);

  /** Runs exactly these channels. */
  @FunctionalInterface
  interface Runner {
    void run(List<ChannelConfig> channels) throws InterruptedException;
  }

  /** One that is removed stays, so that it has its history if it is added again. */
  private record Entry(
      Map<String, String> keys, boolean paused, boolean removed, List<Change> history) {
    Entry {
      keys = new TreeMap<>(keys);
      history = List.copyOf(Objects.requireNonNullElse(history, List.of()));
    }

    ChannelConfig channel() {
      return ConfigLoader.stream(keys);
    }

    String id() {
      return keys.getOrDefault("id", "");
    }
  }

  private final Store store;
  private final Ffmpeg ffmpeg;
  private final Predicate<String> isMonitored;
  private final Runner runner;
  private final Clock clock;
  private volatile List<Entry> entries;
  private List<ChannelConfig> configured;

  /** Until when this host listens to each station that it has or has just had. */
  private final Map<String, Deadline> heldUntil = new HashMap<>();

  private final Memo<Map<String, String>, ChannelConfig> channels = new Memo<>();
  private List<Entry> applied = List.of();
  private List<ChannelConfig> running = List.of();

  ConsoleStations(
      Config config,
      Store store,
      Ffmpeg ffmpeg,
      Predicate<String> isMonitored,
      Runner runner,
      Clock clock) {
    this.clock = clock;
    this.ffmpeg = ffmpeg;
    this.isMonitored = isMonitored;
    this.runner = runner;
    configured = config.channels();
    this.store = store;
    entries = present(store.shelves());
  }

  static Stream<ChannelConfig> saved(Shelves shelves) {
    return present(shelves).stream().map(Entry::channel);
  }

  private static List<Entry> present(Shelves shelves) {
    return shelves.read(Shelves.Table.STATIONS, Entry.class).values().stream()
        .filter(entry -> !entry.removed)
        .toList();
  }

  boolean has(String id) {
    return entries.stream().anyMatch(entry -> entry.id().equals(id));
  }

  /** Takes up what other daemons have changed, and this host's share as hosts come and go. */
  void follow() throws InterruptedException {
    List<Entry> stored = present(store.shelves());
    synchronized (this) {
      // An edit here may have come after that reading.
      if (!stored.equals(entries)) {
        entries = present(store.shelves());
      }
      if (!entries.equals(applied) || !share().equals(running)) {
        apply();
      }
    }
  }

  boolean isPaused(String id) {
    return entries.stream().anyMatch(entry -> entry.paused && entry.id().equals(id));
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
    entries = present(store.shelves());
    return Stream.concat(
            configured.stream().map(channel -> view(channel, null)),
            own().map(entry -> view(entry.channel(), entry)))
        .sorted(Comparator.comparing(Station::id))
        .toList();
  }

  @Override
  public synchronized Station add(Map<String, String> keys, boolean paused, String by)
      throws IOException, InterruptedException {
    Map<String, String> filled = filledIn(keys);
    ChannelConfig channel = ConfigLoader.stream(filled);
    if (isMonitored.test(channel.id())
        || list().stream().anyMatch(station -> station.id().equalsIgnoreCase(channel.id()))) {
      throw new ConflictException(
          "There is already a channel " + Messages.quote(channel.id()) + "; choose another id");
    } else if (channel.id().matches("\\.{1,2}")) {
      throw new InputException("id cannot be only dots, which no address can name; choose another");
    } else if (entries.size() >= MAX_STATIONS) {
      throw new ConflictException("There are " + MAX_STATIONS + " stations already; remove some");
    }
    // Its past airings are dated by the zone that it had.
    Optional.ofNullable(store.timeZones().ofChannels().get(channel.id()))
        .ifPresent(zone -> filled.putIfAbsent("timeZone", zone.getId()));
    return save(
        new Entry(filled, paused, false, List.of()), by, "added, at " + sourceOf(channel.origin()));
  }

  @Override
  public synchronized Station edit(
      String id, Map<String, String> keys, @Nullable Boolean paused, String by)
      throws IOException, InterruptedException {
    Entry before = editable(id);
    Entry after = edited(before, keys, paused);
    List<String> changes = differences(before, after);
    return changes.isEmpty()
        ? view(before.channel(), before)
        : save(after, by, String.join("; ", changes));
  }

  @Override
  public synchronized List<String> differences(String id, Map<String, String> keys) {
    return differences(editable(id), edited(editable(id), keys, null));
  }

  @Override
  public synchronized void remove(String id, String by) throws IOException, InterruptedException {
    save(new Entry(editable(id).keys, false, true, List.of()), by, "removed");
  }

  private static Entry edited(Entry before, Map<String, String> keys, @Nullable Boolean paused) {
    if (!keys.getOrDefault("id", before.id()).equals(before.id())) {
      throw new InputException(
          "id cannot change, since airings and orders go by it; add another station");
    }
    Map<String, String> all = new TreeMap<>(before.keys);
    all.putAll(keys);
    return new Entry(
        filledIn(all), Objects.requireNonNullElse(paused, before.paused), false, before.history);
  }

  private static List<String> differences(Entry before, Entry after) {
    List<String> changes = new ArrayList<>();
    if (before.paused != after.paused) {
      changes.add(after.paused ? "paused" : "resumed");
    }
    String source = sourceOf(after.channel().origin());
    Stream.concat(before.keys.keySet().stream(), after.keys.keySet().stream())
        .distinct()
        .filter(key -> !Objects.equals(before.keys.get(key), after.keys.get(key)))
        .map(
            key ->
                key.equals("url")
                    ? "address set to " + source
                    : Table.title(key).toLowerCase(Locale.ROOT)
                        + " set to "
                        + after.keys.getOrDefault(key, "the default"))
        .forEach(changes::add);
    return changes;
  }

  @Override
  public StreamProbe test(Map<String, String> keys) {
    Map<String, String> named = filledIn(keys);
    // A station that is being edited is tested at the address that it has, unless another is given.
    entries.stream()
        .filter(entry -> entry.id().equals(named.get("id")))
        .forEach(entry -> named.putIfAbsent("url", entry.keys.getOrDefault("url", "")));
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

  private Station save(Entry entry, String by, String what)
      throws IOException, InterruptedException {
    Change change = new Change(clock.now(), by, what);
    store
        .shelves()
        .change(
            Shelves.Table.STATIONS,
            Entry.class,
            all -> {
              Stream<Change> earlier = all.getOrDefault(entry.id(), entry).history.stream();
              List<Change> history =
                  Stream.concat(Stream.of(change), earlier).limit(REMEMBERED_CHANGES).toList();
              // A removed station's address may hold a password.
              all.put(
                  entry.id(),
                  new Entry(
                      entry.removed ? Map.of("id", entry.id()) : entry.keys,
                      entry.paused,
                      entry.removed,
                      history));
            });
    entries = present(store.shelves());
    apply();
    return view(
        entry.channel(),
        own().filter(saved -> saved.id().equals(entry.id())).findFirst().orElse(entry));
  }

  synchronized void apply() throws InterruptedException {
    applied = entries;
    running = share();
    runner.run(running);
  }

  private List<ChannelConfig> share() {
    List<Entry> active = own().filter(entry -> !entry.paused).toList();
    active.stream()
        .map(Entry::id)
        .filter(store.hosts()::isChosenFor)
        .forEach(id -> heldUntil.put(id, clock.deadlineIn(OVERLAP)));
    heldUntil.values().removeIf(Deadline::hasPassed);
    return Stream.concat(
            configured.stream(),
            active.stream()
                .filter(entry -> heldUntil.containsKey(entry.id()))
                .map(entry -> channels.get(entry.keys, any -> entry.channel())))
        .toList();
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

  /** With no {@code entry}, it is the configuration file's. */
  private static Station view(ChannelConfig channel, @Nullable Entry entry) {
    Map<String, String> settings = new TreeMap<>(entry == null ? Map.of() : entry.keys);
    settings.keySet().removeAll(List.of("id", "url"));
    return new Station(
        channel.id(),
        sourceOf(channel.origin()),
        channel.zone() == null ? null : channel.zone().getId(),
        entry != null,
        entry != null && entry.paused,
        settings,
        entry == null ? List.of() : entry.history);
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
