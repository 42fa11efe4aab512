package io.spotwatch.audio.multiplex;

import io.spotwatch.base.io.BlockStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Bytes from one thread to another. The reader sees them only when they are flushed, and so wakes
 * seldom.
 */
public final class ByteQueue extends BlockStream {
  private final okio.Buffer added = new okio.Buffer();
  private final okio.Buffer flushed = new okio.Buffer();
  private boolean hasEnded;
  private @Nullable String failure;
  private volatile boolean isClosed;

  /** For the writer's thread. */
  public void add(byte[] bytes, int from, int length) {
    if (!isClosed) {
      added.write(bytes, from, length);
    }
  }

  /** For the writer's thread. Returns how many bytes the reader has yet to take. */
  public synchronized long flush() {
    if (added.size() > 0) {
      flushed.write(added, added.size());
      notifyAll();
    }
    return isClosed ? 0 : flushed.size();
  }

  /** After what is flushed, the reader gets the end, or with a {@code cause}, a failure. */
  public synchronized void end(@Nullable String cause) {
    hasEnded = true;
    failure = cause;
    notifyAll();
  }

  public boolean isClosed() {
    return isClosed;
  }

  @Override
  public synchronized int read(byte[] into, int at, int length) throws IOException {
    try {
      while (flushed.size() == 0 && !hasEnded && length > 0) {
        wait();
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    if (flushed.size() == 0 && failure != null) {
      throw new IOException(failure);
    }
    int count = 0;
    while (count < length && flushed.size() > 0) {
      count += flushed.read(into, at + count, length - count);
    }
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public synchronized void close() {
    isClosed = true;
    flushed.clear();
    end(failure);
  }
}
