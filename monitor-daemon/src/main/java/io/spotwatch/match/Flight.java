package io.spotwatch.match;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * When and where an ad is meant to air.
 *
 * @param end exclusive
 * @param channels empty for all
 * @param channelZones of the channels that have their own
 */
public record Flight(
    @Nullable Edge start,
    @Nullable Edge end,
    Set<String> channels,
    Map<String, ZoneId> channelZones) {
  public static final Flight ALWAYS = new Flight(null, null, Set.of(), Map.of());

  /**
   * A time as it was written. With an offset it is one moment; otherwise it goes by each channel's
   * clock.
   *
   * @param zone the offset, or the zone for channels that have none; null if none is stated
   */
  public record Edge(LocalDateTime time, @Nullable ZoneId zone) {
    public boolean isLocal() {
      return !(zone instanceof ZoneOffset);
    }

    /** Null if neither it nor the channel has a zone. */
    public @Nullable Instant on(@Nullable ZoneId channelZone) {
      ZoneId used = channelZone != null && isLocal() ? channelZone : zone;
      return used == null ? null : time.atZone(used).toInstant();
    }
  }

  /** Audio with no known time is inside every period. */
  public boolean includes(String channel, @Nullable Instant time) {
    Instant from = start == null ? null : start.on(channelZones.get(channel));
    Instant until = end == null ? null : end.on(channelZones.get(channel));
    return (channels.isEmpty() || channels.contains(channel))
        && (time == null || from == null || !time.isBefore(from))
        && (time == null || until == null || time.isBefore(until));
  }

  /** Its start, on a channel with no zone of its own. */
  public @Nullable Instant from() {
    return start == null ? null : start.on(null);
  }

  /** Its end, on a channel with no zone of its own. */
  public @Nullable Instant until() {
    return end == null ? null : end.on(null);
  }

  /** Whether its dates mean nothing on a channel with no zone of its own. */
  public boolean lacksZone() {
    return Stream.of(start, end).anyMatch(edge -> edge != null && edge.zone == null);
  }

  public Flight withChannelZones(Map<String, ZoneId> zones) {
    return start == null && end == null ? this : new Flight(start, end, channels, zones);
  }
}
