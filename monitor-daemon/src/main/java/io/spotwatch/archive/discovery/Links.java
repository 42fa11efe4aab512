package io.spotwatch.archive.discovery;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The links that have been found, by where they end. */
final class Links {
  private final NavigableMap<Long, List<Link>> byEnd = new TreeMap<>();

  /**
   * Those whose earlier side ran to the end of its audio, so that it is the side that may go on.
   */
  private final Set<Link> openEarlier = new LinkedHashSet<>();

  /** A link that was found in two chunks is kept as one. */
  void add(Link link, boolean isEarlierOpen) {
    Link whole = link;
    for (Link before : reaching(link.later().from(), link.later().to() + Span.TOLERANCE)) {
      if (link.continues(before)) {
        remove(before);
        remove(before.reversed());
        whole = whole.joinedTo(before);
      }
    }
    byEnd.computeIfAbsent(whole.later().to(), end -> new ArrayList<>(1)).add(whole);
    if (isEarlierOpen) {
      openEarlier.add(whole);
    }
  }

  /** Those that end between two positions, inclusive, with that side as their later one. */
  List<Link> reaching(long from, long to) {
    return Stream.concat(
            byEnd.subMap(from, true, to, true).values().stream().flatMap(List::stream),
            openEarlier.stream()
                .filter(link -> link.earlier().to() >= from && link.earlier().to() <= to)
                .map(Link::reversed))
        .toList();
  }

  /** Keeps the links with both sides wanted. */
  void retain(Predicate<Span> wanted) {
    all().stream().filter(link -> !link.sides().allMatch(wanted)).forEach(this::remove);
  }

  List<Link> all() {
    return byEnd.values().stream().flatMap(List::stream).toList();
  }

  private void remove(Link link) {
    byEnd.computeIfPresent(
        link.later().to(), (end, links) -> links.remove(link) && links.isEmpty() ? null : links);
    openEarlier.remove(link);
  }
}
