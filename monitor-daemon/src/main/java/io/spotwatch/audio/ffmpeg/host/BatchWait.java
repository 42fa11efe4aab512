package io.spotwatch.audio.ffmpeg.host;

/**
 * Lets a job sleep between a stream's batches. While ffmpeg waits for the network it wakes ten
 * times a second to ask whether it is cancelled, which costs a quarter as much as the decoding.
 * Used by one thread.
 */
final class BatchWait {
  /** Just under the time for which ffmpeg waits between two questions. */
  private static final long POLL_NANOS = 95_000_000;

  /** The relay gathers for so long. A longer wait was a stall, and says nothing of the next. */
  private static final long LONGEST_PERIOD_NANOS = 1_000_000_000;

  private long activeAtNanos;
  private long batchAtNanos;
  private long periodNanos;
  private boolean isWaiting;

  BatchWait(long nowNanos) {
    activeAtNanos = nowNanos;
    batchAtNanos = nowNanos;
  }

  /** Notes that a packet has been read. */
  void received(long nowNanos) {
    if (isWaiting) {
      periodNanos = Math.min(LONGEST_PERIOD_NANOS, nowNanos - batchAtNanos - POLL_NANOS);
      batchAtNanos = nowNanos;
      isWaiting = false;
    }
    activeAtNanos = nowNanos;
  }

  /**
   * Notes ffmpeg's question, and tells how long to sleep before answering: until shortly before the
   * next batch, once a whole wait has shown that this one is over.
   */
  long sleepNanos(long nowNanos) {
    boolean hasRunDry = !isWaiting && nowNanos - activeAtNanos >= POLL_NANOS;
    isWaiting |= hasRunDry;
    return hasRunDry ? Math.max(0, batchAtNanos + periodNanos - nowNanos) : 0;
  }
}
