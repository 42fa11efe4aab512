package io.spotwatch.app.scan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.daemon.Monitoring;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.logger.SearchPlan;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.match.Flight;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.KnownChannels;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.monitor.inspect.Inspector;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds ads in recordings with the daemon's pipeline, at full speed. */
public final class Scan implements AutoCloseable {
  /**
   * A logger's files are searched in stretches of this length, so that one station uses all cores.
   */
  private static final Duration JOB_LENGTH = Duration.ofHours(12);

  /**
   * What to search, for what, and how.
   *
   * @param spotter null for the usual one
   * @param dataDir null to store nothing
   */
  public record Request(
      Recordings recordings,
      Path templates,
      Path cache,
      Conventions conventions,
      Profile profile,
      @Nullable SpotterKind spotter,
      int threads,
      @Nullable Path dataDir,
      @Nullable LoudnessStandard loudness) {}

  /** How it ended. */
  public enum Outcome {
    WHOLE,
    /** Some files could not be read or dated; the others were searched. */
    FILES_LEFT_OUT,
    FAILED
  }

  private final Ffmpeg ffmpeg = new Ffmpeg(null);
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Request request;
  private final Recordings recordings;
  private final Consumer<String> warnings;
  private final Clock clock;
  private final StorageAlarm alarm;
  private final LiveLibrary library;
  private final @Nullable Store store;
  private final List<RecordingScanner.Job> jobs;
  private final boolean hasLeftOutFiles;
  private volatile @Nullable RecordingScanner running;

  /**
   * Finds the files, loads the ads, and works out what is still to be searched.
   *
   * @param warnings may be called from any thread
   * @throws InputException if the request cannot be met
   */
  public Scan(Request request, Consumer<String> warnings, Clock clock)
      throws IOException, InterruptedException {
    this.request = request;
    this.warnings = warnings;
    this.clock = clock;
    recordings = request.recordings;
    alarm = new StorageAlarm(meters, clock);
    Path dataDir = request.dataDir;
    recordings.check(dataDir != null);
    Recordings.Found found =
        recordings.find(
            request.conventions,
            Stream.concat(Stream.of(request.templates), Stream.ofNullable(dataDir)).toList(),
            dataDir != null,
            ffmpeg,
            clock);
    library = load(request, found.broadcasts(), ffmpeg);
    found.warnings().forEach(warnings);
    found.problems().forEach(warnings);
    hasLeftOutFiles = !found.problems().isEmpty();
    store = dataDir == null ? null : Store.open(StoreSettings.in(dataDir), Set.of(), alarm, clock);
    try {
      jobs = jobsFor(found.broadcasts(), library.get());
    } catch (IOException | RuntimeException refused) {
      close();
      throw refused;
    }
  }

  public double totalBytes() {
    return jobs.stream().mapToDouble(job -> job.playlist().bytes()).sum();
  }

  /** Any thread may ask. */
  public double bytesRead() {
    return Optional.ofNullable(running).map(RecordingScanner::bytesRead).orElse(0.0);
  }

  /** Call it once. */
  public Outcome run(ScanListing.Results results) throws IOException, InterruptedException {
    RecordingScanner scanner;
    ScanNotes notes;
    MonitorSettings usual = MonitorSettings.DEFAULT;
    try (ScanListing listing = new ScanListing(jobs, recordings.isLogger(), results);
        TemporaryFolder scratch = new TemporaryFolder();
        Supervisor supervisor = new Supervisor(clock, meters)) {
      EvidenceSettings usualEvidence = EvidenceSettings.DEFAULT;
      Inspector inspector =
          store == null
              ? Inspector.withoutEvidence(library, ffmpeg, request.cache, scratch.path())
              : new Inspector(usualEvidence, library, ffmpeg, request.cache, store.folder());
      Monitoring monitoring =
          new Monitoring(
              new MonitorSettings(request.threads, usual.buffer(), usual.silenceAfter()),
              library,
              Matcher::new,
              store == null ? null : Monitoring.Clips.in(store.folder(), usualEvidence, ffmpeg),
              inspector,
              new DetectionWriter(sink(listing, store), alarm, meters, clock),
              supervisor,
              meters,
              clock);
      scanner = new RecordingScanner(monitoring, supervisor, ffmpeg, clock);
      running = scanner;
      notes =
          new ScanNotes(
              store == null ? null : store.searchedFiles(),
              () -> !scanner.failures().isEmpty(),
              warnings);
      scanner.scan(
          jobs,
          job -> notes.listenerFor(job, store == null ? "" : digest(library.get(), job.settings())),
          listing::completed,
          id -> monitoring.monitor().add(id, request.profile, request.loudness),
          request.threads);
    }
    scanner.failures().forEach(warnings);
    if (!scanner.failures().isEmpty()) {
      return Outcome.FAILED;
    }
    return hasLeftOutFiles || notes.hasUnreadable() ? Outcome.FILES_LEFT_OUT : Outcome.WHOLE;
  }

  @Override
  public void close() {
    Optional.ofNullable(store).ifPresent(Store::close);
  }

  private static LiveLibrary load(
      Request request, List<Recordings.Broadcast> broadcasts, Ffmpeg ffmpeg) {
    MatcherSettings matcher =
        request.spotter == null
            ? MatcherSettings.DEFAULT
            : MatcherSettings.DEFAULT.withSpotter(request.spotter);
    Set<String> channels =
        broadcasts.stream().map(Recordings.Broadcast::channel).collect(Collectors.toSet());
    LiveLibrary library =
        new LiveLibrary(
                new TemplateFolder(
                        request.templates,
                        matcher,
                        request.conventions,
                        new Fingerprinter(ffmpeg, request.cache))
                    .forChannels(new KnownChannels(channels, Map.of(), false)))
            .load();
    library.get().requireTemplates(request.templates);
    if (broadcasts.stream().anyMatch(broadcast -> broadcast.files().get(0).start() != null)
        && library.get().entries().stream().anyMatch(ad -> ad.template().flight().lacksZone())) {
      throw new InputException(
          request.templates
              + ": its ads have dates, and no time zone is stated for them; add --zone");
    }
    return library;
  }

  private List<RecordingScanner.Job> jobsFor(List<Recordings.Broadcast> broadcasts, Library library)
      throws IOException {
    List<RecordingScanner.Job> jobs = new ArrayList<>();
    long searchedBefore = 0;
    for (Recordings.Broadcast broadcast : broadcasts) {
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
        Messages.abridged(plan.replacements()).forEach(warnings);
        searchedBefore += broadcast.files().stream().filter(plan::isSearched).count();
        playlists = plan.playlists(file -> true, JOB_LENGTH);
      }
      playlists.forEach(
          list ->
              jobs.add(
                  new RecordingScanner.Job(
                      broadcast.channel(),
                      list,
                      settings,
                      recordings.channel() != null || broadcasts.size() > 1)));
    }
    if (searchedBefore > 0) {
      warnings.accept(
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
            request.profile,
            request.spotter,
            track.program(),
            track.language(),
            track.number(),
            settings.input() == null,
            settings.file().raw());
    return Digests.of(
        (options
                + Objects.toString(request.loudness, "")
                + ads.sorted().collect(Collectors.joining()))
            .getBytes(UTF_8));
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
        while (store.settleSomeAgain()) {
          // No worker is there to carry on in the background.
        }
      }
    };
  }
}
