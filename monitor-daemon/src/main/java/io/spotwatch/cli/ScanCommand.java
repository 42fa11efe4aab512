package io.spotwatch.cli;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.audio.AudioFile;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.cli.support.DetectionRows;
import io.spotwatch.cli.support.LibraryOption;
import io.spotwatch.cli.support.Logging;
import io.spotwatch.cli.support.Progress;
import io.spotwatch.cli.support.RowFormat;
import io.spotwatch.cli.support.SheetOptions;
import io.spotwatch.cli.support.Terminal;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.daemon.Wiring;
import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.Detection;
import io.spotwatch.event.EventSink;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.evidence.EvidenceSettings;
import io.spotwatch.io.Folders;
import io.spotwatch.io.InputException;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.FileSettings;
import io.spotwatch.source.FileSource;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.store.Store;
import io.spotwatch.time.Dates;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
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
  private final Queue<Detection> found = new ConcurrentLinkedQueue<>();

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkOptions();
    Logging.showOnly(Level.WARN);
    MatcherSettings matcher =
        spotter == null ? MatcherSettings.DEFAULT : MatcherSettings.DEFAULT.withSpotter(spotter);
    LiveLibrary library =
        new LiveLibrary(LibraryOption.folder(templates, matcher, sheetOptions.conventions()));
    LibraryOption.requireTemplates(library.get(), templates);
    List<String> problems;
    try (Store store = dataDir == null ? null : Store.open(dataDir, Set.of())) {
      problems = scan(library, store);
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
    problems.forEach(Terminal::complain);
    return problems.isEmpty() ? Main.DONE : Main.BAD_INPUT;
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

  /** Returns what was wrong with the recordings that could not be read. */
  private List<String> scan(LiveLibrary library, @Nullable Store store)
      throws IOException, InterruptedException {
    MonitorSettings settings =
        new MonitorSettings(
            threads, MonitorSettings.DEFAULT.buffer(), MonitorSettings.DEFAULT.silenceAfter());
    StorageAlarm alarm = new StorageAlarm(meters);
    Monitor monitor =
        store == null
            ? new Monitor(
                settings, library, (detection, clip) -> found.add(detection), null, alarm, meters)
            : Wiring.storingMonitor(
                settings,
                library,
                store,
                listing(store),
                new ClipEncoder(EvidenceSettings.DEFAULT, ffmpeg, store.folder().spool()),
                alarm,
                meters);
    Instant startTime = start == null ? null : start.start(sheetOptions.conventions().zone());
    List<String> problems = new CopyOnWriteArrayList<>();
    ExecutorService readers =
        Executors.newFixedThreadPool(threads, task -> Threads.daemon("ingest", task));
    try (Progress unused =
        new Progress(
            "Scanning",
            () -> files.stream().mapToDouble(file -> AudioFile.estimateSeconds(file, ffmpeg)).sum(),
            monitor::matchedSeconds)) {
      List<Callable<Boolean>> readings =
          files.stream()
              .<Callable<Boolean>>map(
                  file -> () -> read(new FileSettings(file, startTime, 0), monitor, problems))
              .toList();
      for (Future<Boolean> reading : readers.invokeAll(readings)) {
        reading.get();
      }
      if (!monitor.drain(() -> alarm.storeFault().isPresent())) {
        throw new IOException(
            dataDir
                + ": the detections could not be stored: "
                + alarm.storeFault().orElse("it failed for a moment"));
      }
      return problems;
    } catch (ExecutionException bug) {
      throw new IllegalStateException(bug);
    } finally {
      readers.shutdownNow();
      monitor.stop();
    }
  }

  private boolean read(FileSettings recording, Monitor monitor, List<String> problems)
      throws InterruptedException {
    AudioInput port = monitor.add(channelOf(recording.path()), profile);
    try {
      new FileSource(recording, ffmpeg, port).run();
      return true;
    } catch (InputException unreadable) {
      return problems.add(String.valueOf(unreadable.getMessage()));
    } finally {
      port.release();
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
    };
  }

  private String channelOf(Path file) {
    return channel == null ? Folders.stem(file) : channel;
  }
}
