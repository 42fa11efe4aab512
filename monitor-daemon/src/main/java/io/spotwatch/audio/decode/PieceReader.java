package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One way of reading a recording. */
interface PieceReader extends AutoCloseable {
  PcmFormat format();

  /** Its length, for showing progress; 0 if nothing suggests one. */
  long estimatedMicros();

  /** Null at the end. Jumps only go forward. {@code atMicros} is how far it has been read. */
  @Nullable Piece next(long atMicros) throws IOException;

  /** Breaks a read in progress, if it can. Any thread may call it. */
  @Override
  void close();
}
