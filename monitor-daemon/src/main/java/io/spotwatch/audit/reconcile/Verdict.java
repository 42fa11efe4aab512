package io.spotwatch.audit.reconcile;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What became of a unit that was bought, or of an airing that was not. */
public enum Verdict {
  AIRED,
  SHORT,
  WRONG_CREATIVE,
  OUTSIDE_WINDOW,
  TOO_CLOSE,
  MISSED,
  UNVERIFIABLE,
  UNORDERED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /**
   * Reads the verdict on a unit.
   *
   * @throws IllegalArgumentException with what it expects
   */
  public static Verdict ofUnit(String name) {
    List<String> names =
        Stream.of(values()).filter(verdict -> verdict != UNORDERED).map(Verdict::toString).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException("write one of " + String.join(", ", names));
    }
    return valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
  }
}
