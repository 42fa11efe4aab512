package io.spotwatch.monitor;

import java.time.Duration;

/**
 * How channels are run.
 *
 * @param buffer the length of each channel's ring. Two thirds keep the past for evidence, and one
 *     third lets the matcher fall behind.
 * @param silenceAfter how long dead air lasts before a channel is called silent
 */
public record MonitorSettings(int workers, Duration buffer, Duration silenceAfter) {
  public static final MonitorSettings DEFAULT =
      new MonitorSettings(
          Runtime.getRuntime().availableProcessors(),
          Duration.ofSeconds(30),
          Duration.ofSeconds(15));
}
