package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.PcmFormat;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what a decoder passes over: the pictures, and the sound before it is cut down for the
 * matcher.
 */
public interface PacketSink {
  boolean wantsPictures();

  boolean wantsSound(boolean hasPictures);

  /** A part of the source begins, whose timestamps are its own. */
  void beginPart();

  /** The source has pictures. They will come, unless there is an {@code obstacle}. */
  void picturesFound(@Nullable String obstacle);

  /** The packets of that kind are in this format from now on. */
  void format(TrackFormat format);

  /** The array stays the caller's. */
  void packet(PacketHeader header, byte[] bytes);

  /** The part's next sound, where that comes as samples. Any thread may call it. */
  void samples(PcmFormat format, byte[] bytes, int length);

  /** The decoder has given so many samples, of which the first has this timestamp. */
  void decoded(long micros, int samples);
}
