package io.spotwatch.archive.discovery;

import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Whole airings by position, each of a candidate or of an ad of the library. None overlap. */
final class AiringMap {
  /** {@code id} is a candidate's, unless the ad is known. */
  record Entry(String id, boolean isKnown, Span span) {}

  private final NavigableMap<Long, Entry> byStart = new TreeMap<>();

  AiringMap(Collection<Entry> entries) {
    entries.forEach(this::put);
  }

  /** It replaces those that it overlaps. */
  void put(Entry entry) {
    overlapping(entry.span).forEach(old -> byStart.remove(old.span.from()));
    byStart.put(entry.span.from(), entry);
  }

  void removeIf(Predicate<Entry> unwanted) {
    byStart.values().removeIf(unwanted);
  }

  /** Neighbours may overlap by the tolerance, and that does not count. */
  List<Entry> overlapping(Span span) {
    long first = Objects.requireNonNullElse(byStart.floorKey(span.from()), span.from());
    return byStart.subMap(first, true, span.to(), true).values().stream()
        .filter(entry -> entry.span.overlap(span) > Math.min(Span.TOLERANCE, span.length() / 2))
        .toList();
  }

  Optional<Entry> at(Span span) {
    return overlapping(span).stream().filter(entry -> entry.span.coincides(span)).findFirst();
  }

  Collection<Entry> all() {
    return byStart.values();
  }

  AiringMap known() {
    return new AiringMap(all().stream().filter(Entry::isKnown).toList());
  }
}
