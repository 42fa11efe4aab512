package io.spotwatch.audio.decode;

/** What comes next in a source: its samples, or a step of its clock. */
public sealed interface Piece {
  /** Whole frames. The array is reused for the next piece. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Pcm(byte[] bytes, int length) implements Piece {}

  /**
   * The clock moves by this much, with no audio for it.
   *
   * @param isListed whether a playlist says so, and not only the timestamps
   */
  record Jump(long micros, boolean isListed) implements Piece {
    public Jump(long micros) {
      this(micros, false);
    }
  }

  /** The clock has crept this far ahead of the count of samples. Nothing is missing. */
  record Drift(long micros) implements Piece {}
}
