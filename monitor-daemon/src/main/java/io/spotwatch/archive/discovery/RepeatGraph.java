package io.spotwatch.archive.discovery;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Links, gathered into the things that repeat and the places where each does. */
final class RepeatGraph {
  /** A longer repeat is a rerun or a simulcast, and the ads in it have aired in their own right. */
  static final int LONGEST_ITEM = Span.frames(Duration.ofMinutes(8));

  /** One place of a repeat: the sides of links that coincide there. */
  static final class Occurrence {
    private final List<Side> sides = new ArrayList<>(2);
    private Span span;
    private Occurrence parent = this;
    private boolean isEnclosed;

    private Occurrence(Span span) {
      this.span = span;
    }

    Span span() {
      return span;
    }

    Stream<Link> links() {
      return sides.stream().map(Side::link);
    }

    /** Whether it is no part of a longer item. */
    boolean standsAlone() {
      return !isEnclosed;
    }

    /** Whether its music is shared beyond its start, or else beyond its end. */
    boolean hasBedBeyond(boolean start) {
      return 2
              * sides.stream()
                  .filter(side -> start ? side.link.bedBefore() : side.link.bedAfter())
                  .count()
          >= sides.size();
    }

    private Occurrence root() {
      Occurrence root = this;
      while (!root.parent.equals(root)) {
        root.parent = root.parent.parent;
        root = root.parent;
      }
      return root;
    }

    private long median(ToLongFunction<Span> edge) {
      long[] edges = sides.stream().map(Side::span).mapToLong(edge).sorted().toArray();
      return (edges[(edges.length - 1) / 2] + edges[edges.length / 2]) / 2;
    }
  }

  /** Something that repeats. */
  static final class Repeat {
    final List<Occurrence> occurrences = new ArrayList<>(2);
    final List<Link> links = new ArrayList<>(1);

    /** Its occurrences that stand alone. */
    final List<Occurrence> alone = new ArrayList<>(2);

    long length() {
      return occurrences.get(0).span.length();
    }
  }

  private record Side(Span span, Link link) {}

  private final List<Occurrence> items = new ArrayList<>();
  private final List<Link> longLinks = new ArrayList<>();
  private final Map<Occurrence, Repeat> repeats = new LinkedHashMap<>();

  /** {@code known} are the airings of the library's ads, which enclose what lies in them. */
  RepeatGraph(List<Link> links, AiringMap known) {
    IdentityHashMap<Link, Occurrence> firstSides = new IdentityHashMap<>();
    links.stream().filter(link -> link.later().length() > LONGEST_ITEM).forEach(longLinks::add);
    links.stream()
        .filter(link -> link.later().length() <= LONGEST_ITEM)
        .flatMap(link -> link.sides().map(span -> new Side(span, link)))
        .sorted(Comparator.comparing(Side::span))
        .forEachOrdered(
            side -> {
              Occurrence here = place(side);
              Occurrence there = firstSides.putIfAbsent(side.link, here);
              if (there != null) {
                here.root().parent = there.root();
              }
            });
    items.forEach(item -> item.span = new Span(item.median(Span::from), item.median(Span::to)));
    items.sort(Comparator.comparing(Occurrence::span));
    for (Occurrence item : items) {
      item.isEnclosed =
          known.overlapping(item.span).stream()
                  .anyMatch(airing -> airing.span().contains(item.span))
              || overlapping(item.span).stream().anyMatch(other -> encloses(other, item));
      Repeat repeat = repeats.computeIfAbsent(item.root(), root -> new Repeat());
      repeat.occurrences.add(item);
      item.sides.stream()
          .filter(side -> side.span.equals(side.link.later()))
          .forEach(side -> repeat.links.add(side.link));
      if (!item.isEnclosed) {
        repeat.alone.add(item);
      }
    }
  }

  Collection<Repeat> repeats() {
    return repeats.values();
  }

  Repeat repeatOf(Occurrence occurrence) {
    return Objects.requireNonNull(repeats.get(occurrence.root()));
  }

  /** Those of reruns and simulcasts, which belong to no repeat. */
  List<Link> longLinks() {
    return longLinks;
  }

  List<Occurrence> overlapping(Span span) {
    Occurrence earliest = new Occurrence(new Span(span.from() - LONGEST_ITEM, Long.MIN_VALUE));
    int first =
        -1 - Collections.binarySearch(items, earliest, Comparator.comparing(Occurrence::span));
    List<Occurrence> found = new ArrayList<>();
    for (int i = first; i < items.size() && items.get(i).span.from() < span.to(); i++) {
      if (items.get(i).span.to() > span.from()) {
        found.add(items.get(i));
      }
    }
    return found;
  }

  /** Where else a span's audio lies, by one link that holds most of it. */
  Stream<Span> imagesOf(Span span) {
    Stream<Side> sides =
        Stream.concat(
            overlapping(span).stream().flatMap(item -> item.sides.stream()),
            longLinks.stream().flatMap(link -> link.sides().map(side -> new Side(side, link))));
    return sides
        .filter(side -> 2 * side.span.overlap(span) > span.length())
        .map(
            side ->
                (side.span.equals(side.link.later()) ? side.link.earlier() : side.link.later())
                    .imageOf(span, side.span));
  }

  private static boolean encloses(Occurrence outer, Occurrence inner) {
    // The edges of a song are vague, because stations talk over them and fade them.
    boolean isVague =
        SpotLengths.exceedsUsual(outer.span.length() / 2)
            && 4 * outer.span.overlap(inner.span) > 3 * inner.span.length();
    return outer.span.length() > inner.span.length()
        && (isVague || outer.span.contains(inner.span));
  }

  private Occurrence place(Side side) {
    Occurrence found = null;
    for (int i = items.size() - 1;
        found == null && i >= 0 && side.span.from() - items.get(i).span.from() < Span.TOLERANCE;
        i--) {
      found = items.get(i).span.coincides(side.span) ? items.get(i) : null;
    }
    if (found == null) {
      found = new Occurrence(side.span);
      items.add(found);
    }
    found.sides.add(side);
    return found;
  }
}
