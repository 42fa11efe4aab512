package io.spotwatch.reconcile;

import java.util.Locale;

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
}
