package io.spotwatch.archive.discovery;

import io.spotwatch.base.event.Candidate;
import io.spotwatch.ingest.file.PlaybackListener;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Searches files for repeats, as the command does. */
final class Recordings {
  private static final PlaybackListener STRICT =
      new PlaybackListener() {
        @Override
        public void warning(String message) {
          throw new AssertionError(message);
        }

        @Override
        public void passedOver(Recording file, String what, Remedy remedy) {
          throw new AssertionError(what);
        }

        @Override
        public void unreadable(Recording file, String message) {
          throw new AssertionError(message);
        }
      };

  private Recordings() {}

  /** Each file is a station of its name, and all begin at {@code start}, which may be null. */
  static List<Candidate> search(BatchDiscovery discovery, List<Path> files, Instant start)
      throws IOException, InterruptedException {
    return discovery
        .search(
            files.stream()
                .map(
                    file ->
                        new RecordingReader.Broadcast(
                            station -> file.getFileName().toString().replace(".wav", ""),
                            new Playlist(
                                List.of(),
                                List.of(Recording.of(file, start)),
                                List.of(),
                                null,
                                Duration.ZERO),
                            PlaybackSettings.DEFAULT,
                            STRICT))
                .toList(),
            Tools.FFMPEG)
        .candidates();
  }
}
