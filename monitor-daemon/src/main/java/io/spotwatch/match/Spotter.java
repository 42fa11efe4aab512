package io.spotwatch.match;

/**
 * One channel's recent frames, and the means to compare them with templates. Used by one thread.
 */
interface Spotter {
  /** Receives places where a template may be playing. */
  @FunctionalInterface
  interface Proposals {
    /** The template's {@code step} may be the stream's newest frame. */
    void consider(Spotter spotter, Template template, int variant, int step);
  }

  /** Takes the stream's next frame. The first is frame 0. */
  void accept(float[] power);

  /** Sets the templates to propose. */
  void use(Catalog catalog);

  /** Searches the idle retrieval window at the newest frame. */
  void propose(Proposals proposals);

  /**
   * Adds the agreement of steps {@code from} (inclusive) to {@code to} to a tally. Steps whose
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
      Tally tally);

  /** Whether a tally over steps {@code from} to {@code to} means that this segment is on air. */
  boolean spots(Fingerprint fingerprint, int from, int to, Tally tally);

  /** A spot whose lead cells score less than this has another voice, or none, on its music. */
  double leastLeadScore();

  /**
   * How many versions of each template it holds, in order of pitch; the middle one is unaltered.
   */
  default int variants() {
    return 1;
  }

  /** How many times faster than the template a variant plays. */
  default double speed(int variant) {
    return 1;
  }
}
