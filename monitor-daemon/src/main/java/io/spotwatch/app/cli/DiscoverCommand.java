package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.ArchiveOption;
import io.spotwatch.app.cli.support.CandidateRows;
import io.spotwatch.app.cli.support.LibraryOption;
import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.app.cli.support.Progress;
import io.spotwatch.app.cli.support.RecordingOptions;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.SheetOptions;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.cli.support.WorkFolder;
import io.spotwatch.app.config.Values;
import io.spotwatch.app.scan.RecordingScanner;
import io.spotwatch.app.scan.Recordings;
import io.spotwatch.app.scan.ScanNotes;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.discovery.BatchDiscovery;
import io.spotwatch.archive.discovery.DiscoverySettings;
import io.spotwatch.archive.discovery.RecordingReader;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Template;
import io.spotwatch.match.library.LiveLibrary;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "discover",
    header = "Finds the ads that repeat in recordings or in the archive, with no master.",
    description =
        "Lists each new ad with its airings, the most aired first. It takes recordings as `scan` does.",
    footer = {
      "",
      "Examples:",
      "  spotwatch discover --templates ads --save new-ads monday/",
      "  spotwatch discover --data data --from 2026-01-05"
    },
    sortOptions = false)
final class DiscoverCommand implements Callable<Integer> {
  @Option(
      names = "--templates",
      paramLabel = "DIR",
      description = "The ads that are known, and so left out.")
  private @Nullable Path templates;

  @Option(
      names = "--min-length",
      paramLabel = "LENGTH",
      description = "The shortest ad. Default: 5s.")
  private Duration minLength = DiscoverySettings.DEFAULT.minLength();

  @Option(
      names = "--max-length",
      paramLabel = "LENGTH",
      description = "The longest ad. Default: 120s.")
  private Duration maxLength = DiscoverySettings.DEFAULT.maxLength();

  @Option(
      names = "--min-airings",
      paramLabel = "N",
      description = "How often it must have aired. Default: 2.")
  private int minAirings = DiscoverySettings.DEFAULT.minAirings();

  @Option(names = "--all", description = "Also lists what repeats and is not taken for an ad.")
  private boolean all;

  @Option(
      names = "--save",
      paramLabel = "DIR",
      description = "Writes each ad's best airing here, as ID.wav.")
  private @Nullable Path save;

  @Option(names = "--format", paramLabel = "table|jsonl|csv", description = "Default: table.")
  private RowFormat format = RowFormat.TABLE;

  @Mixin private ArchiveOption archived;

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

  @Mixin private RecordingOptions recordingOptions;
  @Mixin private SheetOptions sheetOptions;

  private final Ffmpeg ffmpeg = new Ffmpeg(null);
  private final ScanNotes notes = new ScanNotes(null, () -> false, Terminal::complain);
  private final Set<String> problems = new LinkedHashSet<>();

  @Override
  public Integer call() throws IOException, InterruptedException {
    DiscoverySettings settings = checkedSettings();
    Logging.showOnly(Level.WARN);
    List<Template> known = knownAds();
    if (save != null) {
      Files.createDirectories(save);
    }
    try (WorkFolder work = new WorkFolder()) {
      BatchDiscovery discovery = new BatchDiscovery(settings, known, work.path());
      BatchDiscovery.Result result = search(discovery, work.path());
      List<Candidate> listed =
          result.candidates().stream().filter(one -> all || one.isSpot()).toList();
      CandidateRows.print(listed, format);
      for (Candidate candidate : listed) {
        if (save != null && candidate.isSpot()) {
          Folders.writeAtomically(
              save.resolve(candidate.id() + ".wav"), Wav.toBytes(discovery.audio(candidate)));
        }
      }
      if (result.unheld() > 0) {
        problems.add(
            "more ads repeat than can be listed, by "
                + result.unheld()
                + "; save these, and search again with them as --templates");
      }
      if (listed.size() < result.candidates().size() && format == RowFormat.TABLE) {
        Terminal.complain(
            "other repeats, which are not taken for ads: "
                + (result.candidates().size() - listed.size())
                + ". --all lists them");
      }
    }
    problems.forEach(Terminal::complain);
    return problems.isEmpty() && !notes.hasUnreadable() ? ExitStatus.DONE : ExitStatus.BAD_INPUT;
  }

  private DiscoverySettings checkedSettings() {
    if (recordingOptions.isGiven() == archived.isGiven()) {
      throw new InputException(
          "name either the recordings to search, with their options, or an archive with --data DIR");
    } else if (!archived.isGiven() && (from != null || to != null)) {
      throw new InputException(
          "--from and --to choose a part of an archive; add --data DIR, or leave them out");
    } else if (minLength.compareTo(Values.duration(DiscoverySettings.SHORTEST)) < 0
        || maxLength.compareTo(Values.duration(DiscoverySettings.LONGEST)) > 0
        || minLength.compareTo(maxLength) > 0) {
      throw new InputException(
          "--min-length and --max-length must lie from "
              + DiscoverySettings.SHORTEST
              + " to "
              + DiscoverySettings.LONGEST
              + ", in that order");
    } else if (minAirings < 2) {
      throw new InputException(
          "--min-airings is " + minAirings + ", but an ad must air twice to be found");
    }
    DiscoverySettings usual = DiscoverySettings.DEFAULT;
    return new DiscoverySettings(
        minLength, maxLength, minAirings, usual.horizon(), usual.every(), usual.maxBytes());
  }

  private List<Template> knownAds() {
    return templates == null
        ? List.of()
        : new LiveLibrary(
                LibraryOption.folder(
                    templates, MatcherSettings.DEFAULT, sheetOptions.conventions()))
            .load()
            .get()
            .catalog()
            .templates();
  }

  private BatchDiscovery.Result search(BatchDiscovery discovery, Path work)
      throws IOException, InterruptedException {
    List<RecordingReader.Broadcast> broadcasts = !archived.isGiven() ? broadcasts(work) : List.of();
    try (Progress unused = new Progress("Searching", () -> 1, discovery::fractionRead)) {
      if (!archived.isGiven()) {
        return discovery.search(broadcasts, ffmpeg);
      }
      ZoneId zone = sheetOptions.conventions().displayZone();
      Archive archive =
          archived.open(ffmpeg).reportingDamageTo(damage -> problems.add(damage.asUnsearched()));
      return discovery.search(
          archive, from == null ? null : from.start(zone), to == null ? null : to.end(zone));
    }
  }

  private List<RecordingReader.Broadcast> broadcasts(Path work)
      throws IOException, InterruptedException {
    Recordings recordings = recordingOptions.recordings();
    recordings.check(false);
    if (recordings.track().isOfEveryProgram()) {
      throw new InputException("discover takes one programme at a time; give --program its number");
    }
    Recordings.Found found =
        recordings.find(
            sheetOptions.conventions(),
            Stream.of(templates, save).filter(Objects::nonNull).toList(),
            false,
            ffmpeg,
            Clock.SYSTEM);
    found.warnings().forEach(Terminal::complain);
    problems.addAll(found.problems());
    List<RecordingReader.Broadcast> broadcasts = new ArrayList<>();
    for (Recordings.Broadcast broadcast : found.broadcasts()) {
      List<Recording> files = new ArrayList<>();
      for (Recording file : broadcast.files()) {
        files.add(replayable(file, work.resolve(broadcasts.size() + "-" + files.size())));
      }
      Playlist playlist = new Playlist(List.of(), files, List.of(), null, Duration.ZERO);
      RecordingScanner.Job job =
          new RecordingScanner.Job(
              broadcast.channel(), playlist, recordings.playback(broadcast), true);
      broadcasts.add(
          new RecordingReader.Broadcast(
              station -> job.channelOf(station, null),
              playlist,
              job.settings(),
              notes.listenerFor(job, "")));
    }
    return broadcasts;
  }

  /** Clips are cut in a second pass, so a pipe is first copied into a folder. */
  private static Recording replayable(Recording file, Path folder) throws IOException {
    boolean isInput = file.path().equals(AudioFile.STANDARD_INPUT);
    if (!isInput && (Files.isRegularFile(file.path()) || !Files.isReadable(file.path()))) {
      return file;
    }
    Path copy =
        Files.createDirectory(folder)
            .resolve(isInput ? "standard input" : "" + file.path().getFileName());
    try (InputStream in = isInput ? System.in : new FileInputStream(file.path().toFile())) {
      Files.copy(in, copy);
    }
    return Recording.of(copy, file.start());
  }
}
