package io.spotwatch.archive.discovery;

import io.spotwatch.match.Steps;
import io.spotwatch.match.spotter.area.AreaAnalysis;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** What is kept of each frame of a span, in place of its audio. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
record Frames(Span span, long[] areas, byte[] levelsDb, byte[] speech) {
  private static final int FRAME_BYTES = Long.BYTES + 2;
  private static final double SPEECH_UNITS_PER_NAT = 16;

  /** A voice takes up at least about a fifth of an ad that has one. */
  private static final double VOICE_QUANTILE = 0.8;

  /** Measured: few ads with a voice lie below this, and most music does. */
  static final double MUSIC_LOG_ODDS = -0.4;

  static Frames withRoomFor(Span span) {
    int count = (int) span.length();
    return new Frames(span, new long[count], new byte[count], new byte[count]);
  }

  /** The last frames of some audio. */
  static Frames of(Span span, AreaAnalysis audio) {
    Frames frames = withRoomFor(span);
    for (int i = 0, frame = audio.frames() - frames.areas.length;
        frame < audio.frames();
        i++, frame++) {
      frames.areas[i] = audio.areas(frame);
      frames.levelsDb[i] = audio.levelDb(frame);
      frames.speech[i] =
          (byte)
              (audio.print().speechLogOdds(frame / Steps.FRAMES_PER_STEP) * SPEECH_UNITS_PER_NAT);
    }
    return frames;
  }

  static Frames fromBytes(Span span, byte[] stored) {
    Frames frames = withRoomFor(span);
    ByteBuffer.wrap(stored)
        .order(ByteOrder.LITTLE_ENDIAN)
        .get(frames.levelsDb)
        .get(frames.speech)
        .asLongBuffer()
        .get(frames.areas);
    return frames;
  }

  byte[] toBytes() {
    ByteBuffer bytes =
        ByteBuffer.allocate(areas.length * FRAME_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.put(levelsDb).put(speech).asLongBuffer().put(areas);
    return bytes.array();
  }

  /** Takes the frames that both spans hold. */
  void copyFrom(Frames other) {
    long first = Math.max(span.from(), other.span.from());
    int there = (int) (first - other.span.from());
    int here = (int) (first - span.from());
    int count = (int) span.overlap(other.span);
    System.arraycopy(other.areas, there, areas, here, count);
    System.arraycopy(other.levelsDb, there, levelsDb, here, count);
    System.arraycopy(other.speech, there, speech, here, count);
  }

  /** The level that a share of the frames lie under. */
  int levelDb(double share) {
    return quantile(levelsDb, share);
  }

  /** Whether hardly any of it sounds like speech. */
  boolean isMusic() {
    return voiceLogOdds() < MUSIC_LOG_ODDS;
  }

  /** The log-odds of speech in the part that is most like it. */
  double voiceLogOdds() {
    return quantile(speech, VOICE_QUANTILE) / SPEECH_UNITS_PER_NAT;
  }

  private static int quantile(byte[] values, double share) {
    byte[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted.length == 0 ? 0 : sorted[(int) (share * (sorted.length - 1))];
  }
}
