package io.spotwatch.ingest.live;

import io.spotwatch.audio.Samples;

/**
 * Audio that may be coming faster than time passes. Only what comes at the pace of the clock is
 * known to be live, so it is held until it has done that for a while, and dated back from there.
 */
final class Burst {
  /** Packets come in lumps, so a smaller gain on the clock is no sign of a burst. */
  private static final long GAIN_MICROS = 300_000;

  /**
   * Icecast sends an intro in lumps up to a quarter of a second apart, and a network adds to that.
   */
  private static final long SETTLED_MICROS = 2_000_000;

  private final HeldAudio audio = new HeldAudio();

  /** On the steady clock: the latest that its first sample can have aired. */
  private long startMicros = Long.MAX_VALUE;

  private long edge;
  private long edgeAtMicros;
  private long edgeStartMicros = Long.MAX_VALUE;
  private long latestMicros;

  HeldAudio audio() {
    return audio;
  }

  long startMicros() {
    return startMicros;
  }

  /** The place after which it kept the pace of the clock. */
  long edge() {
    return edge;
  }

  /** {@code isKnown} says that these samples are not live either, however they came. */
  void add(short[] samples, int count, long nowMicros, boolean isKnown) {
    audio.add(samples, count);
    latestMicros = nowMicros;
    long began = nowMicros - Samples.toMicros(audio.count());
    startMicros = isKnown ? began : Math.min(startMicros, began);
    if (isKnown || startMicros < edgeStartMicros - GAIN_MICROS) {
      edge = audio.count();
      edgeAtMicros = nowMicros;
      edgeStartMicros = startMicros;
    }
  }

  boolean hasSettled() {
    return latestMicros - edgeAtMicros >= SETTLED_MICROS
        && Samples.toMicros(audio.count() - edge) >= SETTLED_MICROS / 2;
  }
}
