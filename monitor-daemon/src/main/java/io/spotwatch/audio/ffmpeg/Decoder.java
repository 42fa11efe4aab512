package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One track of one file or stream, being decoded to 16-bit samples at the internal rate. */
public interface Decoder extends AutoCloseable {
  /** What a decoder gives, in the order of the source. */
  sealed interface Output {}

  /**
   * Audio with no break in its timestamps. The array is reused by the next {@link #read}.
   *
   * @param micros the timestamp of its first sample
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Block(long micros, byte[] pcm, int length) implements Output {}

  /** A line of ffmpeg's log. */
  record Complaint(String text, boolean isError) implements Output {}

  /** What a source holds, which of its tracks is decoded, and to how many channels. */
  record Opened(Contents contents, AudioTrack track, int channels) {
    public PcmFormat format() {
      return PcmFormat.s16(Samples.RATE, channels);
    }
  }

  /** ffmpeg's own words for why it gave up. */
  final class Failure extends IOException {
    private static final long serialVersionUID = 1L;

    public Failure(String message) {
      super(message);
    }
  }

  /** Waits for the source's header. Call it once, first. */
  Opened open() throws IOException;

  /** Has a sink given what it wants beside the samples. Call it before the first read. */
  void keepIn(PacketSink sink) throws IOException;

  /** Waits for what comes next; null at the end. */
  @Nullable Output read() throws IOException;

  /** Breaks a wait in progress. Any thread may call it, more than once. */
  @Override
  void close();
}
