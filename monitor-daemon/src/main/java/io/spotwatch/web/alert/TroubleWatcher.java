package io.spotwatch.web.alert;

import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.time.Clock;
import io.spotwatch.monitor.ChannelBoard;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Raises an alert when channels or the storage have been in trouble for long enough, and when that
 * ends.
 */
public final class TroubleWatcher implements Worker {
  /** An alert waits this long for others that are about to join it. */
  private static final Duration SETTLE = Duration.ofSeconds(3);

  /** Troubles that come due within this of each other are one alert. */
  private static final Duration TOGETHER = Duration.ofSeconds(30);

  /** A channel that has had no audio at all is down after this. */
  private static final Duration FIRST_AUDIO = Duration.ofMinutes(1);

  private static final List<Alert.Event> EVENTS =
      List.of(Alert.Event.CHANNEL_DOWN, Alert.Event.CHANNEL_SILENT, Alert.Event.STORAGE);

  /**
   * How things are at one moment.
   *
   * @param isStarting true while channels may be missing only because they have not started
   */
  public record Reading(
      List<ChannelBoard.Entry> channels, Optional<String> storageFault, boolean isStarting) {}

  /** One destination's view of one event. */
  private final class Watch {
    private final Destination destination;
    private final Alert.Event event;
    private final Duration after;

    /** A trouble is over only after this, so that a channel that comes and goes is one incident. */
    private final Duration calm;

    private final Map<String, Instant> began = new HashMap<>();
    private final Map<String, Instant> wellSince = new HashMap<>();

    Watch(Destination destination, Alert.Event event, Duration after) {
      this.destination = destination;
      this.event = event;
      this.after = after;
      calm = Collections.min(List.of(after, TOGETHER));
    }

    void look(Reading reading, Instant now) {
      Map<String, Alert.Item> troubles = troubles(event, reading, now);
      Map<String, Alert.Item> told = book.told(destination, event + " ");
      troubles.keySet().forEach(key -> began.putIfAbsent(key, now));
      // Silence does not end an outage, nor an outage a silence.
      Set<String> unwell = new HashSet<>(troubles.keySet());
      reading.channels.stream()
          .filter(
              channel ->
                  channel.state() != ChannelState.LIVE && channel.state() != ChannelState.LAGGING)
          .map(channel -> event + " " + channel.id())
          .filter(told::containsKey)
          .forEach(unwell::add);
      Stream.concat(began.keySet().stream(), told.keySet().stream())
          .forEach(key -> wellSince.putIfAbsent(key, now));
      wellSince
          .keySet()
          .removeIf(
              key ->
                  reading.isStarting
                      || unwell.contains(key)
                      || !(began.containsKey(key) || told.containsKey(key)));
      began
          .keySet()
          .removeIf(
              key -> wellSince.containsKey(key) && !wellSince.get(key).plus(calm).isAfter(now));

      Map<String, Alert.Item> raised = new TreeMap<>();
      due(began, key -> troubles.containsKey(key) && !told.containsKey(key), after, now)
          .forEach(
              key -> {
                Alert.Item item = Objects.requireNonNull(troubles.get(key));
                raised.put(
                    key,
                    new Alert.Item(
                        item.channel(),
                        Collections.min(
                            List.of(item.since(), Objects.requireNonNull(began.get(key)))),
                        item.reason(),
                        null));
              });
      queue(raised, false, now);

      Map<String, Alert.Item> recovered = new TreeMap<>();
      Map<String, Alert.Item> gone = new TreeMap<>();
      due(wellSince, told::containsKey, calm, now)
          .forEach(
              key -> {
                Alert.Item item = Objects.requireNonNull(told.get(key));
                boolean isGone =
                    item.channel() != null
                        && reading.channels.stream()
                            .noneMatch(channel -> channel.id().equals(item.channel()));
                (isGone ? gone : recovered)
                    .put(
                        key,
                        new Alert.Item(
                            item.channel(),
                            item.since(),
                            isGone ? "it was paused, removed or moved to another host" : null,
                            null));
              });
      queue(recovered, true, now);
      queue(gone, true, now);
    }

    private void queue(Map<String, Alert.Item> incidents, boolean resolved, Instant now) {
      if (!incidents.isEmpty()) {
        book.queue(
            destination,
            Alert.of(event, resolved, List.copyOf(incidents.values()), now, zone),
            incidents);
      }
    }
  }

  private final AlertBook book;
  private final Supplier<Reading> readings;
  private final ZoneId zone;
  private final Clock clock;
  private final List<Watch> watches = new ArrayList<>();
  private final Map<String, Instant> waitingSince = new HashMap<>();

  /**
   * When the storage has worked for so long in this term that an earlier holder's incident is over.
   */
  private @Nullable Instant calmAt;

  public TroubleWatcher(AlertBook book, Supplier<Reading> readings, ZoneId zone, Clock clock) {
    this.book = book;
    this.readings = readings;
    this.zone = zone;
    this.clock = clock;
    book.destinations()
        .forEach(
            to ->
                EVENTS.forEach(
                    event ->
                        book.after(to, event)
                            .ifPresent(after -> watches.add(new Watch(to, event, after)))));
  }

  @Override
  public Duration step() {
    Reading reading = readings.get();
    Instant now = clock.now();
    Set<String> waiting =
        reading.channels.stream()
            .filter(channel -> channel.state() == null)
            .map(ChannelBoard.Entry::id)
            .collect(Collectors.toSet());
    waitingSince.keySet().retainAll(waiting);
    waiting.forEach(id -> waitingSince.putIfAbsent(id, now));
    watches.stream()
        .filter(watch -> watch.event == Alert.Event.STORAGE || book.isCertain())
        .forEach(watch -> watch.look(reading, now));
    if (calmAt == null || reading.storageFault.isPresent()) {
      calmAt = now.plus(TOGETHER);
    } else if (calmAt.isBefore(now)) {
      book.destinations().forEach(book::renewStorageId);
      calmAt = Instant.MAX;
    }
    book.catchUp();
    return Duration.ofSeconds(1);
  }

  @Override
  public void close() {
    waitingSince.clear();
    calmAt = null;
    watches.replaceAll(watch -> new Watch(watch.destination, watch.event, watch.after));
  }

  /** It may wait for a database that has frozen. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(2));
  }

  private Map<String, Alert.Item> troubles(Alert.Event event, Reading reading, Instant now) {
    Map<String, Alert.Item> troubles = new HashMap<>();
    if (event == Alert.Event.STORAGE) {
      reading.storageFault.ifPresent(
          fault -> troubles.put(event + " ", new Alert.Item(null, now, fault, null)));
      return troubles;
    }
    for (ChannelBoard.Entry channel : reading.channels) {
      Instant waited = waitingSince.getOrDefault(channel.id(), now);
      if (channel.state()
          == (event == Alert.Event.CHANNEL_DOWN ? ChannelState.DOWN : ChannelState.SILENT)) {
        troubles.put(
            event + " " + channel.id(),
            new Alert.Item(
                channel.id(),
                Objects.requireNonNullElse(channel.since(), now),
                channel.reason(),
                null));
      } else if (event == Alert.Event.CHANNEL_DOWN && waited.plus(FIRST_AUDIO).isBefore(now)) {
        troubles.put(
            event + " " + channel.id(),
            new Alert.Item(channel.id(), waited, "no audio has arrived", null));
      }
    }
    return troubles;
  }

  /**
   * The oldest and those that began with it, once all of them have lasted long enough; until then,
   * none.
   */
  private static List<String> due(
      Map<String, Instant> starts, Predicate<String> wanted, Duration wait, Instant now) {
    List<Map.Entry<String, Instant>> all =
        starts.entrySet().stream()
            .filter(start -> wanted.test(start.getKey()))
            .sorted(Map.Entry.comparingByValue())
            .toList();
    List<Map.Entry<String, Instant>> together =
        all.stream()
            .takeWhile(start -> start.getValue().isBefore(all.get(0).getValue().plus(TOGETHER)))
            .toList();
    return together.isEmpty()
            || together.get(together.size() - 1).getValue().plus(wait).plus(SETTLE).isAfter(now)
        ? List.of()
        : together.stream().map(Map.Entry::getKey).toList();
  }
}
