package io.spotwatch.cli;

import io.spotwatch.cli.support.ReportOptions;
import io.spotwatch.io.TextFile;
import io.spotwatch.order.OrderLine;
import io.spotwatch.order.OrderSheet;
import io.spotwatch.reconcile.Reconciliation;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.StoreReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reconcile",
    header = "Compares what aired with what was bought.",
    description = {
      "Gives each unit a verdict, and sums up each line and station: bought, delivered, make-goods owed.",
      "Columns: line, channel, creative, startDate, endDate, days, from, to, count, per, separation."
    },
    sortOptions = false)
final class ReconcileCommand implements Callable<Integer> {
  @Parameters(paramLabel = "ORDERS", description = "The order sheet, as CSV or xlsx.")
  private Path orders;

  @Option(
      names = "--by",
      paramLabel = "line|channel",
      description = "Only this summary. Without it, csv holds only the verdicts.")
  private Reconciliation.@Nullable By by;

  @Option(
      names = "--short-tolerance",
      paramLabel = "DURATION",
      description = "How much of an ad may be missing. Default: 1s.")
  private @Nullable Duration shortTolerance;

  @Option(
      names = "--late-tolerance",
      paramLabel = "DURATION",
      description = "How long after its window an ad may start. Default: 0s.")
  private @Nullable Duration lateTolerance;

  @Option(
      names = "--own-advertisers",
      description = "Lists unordered airings only for the sheet's advertisers.")
  private boolean ownAdvertisers;

  @Mixin private ReportOptions options;

  @Override
  public Integer call() throws IOException {
    ReportSettings settings = options.settings(null, null, shortTolerance, lateTolerance);
    List<OrderLine> lines =
        OrderSheet.read(
            orders.toString(),
            TextFile.readBytes(orders, OrderSheet.MAX_BYTES),
            options.conventions(),
            "--date-order",
            settings);
    try (StoreReader store = options.openStore()) {
      Reconciliation reconciliation =
          new Reconciliation(store.detections(), store.coverage(), lines, settings, ownAdvertisers);
      options.write((out, format) -> reconciliation.write(out, format, by));
    }
    return Main.DONE;
  }
}
