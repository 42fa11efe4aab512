package io.spotwatch.audit.log;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What became of a spot that a log claims, or of an airing that it lacks. */
public enum SpotVerdict {
  CONFIRMED,
  SHORT,
  WRONG_CREATIVE,
  NOT_AIRED,
  UNVERIFIABLE,
  UNLOGGED;

  private final String word = name().toLowerCase(Locale.ROOT).replace('_', '-');

  @Override
  public String toString() {
    return word;
  }

  /** Whether the spot certainly did not run as it was billed. */
  boolean isDisputed() {
    return this == SHORT || this == WRONG_CREATIVE || this == NOT_AIRED;
  }

  /**
   * Reads the verdict on a spot.
   *
   * @throws IllegalArgumentException with what it expects
   */
  public static SpotVerdict ofSpot(String word) {
    List<SpotVerdict> all = Stream.of(values()).filter(verdict -> verdict != UNLOGGED).toList();
    return all.stream()
        .filter(verdict -> verdict.word.equals(word))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "write one of "
                        + all.stream()
                            .map(SpotVerdict::toString)
                            .collect(Collectors.joining(", "))));
  }
}
