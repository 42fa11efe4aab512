package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import org.jspecify.annotations.Nullable;

/**
 * One recording as it is being read into its stations' feeds. Bad input is an {@link
 * InputException}.
 */
interface Pass extends AutoCloseable {
  /** Gives a pass its writers, on the thread that plays it. */
  interface Writers {
    /**
     * The same for a station in each file.
     *
     * @param station tells it from the recording's others: its place among the file's channels from
     *     0, or its programme's number
     * @param programme its name, in a multiplex
     */
    RecordingFeedWriter of(int station, @Nullable String programme, InputSelector input);

    /** Call it before the writer is given a piece. */
    void begin(RecordingFeedWriter writer, PcmFormat format);
  }

  /** Plays a little, and returns false at the end. */
  boolean play() throws InterruptedException;

  long positionMicros();

  /** From 0 to 1, for showing progress. */
  double fractionRead();

  /** Any thread may call it. */
  @Override
  void close();
}
