package io.spotwatch.match;

/** Receives the matcher's results, on the thread that feeds it. */
public interface MatchListener {
  /**
   * Whether the template is in its flight at this position. Of ads that sound alike, such a one is
   * preferred.
   */
  default boolean isInFlight(Template template, long sample) {
    return true;
  }

  default void triggered(Trigger trigger) {}

  /**
   * Called between {@link #triggered} and {@link #ended} for its trigger. A cut-off ad may be
   * reported after ads that aired later.
   */
  void aired(Airing airing);

  /** The last call for a trigger; {@code cancelled} if it produced no airing. */
  default void ended(Trigger trigger, boolean cancelled) {}
}
