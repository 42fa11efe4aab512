package io.spotwatch.base.time;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A set of moments, held as ordered stretches that do not touch. Immutable. */
public record Periods(List<Period> parts) {
  public static final Periods NONE = new Periods(List.of());

  /** From one moment, inclusive, to a later one. */
  public record Period(Instant from, Instant to) {
    public Duration length() {
      return Duration.between(from, to);
    }
  }

  /** Null leaves an end open. */
  public static Periods between(@Nullable Instant from, @Nullable Instant to) {
    return of(
        Stream.of(new Period(from == null ? Instant.MIN : from, to == null ? Instant.MAX : to)));
  }

  public static Periods of(Stream<Period> periods) {
    List<Period> merged = new ArrayList<>();
    periods
        .filter(period -> period.from.isBefore(period.to))
        .sorted(Comparator.comparing(Period::from))
        .forEachOrdered(
            next -> {
              Period last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
              if (last == null || next.from.isAfter(last.to)) {
                merged.add(next);
              } else if (next.to.isAfter(last.to)) {
                merged.set(merged.size() - 1, new Period(last.from, next.to));
              }
            });
    return new Periods(List.copyOf(merged));
  }

  public static Periods union(Stream<Periods> sets) {
    return of(sets.flatMap(set -> set.parts.stream()));
  }

  public Periods minus(Periods other) {
    List<Period> left = new ArrayList<>();
    for (Period part : parts) {
      Instant from = part.from;
      for (int i = other.firstEndingAfter(from);
          i < other.parts.size() && other.parts.get(i).from.isBefore(part.to);
          i++) {
        left.add(new Period(from, other.parts.get(i).from));
        from = other.parts.get(i).to;
      }
      left.add(new Period(from, part.to));
    }
    return of(left.stream());
  }

  public Periods within(Periods other) {
    return minus(minus(other));
  }

  /** The whole of each part that reaches into a period. */
  public List<Period> overlapping(Period period) {
    return parts.subList(firstEndingAfter(period.from), parts.size()).stream()
        .takeWhile(part -> part.from.isBefore(period.to))
        .toList();
  }

  /** Without the parts shorter than {@code shortest}. */
  public Periods lasting(Duration shortest) {
    return new Periods(
        parts.stream().filter(part -> part.length().compareTo(shortest) >= 0).toList());
  }

  public Periods widened(Duration before, Duration after) {
    return of(parts.stream().map(part -> new Period(part.from.minus(before), part.to.plus(after))));
  }

  /** The parts, cut so that none is longer than {@code longest}. */
  public List<Period> pieces(Duration longest) {
    return parts.stream()
        .flatMap(
            part ->
                Stream.iterate(part.from, part.to::isAfter, from -> from.plus(longest))
                    .map(
                        from ->
                            new Period(
                                from, Collections.min(List.of(part.to, from.plus(longest))))))
        .toList();
  }

  public boolean contains(Instant moment) {
    int at = firstEndingAfter(moment);
    return at < parts.size() && !parts.get(at).from.isAfter(moment);
  }

  public boolean isEmpty() {
    return parts.isEmpty();
  }

  /** From the first moment to the last. There must be one. */
  public Period extent() {
    return new Period(parts.get(0).from, parts.get(parts.size() - 1).to);
  }

  private int firstEndingAfter(Instant moment) {
    int found =
        Collections.binarySearch(
            parts, new Period(moment, moment), Comparator.comparing(Period::to));
    return found >= 0 ? found + 1 : -found - 1;
  }
}
