package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What to decode.
 *
 * @param name the same each time that this source is opened; it is never shown
 * @param options ffmpeg's input options
 * @param isLive whether the audio is wanted as soon as it comes, and cannot be had again
 * @param firstPart what the source began with, if this is a later part of it
 */
public record DecodeRequest(
    String name,
    Input input,
    Map<String, String> options,
    TrackChoice choice,
    boolean isLive,
    Decoder.@Nullable Opened firstPart) {

  /** Follow a track to its new PID, and find the next packet after any amount of noise. */
  static final Map<String, String> TRANSPORT_STREAM_OPTIONS =
      Map.of("merge_pmt_versions", "1", "resync_size", "2147483647");

  /** Where the decoder gets the source. */
  public sealed interface Input {}

  /** A file, or a protocol that ffmpeg speaks itself. */
  public record Address(String url) implements Input {}

  /** Bytes from this process. They may be read on a thread of the decoder's. */
  @FunctionalInterface
  public non-sealed interface Bytes extends Input {
    /** Opens them at their start. A recording is opened again if its decoder crashes. */
    InputStream open() throws IOException;
  }

  /** A later part, such as a spliced ad, need not have the tracks or the channels of the first. */
  Decoder.Opened chooseIn(Contents contents) throws IOException {
    boolean lacksTrack = firstPart != null && choice.fitting(contents.tracks()).isEmpty();
    AudioTrack track = (lacksTrack ? TrackChoice.MAIN : choice).among(contents.tracks());
    // Never mono, so that a source which turns to stereo is not mixed down by ffmpeg.
    int channels = firstPart == null ? Math.max(2, track.channels()) : firstPart.channels();
    return new Decoder.Opened(contents, track, channels);
  }
}
