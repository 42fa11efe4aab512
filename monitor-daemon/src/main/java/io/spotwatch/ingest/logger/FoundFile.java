package io.spotwatch.ingest.logger;

import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.decode.SavedPlaylist;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.Folders;
import io.spotwatch.match.library.MediaFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A file as it was when its folder was listed. */
public record FoundFile(Path path, long bytes, Instant modified) {
  /** What is kept beside recordings, and need not be mentioned. */
  private static final Set<String> SIDECARS =
      Set.of(
          "txt log xml json csv cue md5 sha256 m3u m3u8 pls nfo ini db jpg jpeg png pdf html pk pkf sfk srt"
              .split(" "));

  public static FoundFile at(Path path) {
    File file = path.toFile();
    return new FoundFile(path, file.length(), Instant.ofEpochMilli(file.lastModified()));
  }

  /** As far as its start suggests it; zero if it does not. */
  public Duration length(FileOptions options, Ffmpeg ffmpeg) {
    return Duration.ofMillis(Math.round(1000 * AudioFile.estimateSeconds(path, options, ffmpeg)));
  }

  /**
   * The recordings in a folder and all below it, in order of path.
   *
   * @param problems takes the folders that could not be read
   * @param others takes the files that are no finished recordings, nor anything usual beside them
   */
  public static List<FoundFile> in(Path folder, List<String> problems, List<Path> others)
      throws IOException {
    List<FoundFile> found = new ArrayList<>();
    MediaFiles.list(folder, problems)
        .forEach(
            (path, stamp) -> {
              if (SIDECARS.contains(Folders.extension(path))) {
                return;
              }
              if (!MediaFiles.hasUnfinishedName(path)
                  && (AudioFile.hasRawName(path) || MediaFiles.isMedia(path))) {
                found.add(new FoundFile(path, stamp.bytes(), stamp.modified().toInstant()));
              } else {
                others.add(path);
              }
            });
    return found;
  }

  /** Like {@link #in}, but a saved playlist is one recording, in place of all that it names. */
  public static List<FoundFile> withPlaylistsIn(
      Path folder, List<String> problems, List<Path> others) throws IOException {
    List<FoundFile> found = new ArrayList<>(in(folder, problems, others));
    Set<Path> named = new HashSet<>();
    for (Path file : MediaFiles.list(folder, new ArrayList<>()).keySet()) {
      Set<Path> parts =
          Folders.extension(file).startsWith("m3u") ? SavedPlaylist.filesNamedBy(file) : Set.of();
      if (!parts.isEmpty()) {
        named.addAll(parts);
        found.add(at(file));
      }
    }
    others.removeIf(file -> named.contains(file.toAbsolutePath().normalize()));
    return found.stream()
        .filter(file -> !named.contains(file.path.toAbsolutePath().normalize()))
        .sorted(Comparator.comparing(FoundFile::path))
        .toList();
  }
}
