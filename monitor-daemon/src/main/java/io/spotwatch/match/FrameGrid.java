package io.spotwatch.match;

import io.spotwatch.feature.Spectrum;

/** Converts the matcher's frames, which it counts from 0, to the channel's sample positions. */
public final class FrameGrid {
  private long originSample;
  private long firstSample;

  FrameGrid(long firstSample) {
    originSample = firstSample;
    this.firstSample = firstSample;
  }

  /** Notes that {@code samples} were left out, and that the audio resumes at {@code position}. */
  void skip(long samples, long position) {
    originSample += samples;
    firstSample = position;
  }

  /** The first frame that lies on the grid as it is now. */
  public long firstFrame() {
    return (firstSample - originSample) / Spectrum.HOP_SAMPLES;
  }

  public long sampleAt(double frame) {
    return Math.max(firstSample, originSample + Math.round(frame * Spectrum.HOP_SAMPLES));
  }

  /** How much audio it took to compute a frame. */
  public long consumedAt(long frame) {
    return originSample + frame * Spectrum.HOP_SAMPLES + Spectrum.LOOK_AHEAD_SAMPLES;
  }
}
