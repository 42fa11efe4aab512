package io.spotwatch.match;

import java.util.stream.IntStream;

/** What one kind of spotter keeps of a template's sound. Immutable. */
public interface Fingerprint {
  SpotterKind spotter();

  /** The binary areas, which the decision stage and archive search use with every spotter. */
  AreaFingerprint areas();

  /** How much there is to recognise in steps {@code from} (inclusive) to {@code to}, in cells. */
  float cells(int from, int to);

  /** Whether more than the onset of a steady sound is there to recognise. */
  default boolean isDistinctive(int samples) {
    int steps = Steps.in(samples);
    long changing = IntStream.range(0, steps).filter(step -> cells(step, step + 1) > 2).count();
    return changing >= 0.55 * Steps.PER_SECOND
        || (steps < 1.5 * Steps.PER_SECOND && changing >= 0.4 * Steps.PER_SECOND);
  }

  /** The stored form, for the cache. */
  byte[] toBytes();
}
