package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that a decoder is given. To the decoder a failure to read them looks like their end, so
 * that it gives up the audio that it holds; the failure is thrown after that.
 */
final class ByteSupply implements AutoCloseable {
  /** Java keeps, for each thread, a native buffer as large as its largest read or write. */
  static final int CHUNK_BYTES = 24 * 1024;

  private final InputStream in;
  private final boolean isLive;
  private volatile @Nullable Exception failure;

  ByteSupply(DecodeRequest.Bytes bytes, boolean isLive) throws IOException {
    in = bytes.open();
    this.isLive = isLive;
  }

  /** Returns how many it read; 0 at the end. */
  int read(byte[] into, int at, int length) {
    try {
      if (failure == null) {
        return isLive ? Math.max(0, in.read(into, at, length)) : in.readNBytes(into, at, length);
      }
    } catch (IOException | RuntimeException unreadable) {
      failure = unreadable;
    }
    return 0;
  }

  /** Call it when the decoder ends or fails, since this would be the cause. */
  void requireNoFailure() throws IOException {
    if (failure instanceof IOException unreadable) {
      throw unreadable;
    } else if (failure instanceof RuntimeException bug) {
      throw bug;
    }
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException ignored) {
      // Nothing was written, so nothing can be lost.
    }
  }
}
