package io.spotwatch.ingest.logger;

import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.file.Recording;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Lists one station's finished files in a logger's folder. */
public final class FolderListing {

  /**
   * What a folder holds.
   *
   * @param finished in order of time
   * @param isBeingWritten whether there is also a file that is still growing
   * @param problems the files that cannot be searched
   */
  public record Contents(
      List<Recording> finished,
      boolean isBeingWritten,
      List<String> problems,
      List<String> warnings) {}

  private final String channel;
  private final Path folder;
  private final LoggerNames names;
  private final GrowthWatch growth;

  public FolderListing(String channel, FolderSettings settings, Ffmpeg ffmpeg, Clock clock) {
    this.channel = channel;
    folder = settings.path();
    FileOptions options = new FileOptions(settings.track(), null);
    names =
        new LoggerNames(
            settings.naming(),
            LoggerNames.Remedies.KEYS,
            file -> file.length(options, ffmpeg),
            clock.now());
    growth = new GrowthWatch(clock);
  }

  public Contents list() throws IOException {
    List<String> problems = new ArrayList<>();
    List<FoundFile> files = FoundFile.in(folder, problems, new ArrayList<>());
    LoggerNames.Sorted sorted = names.sort(files);
    problems.addAll(sorted.problems());
    List<Recording> own = ofThisStation(sorted);
    Set<Path> ownPaths = own.stream().map(Recording::path).collect(Collectors.toSet());
    Set<Path> unfinished =
        growth.unfinished(
            files.stream().filter(file -> ownPaths.contains(file.path())).toList(),
            own.isEmpty() ? null : own.get(own.size() - 1).path());
    Set<String> amiss = new LinkedHashSet<>(sorted.warnings());
    List<String> others =
        sorted.stations().entrySet().stream()
            .filter(station -> !ownPaths.contains(station.getValue().get(0).path()))
            .map(Map.Entry::getKey)
            .toList();
    if (!others.isEmpty()) {
      amiss.add(
          folder
              + ": the files of "
              + String.join(", ", others)
              + " are taken for other stations', and are not searched for this channel");
    }
    amiss.removeIf(text -> unfinished.stream().anyMatch(path -> text.startsWith(path + ":")));
    return new Contents(
        own.stream().filter(file -> !unfinished.contains(file.path())).toList(),
        !unfinished.isEmpty(),
        problems,
        List.copyOf(amiss));
  }

  /**
   * Names may differ by the programme's title. Only files of the same time are of other stations.
   */
  private List<Recording> ofThisStation(LoggerNames.Sorted sorted) throws IOException {
    for (Map.Entry<String, List<Recording>> station : sorted.stations().entrySet()) {
      if (station.getKey().equalsIgnoreCase(channel)) {
        return station.getValue();
      }
    }
    if (sorted.hasSimultaneousStations()) {
      throw new IOException(
          "it holds the files of several stations ("
              + String.join(", ", sorted.stations().keySet())
              + "); give the channel one of these ids, or a namePattern that fits only its own");
    }
    return sorted.together();
  }
}
