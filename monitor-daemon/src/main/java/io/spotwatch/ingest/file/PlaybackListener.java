package io.spotwatch.ingest.file;

import java.io.IOException;
import java.time.Instant;

/** Hears what becomes of the recordings that are played, on the source's thread. */
public interface PlaybackListener {
  /** Something that a person should know of a file. It names the file. */
  void warning(String message);

  /** A file has audio that was not searched, and that the user has not chosen to leave out. */
  void passedOver(Recording file, String what, Remedy remedy);

  /** A file could not be read to its end. What came before that is still searched. */
  void unreadable(Recording file, String message);

  /**
   * Every airing that began in a file before {@code until} is stored.
   *
   * @param isWhole whether that is the file's end
   */
  default void searched(Recording file, Instant until, boolean isWhole) throws IOException {}

  /** What reaches the audio that was passed over. */
  enum Remedy {
    CHOOSE_TRACK,
    SPLIT_CHANNELS
  }
}
