package io.spotwatch.audio.relay;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * Copies one response's body to the decoder. A radio stream comes in a dozen small packets a
 * second, and waking four threads for each would cost more than decoding it, so these are left to
 * gather.
 */
final class BodyCopier {
  private static final Duration LONGEST_GATHERING = Duration.ofSeconds(1);

  /** By then a segment has been fetched, and a stream's first burst has been timed. */
  private static final Duration EAGER_FOR = Duration.ofSeconds(10);

  /** A stream that fills this in one gathering could overflow its socket, and is not held back. */
  private static final int BUFFER_BYTES = 48 * 1024;

  /** Tells whether a read would return at once. */
  interface Readiness {
    boolean hasMore() throws IOException;

    /** Unlike a read, it gives up, so that what is held is not lost to a stall. */
    boolean awaitMore(Duration patience) throws IOException;
  }

  private final Readiness readiness;
  private final long gatheringNanos;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private int held;
  private long left;

  /** {@code patience} is how long the stream may seem silent. */
  BodyCopier(Readiness readiness, Duration patience) {
    this.readiness = readiness;
    gatheringNanos = Math.min(LONGEST_GATHERING.toNanos(), patience.toNanos() / 4);
  }

  void copy(InputStream body, long length, OutputStream to) throws IOException {
    long gatherFromNanos = System.nanoTime() + EAGER_FOR.toNanos();
    boolean isStale = false;
    for (left = length; left > 0; held = 0) {
      try {
        takeWhatHasCome(body);
        // A stream is timed by its arrival, so a batch must end with bytes that have only just
        // come.
        if (isStale && hasRoom() && readiness.awaitMore(Duration.ofNanos(gatheringNanos))) {
          takeWhatHasCome(body);
        }
      } finally {
        to.write(buffer, 0, held);
      }
      isStale = false;
      if (held == buffer.length) {
        gatherFromNanos = System.nanoTime() + EAGER_FOR.toNanos();
      } else if (left > 0 && System.nanoTime() - gatherFromNanos > 0) {
        LockSupport.parkNanos(gatheringNanos);
        isStale = readiness.hasMore();
      }
    }
  }

  /** Waits for the first byte. */
  private void takeWhatHasCome(InputStream body) throws IOException {
    do {
      int count = body.read(buffer, held, (int) Math.min(left, buffer.length - held));
      held += Math.max(0, count);
      left = count < 0 ? 0 : left - count;
    } while (hasRoom() && readiness.hasMore());
  }

  private boolean hasRoom() {
    return left > 0 && held < buffer.length;
  }
}
