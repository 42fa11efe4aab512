package io.spotwatch.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.cli.support.LibraryOption;
import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.app.cli.support.Progress;
import io.spotwatch.app.cli.support.RecordingOptions;
import io.spotwatch.app.cli.support.RecordingScanner;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.ScanListing;
import io.spotwatch.app.cli.support.ScanNotes;
import io.spotwatch.app.cli.support.SheetOptions;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.daemon.Monitoring;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.logger.SearchPlan;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.TemplatePeriod;
import io.spotwatch.match.Flight;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.KnownChannels;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "scan",
    header = "Finds ads in recordings, at full speed.",
    description =
        "Runs the daemon's pipeline over audio or video files. A file's channel is its name less its extension.",
    footer = {
      "",
      "Examples:",
      "  spotwatch scan --templates ads monday.mp3",
      "  spotwatch scan --templates ads --logger --zone America/Chicago --data data /srv/logger"
    },
    sortOptions = false)
final class ScanCommand implements Callable<Integer> {
  /**
   * A logger's files are searched in stretches of this length, so that one station uses all cores.
   */
  private static final Duration JOB_LENGTH = Duration.ofHours(12);

  @Option(
      names = "--templates",
      paramLabel = "DIR",
      required = true,
      description = "The folder of ads.")
  private Path templates;

  @Mixin private RecordingOptions recordings;

  @Option(names = "--format", paramLabel = "table|jsonl|csv", description = "Default: table.")
  private RowFormat format = RowFormat.TABLE;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Recordings matched at once. Default: one for each core.")
  private int threads = MonitorSettings.DEFAULT.workers();

  @Option(
      names = "--profile",
      paramLabel = "line|air",
      description = "air searches harder, for weak and acoustic feeds. Default: line.")
  private Profile profile = Profile.LINE;

  @Option(
      names = "--spotter",
      paramLabel = "NAME",
      description = "One of ${COMPLETION-CANDIDATES}. Default: area.")
  private @Nullable SpotterKind spotter;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "Also stores the detections and their evidence here. Needs --start or --logger.")
  private @Nullable Path dataDir;

  @Mixin private SheetOptions sheetOptions;

  private final Ffmpeg ffmpeg = new Ffmpeg(null);
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Clock clock = Clock.SYSTEM;
  private final StorageAlarm alarm = new StorageAlarm(meters, clock);

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (threads < 1 || threads > 1024) {
      throw new InputException("--threads is " + threads + ", but must be from 1 to 1024");
    }
    recordings.check(dataDir != null);
    Logging.showOnly(Level.WARN);
    RecordingOptions.Found found =
        recordings.find(
            sheetOptions.conventions(),
            Stream.concat(Stream.of(templates), Stream.ofNullable(dataDir)).toList(),
            dataDir != null,
            ffmpeg,
            clock);
    MatcherSettings matcher =
        spotter == null ? MatcherSettings.DEFAULT : MatcherSettings.DEFAULT.withSpotter(spotter);
    Set<String> channels =
        found.broadcasts().stream()
            .map(RecordingOptions.Broadcast::channel)
            .collect(Collectors.toSet());
    LiveLibrary library =
        new LiveLibrary(
                LibraryOption.folder(templates, matcher, sheetOptions.conventions())
                    .forChannels(new KnownChannels(channels, Map.of(), false)))
            .load();
    LibraryOption.requireTemplates(library.get(), templates);
    if (found.broadcasts().stream().anyMatch(broadcast -> broadcast.files().get(0).start() != null)
        && library.get().entries().stream().anyMatch(ad -> ad.template().flight().lacksZone())) {
      throw new InputException(
          templates + ": its ads have dates, and no time zone is stated for them; add --zone");
    }
    found.warnings().forEach(Terminal::complain);
    found.problems().forEach(Terminal::complain);
    try (Store store = dataDir == null ? null : Store.open(dataDir, Set.of(), alarm, clock)) {
      int status = scan(jobsFor(found.broadcasts(), library.get(), store), library, store);
      return status == ExitStatus.DONE && !found.problems().isEmpty()
          ? ExitStatus.BAD_INPUT
          : status;
    }
  }

  private List<RecordingScanner.Job> jobsFor(
      List<RecordingOptions.Broadcast> broadcasts, Library library, @Nullable Store store)
      throws IOException {
    List<RecordingScanner.Job> jobs = new ArrayList<>();
    long searchedBefore = 0;
    for (RecordingOptions.Broadcast broadcast : broadcasts) {
      PlaybackSettings settings = recordings.playback(broadcast);
      List<Playlist> playlists = List.of(Playlist.of(broadcast.files().get(0)));
      if (recordings.isLogger() || store != null) {
        String search = digest(library, settings);
        SearchPlan plan =
            new SearchPlan(
                broadcast.channel(),
                broadcast.files(),
                store == null ? null : store.searchedFiles(),
                earlier -> recordings.isLogger() && earlier.equals(search),
                SearchPlan.reachFor(library));
        if (!plan.redatings().isEmpty()) {
          throw new InputException(
              plan.redatings().get(0)
                  + ", and would count twice. Keep the earlier "
                  + (recordings.isLogger() ? "name, --zone and --name-pattern" : "--start")
                  + ", or scan into a new data folder");
        }
        Messages.abridged(plan.replacements()).forEach(Terminal::complain);
        searchedBefore += broadcast.files().stream().filter(plan::isSearched).count();
        playlists = plan.playlists(file -> true, JOB_LENGTH);
      }
      playlists.forEach(
          list -> jobs.add(new RecordingScanner.Job(broadcast.channel(), list, settings)));
    }
    if (searchedBefore > 0) {
      Terminal.complain(
          "files that were searched for these ads before: "
              + searchedBefore
              + ". `spotwatch report` lists their airings");
    }
    return jobs;
  }

  /** Changes with anything that could change what is found. */
  private String digest(Library library, PlaybackSettings settings) {
    Stream<String> ads =
        library.entries().stream()
            .map(
                entry -> {
                  Flight flight = entry.template().flight();
                  return Arrays.asList(
                          entry.template().id(),
                          entry.contentId(),
                          entry.template().kind(),
                          flight.from(),
                          flight.until(),
                          new TreeSet<>(flight.channels()))
                      .toString();
                });
    TrackChoice track = settings.file().track();
    List<@Nullable Object> options =
        Arrays.asList(
            profile,
            spotter,
            track.program(),
            track.language(),
            track.number(),
            settings.input() == null,
            settings.file().raw());
    return Digests.of((options + ads.sorted().collect(Collectors.joining())).getBytes(UTF_8));
  }

  private int scan(List<RecordingScanner.Job> jobs, LiveLibrary library, @Nullable Store store)
      throws IOException, InterruptedException {
    RecordingScanner scanner;
    ScanNotes notes;
    try (ScanListing listing = new ScanListing(jobs, recordings.isLogger(), format);
        Supervisor supervisor = new Supervisor(clock, meters)) {
      Monitoring monitoring =
          new Monitoring(
              new MonitorSettings(
                  threads,
                  MonitorSettings.DEFAULT.buffer(),
                  MonitorSettings.DEFAULT.silenceAfter()),
              library,
              Matcher::new,
              store == null
                  ? null
                  : Monitoring.Clips.in(store.folder(), EvidenceSettings.DEFAULT, ffmpeg),
              new DetectionWriter(sink(listing, store), alarm, meters, clock),
              supervisor,
              meters,
              clock);
      scanner = new RecordingScanner(monitoring, supervisor, ffmpeg, clock);
      notes =
          new ScanNotes(
              store == null ? null : store.searchedFiles(), () -> !scanner.failures().isEmpty());
      try (Progress unused =
          new Progress(
              "Scanning",
              () -> jobs.stream().mapToDouble(job -> job.playlist().bytes()).sum(),
              scanner::bytesRead)) {
        scanner.scan(
            jobs,
            job ->
                notes.listenerFor(job, store == null ? "" : digest(library.get(), job.settings())),
            listing::completed,
            profile,
            threads);
      }
    }
    scanner.failures().forEach(Terminal::complain);
    if (!scanner.failures().isEmpty()) {
      return ExitStatus.FAILED;
    }
    return notes.hasUnreadable() ? ExitStatus.BAD_INPUT : ExitStatus.DONE;
  }

  /**
   * Stores detections and coverage, and lists the detections even if the store knew them already.
   */
  private static EventSink sink(ScanListing listing, @Nullable Store store) {
    if (store == null) {
      return (detection, clip) -> {
        listing.add(detection);
        return true;
      };
    }
    return new EventSink() {
      @Override
      public boolean detection(Detection detection, @Nullable Path clip) throws IOException {
        boolean isNew = store.detection(detection, clip);
        listing.add(detection);
        return isNew;
      }

      @Override
      public void heard(List<CoverageInterval> times) throws IOException {
        store.heard(times);
      }

      @Override
      public void library(Map<String, TemplatePeriod.Details> templates, Instant loadedAt)
          throws IOException {
        store.library(templates, loadedAt);
      }
    };
  }
}
