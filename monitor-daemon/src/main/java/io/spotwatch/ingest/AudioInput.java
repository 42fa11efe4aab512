package io.spotwatch.ingest;

/** A channel as its source sees it. */
public interface AudioInput {
  /** What can go wrong without stopping a channel. */
  enum Fault {
    RECONNECT,
    REPEATED_RECORD,
    MISSING_RECORD,
    ODD_RECORD,
    MALFORMED_RECORD,
    TIMESTAMP_JUMP,
    FLAWED_RECORDING
  }

  String channel();

  /** Begins a run of audio. The previous feed, if any, must have been closed. */
  Feed open(Feed.Origin origin);

  /** Marks the channel down, with the reason, until audio next arrives. */
  void down(String reason);

  void count(Fault fault);

  /** Says whether a stream is timed by the dates in its playlist, or by its arrival. */
  default void dated(boolean byPlaylist) {}

  /** Says how much audio is waiting upstream. */
  void behind(double seconds);

  /** Says that the channel is no longer this source's to serve. */
  void release();
}
