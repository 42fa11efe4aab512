package io.spotwatch.base.event;

import org.jspecify.annotations.Nullable;

/** An airing's loudness by ITU-R BS.1770, or the {@code reason} why it could not be measured. */
public record Loudness(
    String standard,
    @Nullable Double integratedLufs,
    @Nullable Double truePeakDbtp,
    @Nullable Boolean pass,
    @Nullable String reason) {}
