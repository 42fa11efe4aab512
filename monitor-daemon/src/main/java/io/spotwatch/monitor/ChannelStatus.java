package io.spotwatch.monitor;

import io.spotwatch.event.ChannelState;
import io.spotwatch.event.Signal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How a channel is doing now.
 *
 * @param state null until its first audio or its first fault
 * @param airing the trigger that is open, if any
 */
public record ChannelStatus(
    String id,
    @Nullable ChannelState state,
    @Nullable String reason,
    @Nullable Instant since,
    double levelDbfs,
    double lagSeconds,
    @Nullable Signal airing) {}
