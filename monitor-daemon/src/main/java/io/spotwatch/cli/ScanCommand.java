package io.spotwatch.cli;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.audio.AudioFile;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.cli.support.DetectionRows;
import io.spotwatch.cli.support.LibraryOption;
import io.spotwatch.cli.support.Logging;
import io.spotwatch.cli.support.Progress;
import io.spotwatch.cli.support.RecordingScanner;
import io.spotwatch.cli.support.RowFormat;
import io.spotwatch.cli.support.SheetOptions;
import io.spotwatch.cli.support.Terminal;
import io.spotwatch.concurrent.Supervisor;
import io.spotwatch.daemon.Monitoring;
import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.Detection;
import io.spotwatch.evidence.EvidenceSettings;
import io.spotwatch.io.Folders;
import io.spotwatch.io.InputException;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.match.Matcher;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.source.FileSettings;
import io.spotwatch.store.EventSink;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.store.Store;
import io.spotwatch.store.TemplatePeriod;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Dates;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "scan",
    header = "Finds ads in recordings, at full speed.",
    description =
        "Runs the daemon's pipeline over audio or video files. A file's channel is its name less its extension.",
    footer = {"", "Example:", "  spotwatch scan --templates ads monday.mp3"},
    sortOptions = false)
final class ScanCommand implements Callable<Integer> {
  @Option(
      names = "--templates",
      paramLabel = "DIR",
      required = true,
      description = "The folder of ads.")
  private Path templates;

  @Parameters(paramLabel = "FILE", arity = "1..*", description = "The recordings.")
  private List<Path> files;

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
      names = "--start",
      paramLabel = "TIME",
      description = "When the recordings began, like 2026-01-05T06:00:00Z.")
  private Dates.@Nullable Stamp start;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Also stores the detections and their evidence here. Needs --start.")
  private @Nullable Path dataDir;

  @Option(
      names = "--channel",
      paramLabel = "ID",
      description = "The channel of a single recording.")
  private @Nullable String channel;

  @Mixin private SheetOptions sheetOptions;

  private final Ffmpeg ffmpeg = new Ffmpeg(null);
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Clock clock = Clock.SYSTEM;
  private final StorageAlarm alarm = new StorageAlarm(meters, clock);
  private final Queue<Detection> found = new ConcurrentLinkedQueue<>();

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkOptions();
    Logging.showOnly(Level.WARN);
    MatcherSettings matcher =
        spotter == null ? MatcherSettings.DEFAULT : MatcherSettings.DEFAULT.withSpotter(spotter);
    LiveLibrary library =
        new LiveLibrary(LibraryOption.folder(templates, matcher, sheetOptions.conventions()))
            .load();
    LibraryOption.requireTemplates(library.get(), templates);
    RecordingScanner scanner;
    try (Store store = dataDir == null ? null : Store.open(dataDir, Set.of(), alarm, clock)) {
      scanner = scan(library, store);
    }
    List<String> order = files.stream().map(this::channelOf).toList();
    DetectionRows.print(
        found.stream()
            .sorted(
                Comparator.<Detection>comparingInt(detection -> order.indexOf(detection.channel()))
                    .thenComparing(
                        detection -> Objects.requireNonNull(detection.startOffsetSeconds()))
                    .thenComparing(Detection::id))
            .toList(),
        format);
    scanner.unreadable().forEach(Terminal::complain);
    scanner.failures().forEach(Terminal::complain);
    if (!scanner.failures().isEmpty()) {
      return Main.FAILED;
    }
    return scanner.unreadable().isEmpty() ? Main.DONE : Main.BAD_INPUT;
  }

  private void checkOptions() {
    if (threads < 1 || threads > 1024) {
      throw new InputException("--threads is " + threads + ", but must be from 1 to 1024");
    }
    if (dataDir != null && start == null) {
      throw new InputException("--data needs --start, the time at which the recording began");
    }
    if (files.size() > 1
        && (channel != null
            || (dataDir != null
                && files.stream().map(Folders::stem).distinct().count() < files.size()))) {
      throw new InputException(
          "several recordings cannot be the same channel at the same time; scan them one by one, each with its own --start");
    }
  }

  private RecordingScanner scan(LiveLibrary library, @Nullable Store store)
      throws InterruptedException {
    Instant startTime = start == null ? null : start.start(sheetOptions.conventions().zone());
    EventSink sink = store == null ? (detection, clip) -> found.add(detection) : listing(store);
    try (Supervisor supervisor = new Supervisor(clock, meters)) {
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
              new DetectionWriter(sink, alarm, meters, clock),
              supervisor,
              meters,
              clock);
      RecordingScanner scanner = new RecordingScanner(monitoring, supervisor, ffmpeg, clock);
      try (Progress unused =
          new Progress(
              "Scanning",
              () ->
                  files.stream().mapToDouble(file -> AudioFile.estimateSeconds(file, ffmpeg)).sum(),
              monitoring.monitor()::matchedSeconds)) {
        scanner.scan(
            files.stream()
                .map(
                    file ->
                        new RecordingScanner.Recording(
                            channelOf(file), new FileSettings(file, startTime, 0)))
                .toList(),
            profile,
            threads);
      }
      return scanner;
    }
  }

  /**
   * Stores detections and coverage, and lists the detections even if the store knew them already.
   */
  private EventSink listing(Store store) {
    return new EventSink() {
      @Override
      public boolean detection(Detection detection, @Nullable Path clip) throws IOException {
        boolean isNew = store.detection(detection, clip);
        found.add(detection);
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

  private String channelOf(Path file) {
    return channel == null ? Folders.stem(file) : channel;
  }
}
