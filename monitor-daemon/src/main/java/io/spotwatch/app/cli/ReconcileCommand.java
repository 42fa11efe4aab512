package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.AnswerOptions;
import io.spotwatch.app.cli.support.OutputOptions;
import io.spotwatch.app.cli.support.ReportOptions;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderPreview;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.StoreReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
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
      "Sheets are read as agencies write them. See how one was understood with --preview."
    },
    sortOptions = false)
final class ReconcileCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "ORDERS",
      description = "The order sheet, as CSV, xlsx, xls or AAAA proposal XML.")
  private Path orders;

  @Option(
      names = "--preview",
      description = "Shows the lines and columns as they were understood, and judges nothing.")
  private boolean preview;

  @Mixin private AnswerOptions answers;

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
      description =
          "Lists unordered airings only for the sheet's advertisers, as xlsx, html, pdf and zip always do.")
  private boolean ownAdvertisers;

  @Mixin private ReportOptions options;

  @Override
  public Integer call() throws IOException {
    ReportSettings given = options.settings(null, shortTolerance, lateTolerance);
    OutputOptions output = options.output(orders);
    byte[] content = TextFile.readBytes(orders, TableFile.MAX_BYTES);
    if (preview && !options.hasData()) {
      return show(read(content, given, KnownNames.UNCHECKED, null), output);
    }
    try (StoreReader store = new StoreReader(options.store())) {
      ReportSettings settings = options.withZones(given, store.timeZones());
      Records records = new Records(store.airings(), store.coverage(), settings);
      Order order = read(content, settings, records.knownNames(), new Senders(store.shelves()));
      if (preview) {
        return show(order, output);
      }
      order.orThrow();
      tellNotes(order);
      Reconciliation reconciliation =
          new OrderBook(store.orderSheets(), store.corrections(), options.conventions())
              .reconcileFile(content, order, records, settings, Clock.SYSTEM.now());
      output.write((out, format) -> reconciliation.write(out, format, by, ownAdvertisers));
      reconciliation.notes().forEach(note -> Terminal.complain(orders + ": " + note));
    }
    return ExitStatus.DONE;
  }

  /** Even a sheet that cannot be used shows its columns. */
  private int show(Order order, OutputOptions output) throws IOException {
    output.write((out, format) -> OrderPreview.write(order, out, format));
    tellNotes(order);
    order.orThrow();
    return ExitStatus.DONE;
  }

  private Order read(
      byte[] content, ReportSettings settings, KnownNames names, @Nullable Senders senders) {
    ReadingContext context =
        answers.context(Vocabulary.ORDER, options.conventions(), settings, names);
    TableFile file = OrderSheet.open(orders.toString(), content, context);
    Order order = OrderSheet.read(senders == null ? file : file.recalling(senders));
    context.answers().requireAmong(order.reading().columns(), orders.toString(), "--column");
    if (senders != null && order.fault() == null) {
      AnswerOptions.remember(file, senders, options.dataDir());
    }
    return order;
  }

  private void tellNotes(Order order) {
    order.notes().forEach(note -> Terminal.complain(orders + ": " + note));
  }
}
