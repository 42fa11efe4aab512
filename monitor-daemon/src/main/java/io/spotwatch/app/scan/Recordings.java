package io.spotwatch.app.scan;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.decode.SavedPlaylist;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.ingest.logger.FoundFile;
import io.spotwatch.ingest.logger.LoggerNames;
import io.spotwatch.ingest.logger.NamePattern;
import io.spotwatch.ingest.logger.Naming;
import io.spotwatch.ingest.logger.OpenFiles;
import io.spotwatch.match.library.MediaFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The recordings that a command is given, and how they are to be read.
 *
 * @param start when they all began
 * @param isLogger whether their names give their starts and channels
 * @param raw the format of those that have no header
 */
public record Recordings(
    List<Path> paths,
    Dates.@Nullable Stamp start,
    @Nullable String channel,
    boolean isLogger,
    @Nullable NamePattern namePattern,
    TrackChoice track,
    boolean splitChannels,
    @Nullable PcmFormat raw) {
  /** How long a file that was just written is watched for growth. */
  private static final Duration GROWTH_WATCH = Duration.ofMillis(1200);

  private static final Duration RECENT = Duration.ofMinutes(10);

  /** One channel's files, in order. */
  public record Broadcast(String channel, List<Recording> files) {}

  /** What was found, what could not be taken, and what else a person should know. */
  public record Found(List<Broadcast> broadcasts, List<String> problems, List<String> warnings) {}

  /**
   * Refuses options that contradict each other. {@code needsTime} if the results are to be stored.
   */
  public void check(boolean needsTime) {
    if (paths.isEmpty()) {
      throw new InputException("name the recordings, a folder of them, or - for standard input");
    }
    if (track.isOfEveryProgram()
        && (splitChannels || raw != null || track.language() != null || track.number() != null)) {
      throw new InputException(
          "--program all takes the main sound of each programme; for another, give --program its number");
    }
    if (isLogger && start != null) {
      throw new InputException("--logger takes each start from the file's name; leave out --start");
    }
    if (isLogger && paths.contains(AudioFile.STANDARD_INPUT)) {
      throw new InputException("standard input has no name for --logger to read; use --start");
    }
    if (!isLogger && namePattern != null) {
      throw new InputException("--name-pattern describes a logger's files; add --logger");
    }
    if (needsTime && !isLogger && start == null) {
      throw new InputException(
          "--data needs --start, the time at which the recording began, or --logger");
    }
    if (Collections.frequency(paths, AudioFile.STANDARD_INPUT) > 1) {
      throw new InputException("standard input can be read only once; give - once");
    }
  }

  /** How a broadcast is to be played. */
  public PlaybackSettings playback(Broadcast broadcast) {
    Path first = broadcast.files.get(0).path();
    // A folder may hold files with headers beside the raw ones.
    boolean hasHeader = MediaFiles.hasMediaName(first) && !Folders.extension(first).equals("wav");
    return new PlaybackSettings(
        new FileOptions(track, hasHeader ? null : raw),
        splitChannels ? null : InputSelector.MIX,
        0,
        isLogger ? "logger " + broadcast.channel : null);
  }

  /** Finds the files, passing over those under the {@code excluded} folders. */
  public Found find(
      Conventions conventions, List<Path> excluded, boolean isStored, Ffmpeg ffmpeg, Clock clock)
      throws InterruptedException {
    Found found = new Found(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    List<Map.Entry<String, FoundFile>> files = new ArrayList<>();
    paths.forEach(path -> files.addAll(expand(path, excluded, found)));
    FileOptions options = new FileOptions(track, raw);
    LoggerNames names =
        new LoggerNames(
            new Naming(namePattern, conventions.zone(), conventions.dateOrder()),
            LoggerNames.Remedies.OPTIONS,
            file -> file.length(options, ffmpeg),
            clock.now());
    if (isLogger) {
      addStations(
          names.sort(
              finished(files.stream().map(Map.Entry::getValue).distinct().toList(), found, clock)),
          found);
      return found;
    }
    if (files.size() > 1
        && (channel != null
            || (isStored
                && files.stream().map(Map.Entry::getKey).distinct().count() < files.size()))) {
      throw new InputException(
          "several recordings cannot be the same channel at the same time; scan them one by one, each with its own --start, or use --logger");
    }
    if (names.nameSeveralTimes(files.stream().map(file -> file.getValue().path()).toList())) {
      if (start != null) {
        throw new InputException(
            "--start would give one time to files whose names give several; use --logger, or scan them one by one");
      }
      found.warnings.add(
          "each file is searched alone, so an ad that runs from one into the next is cut; if they are a logger's, add --logger");
    }
    Instant began = start == null ? null : moment(start, conventions.zone());
    files.forEach(
        file ->
            found.broadcasts.add(
                new Broadcast(
                    Objects.requireNonNullElse(channel, file.getKey()),
                    List.of(recordingOf(file.getValue().path(), began, track)))));
    return found;
  }

  private static Instant moment(Dates.Stamp start, @Nullable ZoneId zone) {
    if (start.offset() != null) {
      return start.start(start.offset());
    }
    if (zone == null) {
      throw new InputException(
          "--start is a local time, and no zone is stated; add --zone, or end it with Z or an offset like +01:00");
    }
    if (!start.isOneMoment(zone)) {
      throw new InputException(
          "--start: the clocks in "
              + zone
              + " skipped or repeated that time; add its offset, like +01:00");
    }
    return start.start(zone);
  }

  /** A saved playlist may say when it began. */
  private static Recording recordingOf(Path file, @Nullable Instant began, TrackChoice track) {
    return Recording.of(
        file, began == null ? SavedPlaylist.startOf(file, track).orElse(null) : began);
  }

  /** The files that a path stands for, each with the channel that it is by default. */
  private List<Map.Entry<String, FoundFile>> expand(Path path, List<Path> excluded, Found found) {
    if (path.equals(AudioFile.STANDARD_INPUT) || !Files.isDirectory(path)) {
      return List.of(
          Map.entry(
              path.equals(AudioFile.STANDARD_INPUT) ? "stdin" : Folders.stem(path),
              FoundFile.at(path)));
    }
    Predicate<Path> isExcluded =
        file ->
            excluded.stream().anyMatch(folder -> isUnder(file, folder) && !isUnder(path, folder));
    try {
      List<Path> others = new ArrayList<>();
      List<FoundFile> files =
          (isLogger
                  ? FoundFile.in(path, found.problems, others)
                  : FoundFile.withPlaylistsIn(path, found.problems, others))
              .stream().filter(file -> !isExcluded.test(file.path())).toList();
      found.warnings.addAll(
          Messages.abridged(
              others.stream()
                  .filter(isExcluded.negate())
                  .map(
                      other ->
                          other
                              + ": it does not look like a finished recording, and was not searched; name it to have it tried")
                  .toList()));
      if (files.isEmpty()) {
        found.problems.add(path + ": there are no recordings in this folder; check the path");
      }
      return files.stream()
          .map(
              file ->
                  Map.entry(
                      "" + path.relativize(file.path()).resolveSibling(Folders.stem(file.path())),
                      file))
          .toList();
    } catch (IOException failure) {
      found.problems.add(path + ": " + InputException.explain(failure));
      return List.of();
    }
  }

  private static boolean isUnder(Path file, Path folder) {
    return file.toAbsolutePath().normalize().startsWith(folder.toAbsolutePath().normalize());
  }

  /** Leaves out the files that are open for writing, or that grow while they are watched. */
  private static List<FoundFile> finished(List<FoundFile> files, Found found, Clock clock)
      throws InterruptedException {
    List<FoundFile> recent =
        files.stream().filter(file -> file.modified().isAfter(clock.now().minus(RECENT))).toList();
    Set<Path> growing = OpenFiles.beingWritten(recent.stream().map(FoundFile::path).toList());
    if (recent.stream().anyMatch(file -> !growing.contains(file.path()))) {
      clock.sleep(GROWTH_WATCH);
    }
    recent.stream()
        .filter(file -> FoundFile.at(file.path()).bytes() != file.bytes())
        .forEach(file -> growing.add(file.path()));
    growing.stream()
        .sorted()
        .forEach(
            file ->
                found.warnings.add(
                    file + ": it is still being written, and is left for the next scan"));
    return files.stream().filter(file -> !growing.contains(file.path())).toList();
  }

  private void addStations(LoggerNames.Sorted sorted, Found found) {
    found.problems.addAll(Messages.abridged(sorted.problems()));
    found.warnings.addAll(sorted.warnings());
    if (channel == null) {
      sorted
          .stations()
          .forEach((station, files) -> found.broadcasts.add(new Broadcast(station, files)));
    } else if (sorted.hasSimultaneousStations()) {
      throw new InputException(
          "--channel makes all the files one station's, but they are of "
              + String.join(", ", sorted.stations().keySet())
              + "; name only one station's files");
    } else if (!sorted.stations().isEmpty()) {
      found.broadcasts.add(new Broadcast(channel, sorted.together()));
    }
  }
}
