package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which detections are wanted; null means any. Those that were superseded never are.
 *
 * @param from the earliest start
 * @param to exclusive
 */
public record DetectionFilter(
    @Nullable String channel,
    @Nullable String advertiser,
    @Nullable String templateId,
    @Nullable Instant from,
    @Nullable Instant to,
    @Nullable Boolean complete) {

  public static DetectionFilter on(String channel, @Nullable Instant from, @Nullable Instant to) {
    return new DetectionFilter(channel, null, null, from, to, null);
  }

  public boolean includes(Detection detection) {
    Instant start = Objects.requireNonNullElse(detection.start(), Instant.EPOCH);
    return (channel == null || channel.equals(detection.channel()))
        && (advertiser == null || advertiser.equalsIgnoreCase(detection.advertiser()))
        && (templateId == null || templateId.equals(detection.templateId()))
        && (from == null || !start.isBefore(from))
        && (to == null || start.isBefore(to))
        && (complete == null || complete == detection.complete());
  }
}
