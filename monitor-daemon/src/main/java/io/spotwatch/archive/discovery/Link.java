package io.spotwatch.archive.discovery;

import java.util.stream.Stream;

/**
 * Two spans with the same audio, each as long as it can be made.
 *
 * @param later the side that was analysed last
 * @param bedBefore whether they share their music before they begin, as versions of one ad do
 */
record Link(Span later, Span earlier, boolean bedBefore, boolean bedAfter) {
  /** Links along one course differ by less than this many frames. */
  private static final int COURSE_TOLERANCE = Span.frames(0.2);

  /** Whether it pairs these two positions. */
  boolean pairs(long laterPosition, long earlierPosition) {
    return laterPosition >= later.from() - Span.TOLERANCE
        && laterPosition <= later.to() + Span.TOLERANCE
        && Math.abs(earlier.imageOf(laterPosition, later) - earlierPosition) <= COURSE_TOLERANCE;
  }

  boolean continues(Link before) {
    return pairs(before.later.to(), before.earlier.to());
  }

  /** One link in place of another and this one, which continues it. */
  Link joinedTo(Link before) {
    return new Link(
        later.hull(before.later),
        earlier.hull(before.earlier),
        later.from() < before.later.from() ? bedBefore : before.bedBefore,
        bedAfter);
  }

  Link reversed() {
    return new Link(earlier, later, bedBefore, bedAfter);
  }

  Stream<Span> sides() {
    return Stream.of(later, earlier);
  }
}
