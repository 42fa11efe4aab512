package io.spotwatch.base.event;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The stretches of a template that were heard, in order and apart, in seconds from its start. */
public record HeardParts(List<Part> parts) {
  /** A dropout shorter than this is no gap, and an edge this near the end is the end. */
  private static final double NEGLIGIBLE_SECONDS = 0.8;

  /** One stretch. */
  public record Part(double fromSeconds, double toSeconds) {}

  public static HeardParts of(Detection detection) {
    List<Part> parts = new ArrayList<>();
    double from = detection.templateStartSeconds();
    for (Detection.Gap gap : detection.gaps()) {
      parts.add(new Part(from, gap.templateStartSeconds()));
      from = gap.templateEndSeconds();
    }
    parts.add(new Part(from, detection.templateEndSeconds()));
    return new HeardParts(List.copyOf(parts));
  }

  public double seconds() {
    return parts.stream().mapToDouble(part -> part.toSeconds - part.fromSeconds).sum();
  }

  double fromSeconds() {
    return parts.get(0).fromSeconds;
  }

  double toSeconds() {
    return parts.get(parts.size() - 1).toSeconds;
  }

  List<Detection.Gap> gaps() {
    return IntStream.range(1, parts.size())
        .mapToObj(i -> new Detection.Gap(parts.get(i - 1).toSeconds, parts.get(i).fromSeconds))
        .toList();
  }

  boolean isWhole(double templateSeconds) {
    return parts.size() == 1 && seconds() > templateSeconds - NEGLIGIBLE_SECONDS;
  }

  /** Both together, if each has something that the other lacks. */
  public Optional<HeardParts> complementedBy(HeardParts other) {
    List<Part> joined = new ArrayList<>();
    Stream.concat(parts.stream(), other.parts.stream())
        .sorted(Comparator.comparingDouble(Part::fromSeconds))
        .forEachOrdered(
            next -> {
              int last = joined.size() - 1;
              if (last >= 0 && next.fromSeconds < joined.get(last).toSeconds + NEGLIGIBLE_SECONDS) {
                joined.set(
                    last,
                    new Part(
                        joined.get(last).fromSeconds,
                        Math.max(joined.get(last).toSeconds, next.toSeconds)));
              } else {
                joined.add(next);
              }
            });
    return Optional.of(new HeardParts(List.copyOf(joined)))
        .filter(both -> both.seconds() > Math.max(seconds(), other.seconds()) + NEGLIGIBLE_SECONDS);
  }
}
