package io.spotwatch.source;

/** Something that delivers audio to one or more channels. */
public interface Source {
  /** Names the source in logs: the channel, or what several channels share. */
  String name();

  /**
   * Delivers audio on the calling thread until the source ends or is closed, and closes its feeds
   * before returning. A live source heals its own faults.
   */
  void run() throws InterruptedException;

  /** Called every second from another thread, to break a read that has stalled. */
  default void watch() {}

  /** Makes {@link #run} return soon. Any thread may call it. */
  void close();
}
