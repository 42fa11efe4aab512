package io.spotwatch.archive.discovery;

import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Spectrum;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Positions {@code from} (inclusive) to {@code to}. A <i>run</i> is an unbroken stretch of one
 * channel, and a position is a run's number followed by the number of a frame in it.
 */
record Span(long from, long to) implements Comparable<Span> {
  /** Two measurements of one edge differ by less than this. */
  static final int TOLERANCE = frames(0.8);

  private static final int FRAME_BITS = 40;

  static int frames(double seconds) {
    return (int) Math.round(Steps.frames(seconds));
  }

  static int frames(Duration length) {
    return (int) Math.round(Steps.frames(length));
  }

  static long firstOf(long run) {
    return run << FRAME_BITS;
  }

  static long runOf(long position) {
    return position >> FRAME_BITS;
  }

  /** The same positions in order, with no overlaps. */
  static List<Span> union(Stream<Span> spans) {
    List<Span> joined = new ArrayList<>();
    spans
        .sorted()
        .forEachOrdered(
            span -> {
              int last = joined.size() - 1;
              if (last >= 0 && span.from <= joined.get(last).to) {
                joined.set(last, joined.get(last).hull(span));
              } else {
                joined.add(span);
              }
            });
    return joined;
  }

  long run() {
    return runOf(from);
  }

  long length() {
    return to - from;
  }

  double seconds() {
    return length() / Spectrum.FRAMES_PER_SECOND;
  }

  long middle() {
    return from + length() / 2;
  }

  /** Negative if they lie apart. */
  long overlap(Span other) {
    return Math.min(to, other.to) - Math.max(from, other.from);
  }

  Span hull(Span other) {
    return new Span(Math.min(from, other.from), Math.max(to, other.to));
  }

  /** It does not reach back past the start of its run. */
  Span widened(long frames) {
    return new Span(Math.max(firstOf(run()), from - frames), to + frames);
  }

  /** To within the tolerance. */
  boolean contains(Span other) {
    return other.from > from - TOLERANCE && other.to < to + TOLERANCE;
  }

  boolean coincides(Span other) {
    return contains(other) && other.contains(this);
  }

  /** The position here that corresponds to one in another airing of the same audio. */
  long imageOf(long position, Span other) {
    return from + Math.round((position - other.from) * (double) length() / other.length());
  }

  Span imageOf(Span part, Span other) {
    return new Span(imageOf(part.from, other), imageOf(part.to, other));
  }

  @Override
  public int compareTo(Span other) {
    return from != other.from ? Long.compare(from, other.from) : Long.compare(to, other.to);
  }
}
