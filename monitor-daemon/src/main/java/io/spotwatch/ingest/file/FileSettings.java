package io.spotwatch.ingest.file;

import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A recording to play as a channel.
 *
 * @param start when its first sample aired; null if that is not known
 */
public record FileSettings(Path path, @Nullable Instant start, PlaybackSettings playback) {}
