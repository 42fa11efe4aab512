package io.spotwatch.audio.ffmpeg;

import java.util.Map;

/**
 * What to decode.
 *
 * @param name the same each time that this source is opened; it is never shown
 * @param options ffmpeg's input options
 * @param isLive whether the audio is wanted as soon as it comes, and cannot be had again
 */
public record DecodeRequest(
    String name, String url, Map<String, String> options, TrackChoice choice, boolean isLive) {

  /** Options that only one container takes. An ffmpeg that lacks one does without it. */
  static final Map<String, Map<String, String>> CONTAINER_OPTIONS =
      Map.of(
          // Follow a track to its new PID, and find the next packet after any amount of noise.
          "mpegts", Map.of("merge_pmt_versions", "1", "resync_size", "2147483647"),
          // Segments may be named anything.
          "hls",
              Map.of(
                  "extension_picky", "0",
                  "allowed_extensions", "ALL",
                  "allowed_segment_extensions", "ALL"));
}
