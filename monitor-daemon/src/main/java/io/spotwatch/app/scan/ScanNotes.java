package io.spotwatch.app.scan;

import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.ingest.file.PlaybackListener;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.ingest.logger.SearchPlan;
import io.spotwatch.ledger.SearchedFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells the person at a scan what was amiss in the files, and remembers what was searched. */
public final class ScanNotes {
  private final @Nullable SearchedFiles ledger;
  private final BooleanSupplier hasSkippedAudio;
  private final Consumer<String> warnings;
  private final Set<String> said = ConcurrentHashMap.newKeySet();
  private volatile boolean hasUnreadable;

  /**
   * While {@code hasSkippedAudio}, nothing is recorded as searched, so that the next scan tries
   * again.
   */
  public ScanNotes(
      @Nullable SearchedFiles ledger, BooleanSupplier hasSkippedAudio, Consumer<String> warnings) {
    this.warnings = warnings;
    this.ledger = ledger;
    this.hasSkippedAudio = hasSkippedAudio;
  }

  public boolean hasUnreadable() {
    return hasUnreadable;
  }

  /** {@code search} is a digest of what the job searches for, and how. */
  public PlaybackListener listenerFor(RecordingScanner.Job job, String search) {
    return new PlaybackListener() {
      @Override
      public void warning(String message) {
        warnings.accept(message);
      }

      /** A logger's files are all alike, so it is said once for each channel. */
      @Override
      public void passedOver(Recording file, String what, Remedy remedy) {
        if (said.add(job.channel() + " " + what)) {
          warning(
              AudioFile.nameOf(file.path())
                  + (job.settings().receiver() == null ? ": " : ", and any others like it: ")
                  + what
                  + (remedy == Remedy.CHOOSE_TRACK
                      ? "; choose with --program, --language or --track, or take every programme with --program all"
                      : "; add --split-channels to search each"));
        }
      }

      @Override
      public void unreadable(Recording file, String message) {
        hasUnreadable = true;
        warnings.accept(message);
      }

      @Override
      public void searched(Recording file, Instant until, boolean isWhole) throws IOException {
        if (ledger != null && Files.isRegularFile(file.path()) && !hasSkippedAudio.getAsBoolean()) {
          ledger.save(job.channel(), SearchPlan.entryFor(file, until, isWhole, search));
        }
      }
    };
  }
}
