package io.spotwatch.monitor.evidence;

import java.time.Duration;

/**
 * How evidence is cut.
 *
 * @param padding kept before and after the airing
 * @param stills whether stills are kept where there are pictures
 * @param video whether an MP4 file is
 */
public record EvidenceSettings(Duration padding, Format format, boolean stills, boolean video) {
  public static final EvidenceSettings DEFAULT =
      new EvidenceSettings(Duration.ofSeconds(3), Format.OPUS, true, false);

  /** How a clip is stored. */
  public enum Format {
    OPUS,
    FLAC,
    WAV
  }
}
