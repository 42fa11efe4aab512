package io.spotwatch.monitor;

import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.event.TimedBy;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How a channel is doing now.
 *
 * @param state null until its first audio or its first fault
 * @param timedBy null unless it is a stream that has been heard
 * @param airing the trigger that is open, if any
 */
public record ChannelStatus(
    String id,
    @Nullable ChannelState state,
    @Nullable String reason,
    @Nullable Instant since,
    @Nullable TimedBy timedBy,
    double levelDbfs,
    double lagSeconds,
    @Nullable Signal airing) {}
