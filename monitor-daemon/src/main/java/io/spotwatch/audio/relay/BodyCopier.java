package io.spotwatch.audio.relay;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * Copies a response's body to the decoder. A radio stream comes in a dozen small packets a second,
 * and waking four threads for each would cost more than decoding it, so these are left to gather.
 */
final class BodyCopier {
  private static final Duration GATHERING = Duration.ofMillis(400);

  /** By then a segment has been fetched, and a stream's first burst has been timed. */
  private static final Duration EAGER_FOR = Duration.ofSeconds(10);

  /** A stream that fills this in one gathering could overflow its socket, and is not held back. */
  private static final int BUFFER_BYTES = 32 * 1024;

  /** Tells whether a read would return at once. */
  @FunctionalInterface
  interface Readiness {
    boolean hasMore() throws IOException;
  }

  private BodyCopier() {}

  static void copy(InputStream body, long length, Readiness readiness, OutputStream to)
      throws IOException {
    byte[] buffer = new byte[BUFFER_BYTES];
    long gatherFromNanos = System.nanoTime() + EAGER_FOR.toNanos();
    long left = length;
    while (left > 0) {
      int held = 0;
      try {
        do {
          int count = body.read(buffer, held, (int) Math.min(left, buffer.length - held));
          if (count < 0) {
            return;
          }
          held += count;
          left -= count;
        } while (left > 0 && held < buffer.length && readiness.hasMore());
      } finally {
        to.write(buffer, 0, held);
      }
      if (held == buffer.length) {
        gatherFromNanos = System.nanoTime() + EAGER_FOR.toNanos();
      } else if (left > 0 && System.nanoTime() - gatherFromNanos > 0) {
        LockSupport.parkNanos(GATHERING.toNanos());
      }
    }
  }
}
