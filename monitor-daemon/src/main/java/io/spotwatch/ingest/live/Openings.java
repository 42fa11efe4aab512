package io.spotwatch.ingest.live;

import io.spotwatch.audio.Samples;

/**
 * Remembers how a channel's connections began. A live stream never begins the same way twice, so
 * what does is a pre-roll or a recording.
 */
final class Openings {
  /** An opening that is the same for this long is a recording. */
  static final long LONGEST_SAMPLES = 5 * 60 * Samples.RATE;

  private static final int STEP_SAMPLES = Samples.RATE / 2;

  /** Every so many samples are enough to tell one sound from another. */
  private static final int STRIDE = 200;

  /** Each is the digest of one opening up to a step. The oldest are overwritten. */
  private final int[] digests = new int[(int) (3 * LONGEST_SAMPLES / STEP_SAMPLES)];

  private int next;
  private int digest;
  private long samples;
  private long repeated;

  void begin() {
    digest = 0;
    samples = 0;
    repeated = 0;
  }

  /** How much of this connection is known to have begun an earlier one too. */
  long repeatedSamples() {
    return repeated;
  }

  /** Takes the connection's next samples, and returns whether that has grown. */
  boolean add(short[] more, int count) {
    long before = repeated;
    int at = (int) Math.floorMod(-samples - 1, (long) STRIDE);
    for (; at < count && samples < LONGEST_SAMPLES; at += STRIDE) {
      digest = 31 * digest + more[at];
      // Digital silence is the same in any stream.
      if ((samples + at + 1) % STEP_SAMPLES == 0 && digest != 0) {
        noteStep(samples + at + 1);
      }
    }
    samples += count;
    return repeated > before;
  }

  private void noteStep(long end) {
    for (int earlier : digests) {
      if (earlier == digest) {
        repeated = end;
        return;
      }
    }
    digests[next] = digest;
    next = (next + 1) % digests.length;
  }
}
