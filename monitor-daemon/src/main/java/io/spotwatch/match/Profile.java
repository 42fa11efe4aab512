package io.spotwatch.match;

/** How hard the index searches a channel. The test that an airing must pass is the same in both. */
public enum Profile {
  /** Feeds taken from a line, a tuner or a stream. */
  LINE,
  /** Weak reception and microphones. */
  AIR
}
