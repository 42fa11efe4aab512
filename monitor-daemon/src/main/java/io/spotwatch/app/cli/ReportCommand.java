package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.OutputOptions;
import io.spotwatch.app.cli.support.ReportOptions;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.StoreReader;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "report",
    header = "Shows what aired.",
    description =
        "The as-run log, with each ad's position in its break, and totals by ad, channel, day and daypart. The formats html and pdf are a proof of play, and zip adds the clips.",
    footer = {
      "",
      "Example:",
      "  spotwatch report --data data --from 2026-01-05 --to 2026-01-11 -o week.xlsx"
    },
    sortOptions = false)
final class ReportCommand implements Callable<Integer> {
  @Option(names = "--from", paramLabel = "T", description = "A broadcast day, or a time.")
  private Dates.@Nullable Stamp from;

  @Option(
      names = "--to",
      paramLabel = "T",
      description = "The last broadcast day, or the time to stop before.")
  private Dates.@Nullable Stamp to;

  @Option(names = "--channel", paramLabel = "ID", description = "Only this channel.")
  private @Nullable String channel;

  @Option(names = "--advertiser", paramLabel = "NAME", description = "Only this advertiser.")
  private @Nullable String advertiser;

  @Option(names = "--template", paramLabel = "ID", description = "Only this ad.")
  private @Nullable String templateId;

  @Option(
      names = "--by",
      paramLabel = "WHAT",
      description =
          "Only the totals by ad, advertiser, channel, day, daypart, hour, or a column of templates.csv. Without it, csv holds only the log.")
  private @Nullable String by;

  @Option(
      names = "--break-gap",
      paramLabel = "DURATION",
      description = "Ads closer than this are in one break. Default: 15s.")
  private @Nullable Duration breakGap;

  @Mixin private ReportOptions options;

  @Override
  public Integer call() throws IOException {
    ReportSettings settings = options.settings(breakGap, null, null);
    OutputOptions output = options.output();
    if (from != null && to != null && !settings.startOf(from).isBefore(settings.endOf(to))) {
      throw new InputException("--to is not after --from; swap them");
    }
    try (StoreReader store = new StoreReader(options.store())) {
      AsRunReport report =
          new AsRunReport(
              store.airings(),
              store.coverage(),
              new ReportFilter(channel, advertiser, templateId, from, to, null),
              options.withZones(settings, store.timeZones()),
              Clock.SYSTEM.now());
      String only = by == null ? null : grouping(by, store);
      report.notes().forEach(Terminal::complain);
      output.write((out, format) -> report.write(out, format, only));
    }
    return ExitStatus.DONE;
  }

  private static String grouping(String written, StoreReader store) {
    try {
      return AsRunReport.grouping(written, store.airings());
    } catch (IllegalArgumentException unknown) {
      throw new InputException("--by is not valid: " + unknown.getMessage(), unknown);
    }
  }
}
