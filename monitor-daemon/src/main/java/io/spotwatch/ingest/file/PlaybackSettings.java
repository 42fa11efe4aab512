package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.decode.FileOptions;
import org.jspecify.annotations.Nullable;

/**
 * How recordings are played.
 *
 * @param input which of their channels is heard; null to make each a station of its own
 * @param speed 1 for real time, and 0 for as fast as they can be matched
 * @param receiver names the clock of a logger's files; null for a file that stands alone
 */
public record PlaybackSettings(
    FileOptions file, @Nullable InputSelector input, double speed, @Nullable String receiver) {
  public static final PlaybackSettings DEFAULT =
      new PlaybackSettings(FileOptions.DEFAULT, InputSelector.MIX, 0, null);
}
