package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;

/** Compresses samples of the internal format into one file. */
public interface Encoder extends AutoCloseable {
  int OPUS_BITS_PER_SECOND = 24_000;

  /** Opus is in its low-delay mode, which is several times cheaper to encode. */
  enum Codec {
    OPUS(
        "libopus",
        "ogg",
        Map.of(
            "b", "" + OPUS_BITS_PER_SECOND, "application", "lowdelay", "compression_level", "2")),
    FLAC("flac", "flac", Map.of());

    public final String encoder;
    public final String container;

    @SuppressWarnings("ImmutableEnumChecker") // Map.of is immutable.
    public final Map<String, String> options;

    Codec(String encoder, String container, Map<String, String> options) {
      this.encoder = encoder;
      this.container = container;
      this.options = options;
    }
  }

  /** Takes the samples, as little-endian bytes. */
  OutputStream input();

  /** Ends the input, and returns once the file is whole. */
  void finish() throws IOException;

  /** Abandons the work. Any thread may call it, more than once. */
  @Override
  void close();
}
