package io.spotwatch.match;

import io.spotwatch.match.feature.Spectrum;

/** Converts the matcher's frames, which it counts from 0, to the channel's sample positions. */
public final class FrameGrid {
  private long originSample;
  private long firstSample;

  public FrameGrid(long firstSample) {
    originSample = firstSample;
    this.firstSample = firstSample;
  }

  /** Notes that {@code samples} were left out, and that the audio resumes at {@code position}. */
  public void skip(long samples, long position) {
    originSample += samples;
    firstSample = position;
  }

  /** The first frame after the latest {@link #skip}; 0 if there was none. */
  public long firstFrame() {
    return (firstSample - originSample) / Spectrum.HOP_SAMPLES;
  }

  public long sampleAt(double frame) {
    return Math.max(firstSample, originSample + Math.round(frame * Spectrum.HOP_SAMPLES));
  }

  /** The sample position that the stream must reach before a frame can be computed. */
  public long consumedAt(long frame) {
    return originSample + frame * Spectrum.HOP_SAMPLES + Spectrum.LOOK_AHEAD_SAMPLES;
  }
}
