package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.ArchiveOption;
import io.spotwatch.app.cli.support.DetectionRows;
import io.spotwatch.app.cli.support.Progress;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.ClipSearch;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Dates;
import io.spotwatch.match.library.Master;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "search",
    header = "Finds where a clip occurs, in recordings or in the archive.",
    description =
        "Looks for the whole clip at its own speed. To find parts of it, or airings that were sped up, use `scan`.",
    footer = {
      "",
      "Examples:",
      "  spotwatch search jingle.wav monday.mp3",
      "  spotwatch search jingle.wav --data data --from 2026-01-05"
    },
    sortOptions = false)
final class SearchCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "CLIP",
      description = "The audio to look for, from 0.8 s to 15 min.")
  private Path clip;

  @Parameters(index = "1..*", paramLabel = "FILE", description = "The recordings.")
  private List<Path> files = List.of();

  @Mixin private ArchiveOption archived;

  @Option(names = "--channel", paramLabel = "ID", description = "Only this channel of the archive.")
  private @Nullable String channel;

  @Option(
      names = "--from",
      paramLabel = "T",
      description = "Only the archive from this day or time on.")
  private Dates.@Nullable Stamp from;

  @Option(
      names = "--to",
      paramLabel = "T",
      description = "Only the archive up to this day or time.")
  private Dates.@Nullable Stamp to;

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The time zone of --from and --to. Default: UTC.")
  private ZoneId zone = ZoneId.of("UTC");

  @Option(names = "--format", paramLabel = "table|jsonl|csv", description = "Default: table.")
  private RowFormat format = RowFormat.TABLE;

  private final Ffmpeg ffmpeg = new Ffmpeg(null);
  private final List<String> problems = new CopyOnWriteArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (files.isEmpty() == !archived.isGiven()) {
      throw new InputException(
          "name either the recordings to search, or an archive with --data DIR");
    }
    ClipSearch search = new ClipSearch(Folders.stem(clip), Master.read(clip, ffmpeg).samples());
    if (!search.isDistinctive()) {
      throw Master.tooPlain(clip);
    }
    List<Detection> found =
        !archived.isGiven()
            ? inFiles(search)
            : inArchive(
                search,
                archived
                    .open(ffmpeg)
                    .reportingDamageTo(damage -> problems.add(damage.asUnsearched())));
    try (DetectionRows rows = new DetectionRows(format)) {
      rows.print(found);
    }
    problems.forEach(Terminal::complain);
    return problems.isEmpty() ? ExitStatus.DONE : ExitStatus.BAD_INPUT;
  }

  private List<Detection> inFiles(ClipSearch search) {
    DoubleAdder done = new DoubleAdder();
    try (Progress unused =
        new Progress(
            "Searching",
            () ->
                files.stream()
                    .mapToDouble(
                        file -> AudioFile.estimateSeconds(file, FileOptions.DEFAULT, ffmpeg))
                    .sum(),
            done::sum)) {
      return files.parallelStream()
          .flatMap(
              file -> {
                try {
                  return search.inFile(file, ffmpeg, done::add, Terminal::complain).stream();
                } catch (InputException unreadable) {
                  problems.add(String.valueOf(unreadable.getMessage()));
                  return Stream.empty();
                }
              })
          .toList();
    }
  }

  private List<Detection> inArchive(ClipSearch search, Archive archive) throws IOException {
    List<String> channels = archive.channels();
    if (channels.isEmpty()) {
      throw new InputException(
          archived
              + ": there is no archive here; add an archive section to the daemon's configuration");
    }
    if (channel != null && !channels.contains(channel)) {
      throw new InputException(
          "the archive has no channel \"" + channel + "\"; it has " + String.join(", ", channels));
    }
    return (channel == null ? channels : List.of(channel))
        .parallelStream()
            .flatMap(
                id ->
                    search
                        .inArchive(
                            archive,
                            id,
                            from == null ? null : from.start(zone),
                            to == null ? null : to.end(zone))
                        .stream())
            .toList();
  }
}
