package io.spotwatch.match;

/** How hard a channel is searched, and how faint an airing may be. */
public enum Profile {
  /** Feeds taken from a line, a tuner or a stream. */
  LINE,
  /** Weak reception and microphones. */
  AIR
}
