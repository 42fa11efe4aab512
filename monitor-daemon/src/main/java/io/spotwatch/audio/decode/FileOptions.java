package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import org.jspecify.annotations.Nullable;

/**
 * How to read a recording.
 *
 * @param raw the format of its samples if it has no header; null if it has one
 */
public record FileOptions(TrackChoice track, @Nullable PcmFormat raw) {
  public static final FileOptions DEFAULT = new FileOptions(TrackChoice.MAIN, null);
}
