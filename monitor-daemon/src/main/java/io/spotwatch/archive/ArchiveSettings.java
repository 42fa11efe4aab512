package io.spotwatch.archive;

import java.time.Duration;

/**
 * How much past audio is kept.
 *
 * @param retention counted from when the audio was stored
 * @param backfill how far back a newly added template is looked for; zero for not at all
 */
public record ArchiveSettings(Duration retention, long maxBytes, Duration backfill) {
  public static final ArchiveSettings DEFAULT =
      new ArchiveSettings(Duration.ofDays(7), Long.MAX_VALUE, Duration.ofDays(7));
}
