package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.DetectionRows;
import io.spotwatch.app.cli.support.LibraryOption;
import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.app.cli.support.Progress;
import io.spotwatch.app.cli.support.RecordingOptions;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.SheetOptions;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.scan.Scan;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.monitor.MonitorSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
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

  @Option(
      names = "--loudness",
      paramLabel = "ebu-r128|atsc-a85",
      description = "Measures each airing's loudness, and holds it to this standard.")
  private @Nullable LoudnessStandard loudness;

  @Mixin private SheetOptions sheetOptions;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (threads < 1 || threads > 1024) {
      throw new InputException("--threads is " + threads + ", but must be from 1 to 1024");
    }
    Logging.showOnly(Level.WARN);
    Scan.Request request =
        new Scan.Request(
            recordings.recordings(),
            templates,
            LibraryOption.CACHE,
            sheetOptions.conventions(),
            profile,
            spotter,
            threads,
            dataDir,
            loudness);
    try (Scan scan = new Scan(request, Terminal::complain, Clock.SYSTEM);
        DetectionRows rows = new DetectionRows(format);
        Progress unused = new Progress("Scanning", scan::totalBytes, scan::bytesRead)) {
      return switch (scan.run(rows::print)) {
        case WHOLE -> ExitStatus.DONE;
        case FILES_LEFT_OUT -> ExitStatus.BAD_INPUT;
        case FAILED -> ExitStatus.FAILED;
      };
    }
  }
}
