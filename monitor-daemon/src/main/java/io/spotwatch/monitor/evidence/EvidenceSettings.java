package io.spotwatch.monitor.evidence;

import java.time.Duration;

/**
 * How evidence is cut.
 *
 * @param padding kept before and after the airing
 */
public record EvidenceSettings(Duration padding, Format format) {
  public static final EvidenceSettings DEFAULT =
      new EvidenceSettings(Duration.ofSeconds(3), Format.OPUS);

  /** How a clip is stored. */
  public enum Format {
    OPUS,
    FLAC,
    WAV
  }
}
