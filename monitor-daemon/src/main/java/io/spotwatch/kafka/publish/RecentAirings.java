package io.spotwatch.kafka.publish;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.DetectionSummary;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.KnownAiring;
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
import java.util.function.Consumer;

/** Passes on one detection for each airing, remembering the latest in bounded memory. */
final class RecentAirings {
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

  private final Consumer<String> warnings;

  /**
   * Remembers {@code capacity} ids. {@code warnings} takes what one line for each id cannot say.
   */
  RecentAirings(int capacity, Consumer<String> warnings) {
    this.warnings = warnings;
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
      if (found != null && seen.isPresent()) {
        noteFullerRepeat(seen.get(), detection);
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
    withdrawn
        .filter(wrong -> !wrong.equals(printedId) && !slot.airing.has(wrong))
        .ifPresent(
            wrong ->
                warnings.accept(
                    "Withdraw the detection "
                        + wrong
                        + ": that airing was of "
                        + detection.templateId()
                        + ", and is counted by the detection "
                        + fuller.map(Detection::id).orElse(printedId)));
    return fuller.map(better -> better.superseding(printedId));
  }

  private void noteFullerRepeat(Slot slot, Detection repeat) {
    slot.airing
        .improvedBy(repeat)
        .ifPresent(
            fuller -> {
              slot.airing = slot.airing.with(DetectionSummary.of(fuller).orElseThrow());
              warnings.accept(
                  "A fuller detection came with the id "
                      + fuller.id()
                      + ", which is not printed again: "
                      + Json.write(fuller.withEvidence(null)));
            });
  }

  private Optional<Slot> slotRepeatedBy(Detection detection, DetectionSummary found) {
    IdentityHashMap<KnownAiring, Slot> nearby = new IdentityHashMap<>();
    byChannel
        .getOrDefault(detection.channel(), Collections.emptyNavigableMap())
        .subMap(
            found.originMillis() - DetectionSummary.LONGEST_AIRING_MILLIS,
            found.originMillis() + DetectionSummary.LONGEST_AIRING_MILLIS)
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
