package io.spotwatch.source;

import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A recording to play as a channel.
 *
 * @param start when its first sample aired; null if that is not known
 * @param speed 1 for real time, and 0 for as fast as it can be matched
 */
public record FileSettings(Path path, @Nullable Instant start, double speed) {}
