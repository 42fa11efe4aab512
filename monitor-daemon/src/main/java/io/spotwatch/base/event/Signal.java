package io.spotwatch.base.event;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** News that is not a detection: a trigger, its cancellation, or a channel's change of state. */
public record Signal(
    int schemaVersion,
    String type,
    String channel,
    @Nullable Instant time,
    @Nullable String triggerId,
    @Nullable Instant start,
    @Nullable Double triggerOffsetSeconds,
    @Nullable List<String> candidates,
    @Nullable ChannelState state,
    @Nullable String reason,
    @Nullable TimedBy timedBy) {

  public static final String STARTED = "started";
  public static final String CANCELLED = "cancelled";
  public static final String CHANNEL_STATE = "channelState";

  public Signal {
    Objects.requireNonNull(type, "type");
    Objects.requireNonNull(channel, "channel");
  }

  public static Signal started(
      String channel,
      @Nullable Instant time,
      String triggerId,
      @Nullable Instant start,
      @Nullable Double offsetSeconds,
      List<String> candidates) {
    return new Signal(
        Detection.SCHEMA_VERSION,
        STARTED,
        channel,
        time,
        triggerId,
        start,
        offsetSeconds,
        candidates,
        null,
        null,
        null);
  }

  public static Signal channelState(
      String channel,
      Instant time,
      ChannelState state,
      @Nullable String reason,
      @Nullable TimedBy timedBy) {
    return new Signal(
        Detection.SCHEMA_VERSION,
        CHANNEL_STATE,
        channel,
        time,
        null,
        null,
        null,
        null,
        state,
        reason,
        timedBy);
  }

  /** Without the reason, which may name an address or a file. */
  public Signal stateAlone() {
    return new Signal(
        schemaVersion, type, channel, time, null, null, null, null, state, null, timedBy);
  }

  /** The cancellation of this trigger. */
  public Signal cancelledAt(@Nullable Instant when) {
    return new Signal(
        schemaVersion,
        CANCELLED,
        channel,
        when,
        triggerId,
        start,
        triggerOffsetSeconds,
        candidates,
        null,
        null,
        null);
  }
}
