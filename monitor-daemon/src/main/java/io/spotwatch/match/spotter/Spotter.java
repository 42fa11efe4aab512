package io.spotwatch.match.spotter;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.Template;
import io.spotwatch.match.feature.Frame;

/**
 * One channel's recent frames, and the means to compare them with templates. Used by one thread.
 */
public interface Spotter {
  /** The fewest stream frames that a spotter remembers, some eighty seconds. */
  int HISTORY_FRAMES = 4096;

  /** How many steps most proposals rest on: a second. */
  int USUAL_SPAN = 25;

  /** The most frames that {@link #foresee} is given. */
  int MAX_FORESEEN = 32;

  /** Receives places where a template may be playing. */
  @FunctionalInterface
  interface Proposals {
    /**
     * The template's {@code step} may lie at a frame that has arrived.
     *
     * @param span how many steps, ending at {@code step}, to score the proposal on
     */
    void consider(Spotter spotter, Template template, int variant, int step, long frame, int span);

    /** Whether a window is open for the template. */
    default boolean follows(Template template) {
      return false;
    }
  }

  /** Takes the stream's next frame. The first is frame 0. */
  void accept(Frame frame);

  /**
   * Tells it the binary areas of the frames to come, of which those whose number is a multiple of
   * {@code stride} are likely to be searched. That changes no result, and may save time.
   */
  default void foresee(long[] areas, int count, int stride) {}

  /** Sets the templates to propose. */
  void use(Catalog catalog);

  /** Proposes the templates that may be playing at the newest frame (the idle window). */
  void propose(Proposals proposals);

  /** Proposes what it has held back for more audio, since none may come. */
  default void proposeHeldBack(Proposals proposals) {}

  /**
   * Adds the agreement of steps {@code from} (inclusive) to {@code to} to a score. Steps whose
   * frame is not remembered, or yet to come, add their cells and no agreement.
   *
   * @param frame where step {@code from} lies in the stream
   */
  void compare(
      Fingerprint fingerprint,
      int variant,
      int from,
      int to,
      double frame,
      double framesPerStep,
      MatchScore score);

  /** Whether a score over steps {@code from} to {@code to} means that this segment is on air. */
  boolean isHit(Fingerprint fingerprint, int from, int to, MatchScore score);

  /**
   * How many pitches of each template it holds. They are its first variants, in order, and the
   * middle one is unaltered.
   */
  default int pitches() {
    return 1;
  }

  /** How many times faster than the template a variant plays. */
  default double speed(int variant) {
    return 1;
  }
}
