package io.spotwatch.archive.discovery;

import java.time.Duration;

/**
 * What is offered as an ad, and how far back the daemon looks.
 *
 * @param every how much new audio a channel gathers before it is searched
 * @param maxBytes the most that the features of past audio may take on disk
 */
public record DiscoverySettings(
    Duration minLength,
    Duration maxLength,
    int minAirings,
    Duration horizon,
    Duration every,
    long maxBytes) {
  public static final DiscoverySettings DEFAULT =
      new DiscoverySettings(
          Duration.ofSeconds(5),
          Duration.ofSeconds(120),
          2,
          Duration.ofDays(7),
          Duration.ofMinutes(10),
          Long.MAX_VALUE);

  // The limits of minLength and maxLength, as users write them.
  public static final String SHORTEST = "2s";
  public static final String LONGEST = "5m";
}
