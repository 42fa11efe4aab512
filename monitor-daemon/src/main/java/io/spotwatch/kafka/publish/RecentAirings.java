package io.spotwatch.kafka.publish;

import io.spotwatch.event.Detection;
import io.spotwatch.event.DetectionSummary;
import io.spotwatch.event.Json;
import io.spotwatch.event.KnownAiring;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes on one detection for each airing, remembering the latest in bounded memory. */
final class RecentAirings {
  private static final Logger LOG = LoggerFactory.getLogger(RecentAirings.class);

  /** No two detections of one airing have origins further apart than an airing is long. */
  private static final long REACH_MILLIS = Duration.ofMinutes(17).toMillis();

  private static final class Slot {
    final String channel;
    final long filedUnderMillis;
    KnownAiring airing;

    Slot(String channel, DetectionSummary first) {
      this.channel = channel;
      filedUnderMillis = first.originMillis();
      airing = new KnownAiring(first, List.of());
    }
  }

  private final int capacity;

  /** Every id seen, oldest first. A detection with no time has no airing to be filed under. */
  private final Map<String, Optional<Slot>> byId = new LinkedHashMap<>();

  private final Map<String, NavigableMap<Long, List<Slot>>> byChannel = new HashMap<>();

  /** Remembers {@code capacity} ids. */
  RecentAirings(int capacity) {
    this.capacity = capacity;
  }

  /**
   * Empty if the airing has been passed on already. A clearly fuller detection of it is passed on
   * too, and supersedes the first.
   */
  Optional<Detection> admit(Detection detection) {
    DetectionSummary found = DetectionSummary.of(detection).orElse(null);
    Optional<Slot> seen = byId.get(detection.id());
    if (seen != null) {
      if (found != null
          && seen.filter(slot -> found.isFullerThan(slot.airing.counted())).isPresent()) {
        LOG.warn(
            "A fuller detection came with the id {}, which is not printed again: {}",
            found.id(),
            Json.write(detection.withEvidence(null)));
      }
      return Optional.empty();
    }
    if (found == null) {
      remember(detection.id(), Optional.empty());
      return Optional.of(detection);
    }
    Optional<String> withdrawn =
        byId.getOrDefault(detection.supersedes(), Optional.empty())
            .map(slot -> slot.airing.counted().id());
    Slot slot = slotRepeatedBy(detection, found).orElse(null);
    if (slot == null) {
      file(new Slot(detection.channel(), found));
      return Optional.of(withdrawn.map(detection::superseding).orElse(detection));
    }
    String printedId = slot.airing.counted().id();
    Optional<Detection> fuller = slot.airing.improvedBy(detection);
    slot.airing = slot.airing.with(fuller.flatMap(DetectionSummary::of).orElse(found));
    remember(found.id(), Optional.of(slot));
    return fuller.map(better -> better.superseding(printedId));
  }

  private Optional<Slot> slotRepeatedBy(Detection detection, DetectionSummary found) {
    IdentityHashMap<KnownAiring, Slot> nearby = new IdentityHashMap<>();
    byChannel
        .getOrDefault(detection.channel(), Collections.emptyNavigableMap())
        .subMap(found.originMillis() - REACH_MILLIS, found.originMillis() + REACH_MILLIS)
        .values()
        .stream()
        .flatMap(List::stream)
        .filter(slot -> !slot.airing.isCorrectedBy(detection))
        .forEach(slot -> nearby.put(slot.airing, slot));
    return KnownAiring.repeatedBy(found, nearby.keySet()).map(nearby::get);
  }

  private void file(Slot slot) {
    byChannel
        .computeIfAbsent(slot.channel, channel -> new TreeMap<>())
        .computeIfAbsent(slot.filedUnderMillis, millis -> new ArrayList<>(1))
        .add(slot);
    remember(slot.airing.counted().id(), Optional.of(slot));
  }

  private void remember(String id, Optional<Slot> slot) {
    byId.put(id, slot);
    if (byId.size() > capacity) {
      Iterator<Optional<Slot>> oldest = byId.values().iterator();
      oldest.next().ifPresent(this::unfile);
      oldest.remove();
    }
  }

  private void unfile(Slot slot) {
    byChannel.computeIfPresent(
        slot.channel,
        (channel, slots) -> {
          slots.computeIfPresent(
              slot.filedUnderMillis,
              (millis, same) -> same.remove(slot) && same.isEmpty() ? null : same);
          return slots.isEmpty() ? null : slots;
        });
  }
}
