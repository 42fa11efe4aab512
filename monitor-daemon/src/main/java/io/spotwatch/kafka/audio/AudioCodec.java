package io.spotwatch.kafka.audio;

import io.spotwatch.audio.opus.OpusClips;
import io.spotwatch.base.io.Messages;
import org.jspecify.annotations.Nullable;

/** How a record of the PCM topic holds its audio. */
public enum AudioCodec {
  PCM,
  /** A whole Ogg Opus file. */
  OPUS;

  /** The value of a record for audio in the internal format. An empty one stays empty. */
  public byte[] encode(byte[] pcm) {
    return this == PCM || pcm.length == 0 ? pcm : OpusClips.encode(pcm);
  }

  /**
   * Reads the header that names it.
   *
   * @throws IllegalArgumentException for a codec that would be heard as noise
   */
  static AudioCodec named(@Nullable String header) {
    if (header == null || header.strip().matches("(?i)|raw|pcm|(pcm_?)?s16(le)?")) {
      return PCM;
    } else if (header.strip().equalsIgnoreCase("opus")) {
      return OPUS;
    }
    throw new IllegalArgumentException(
        "the codec header is " + Messages.quote(header) + "; send pcm or opus");
  }
}
