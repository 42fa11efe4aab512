package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.AnswerOptions;
import io.spotwatch.app.cli.support.OutputOptions;
import io.spotwatch.app.cli.support.ReportOptions;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.log.Audit;
import io.spotwatch.audit.log.LogBook;
import io.spotwatch.audit.log.StationLog;
import io.spotwatch.audit.log.read.LogFile;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.Scope;
import io.spotwatch.ledger.StoreReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "audit",
    header = "Checks a station's log or invoice against what aired.",
    description = {
      "Gives each spot that was billed a verdict, and lists the airings that were not billed.",
      "Reads CSV, xlsx, xls, the 4A's electronic invoice, TIP logTimes JSON and Rivendell's exports. See how one was understood with --preview."
    },
    sortOptions = false)
final class AuditCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "LOG",
      arity = "1..*",
      description = "Post logs or invoices. Across them, one airing bears out one spot.")
  private List<Path> files;

  @Option(
      names = "--channel",
      paramLabel = "ID",
      description = "The channel, whatever station the log names or omits.")
  private @Nullable String channel;

  @Option(
      names = "--tolerance",
      paramLabel = "DURATION",
      description =
          "How far from its logged time a spot may air, once the log's clock is allowed for. Default: 2m.")
  private Duration tolerance = Audit.USUAL_TOLERANCE;

  @Option(
      names = "--order",
      paramLabel = "ORDERS",
      description =
          "The order for the same flight, to set what was bought beside what was billed and aired.")
  private @Nullable Path order;

  @Option(
      names = "--preview",
      description = "Shows the spots and columns as they were understood, and judges nothing.")
  private boolean preview;

  @Mixin private AnswerOptions answers;

  @Option(
      names = "--short-tolerance",
      paramLabel = "DURATION",
      description = "How much of an ad may be missing. Default: 1s.")
  private @Nullable Duration shortTolerance;

  @Mixin private ReportOptions options;

  @Override
  public Integer call() throws IOException {
    if (tolerance.compareTo(Audit.LONGEST_TOLERANCE) > 0) {
      throw new InputException("--tolerance must be at most 1h");
    }
    ReportSettings given = options.settings(null, shortTolerance, null);
    OutputOptions output =
        options.output(
            Stream.concat(files.stream(), Stream.ofNullable(order)).toArray(Path[]::new));
    if (preview && !options.hasData()) {
      return show(read(given, KnownNames.UNCHECKED, null), KnownNames.UNCHECKED, output);
    }
    try (StoreReader store = new StoreReader(options.store())) {
      ReportSettings settings = options.withZones(given, store.timeZones());
      Records records = new Records(store.airings(), store.coverage(), settings);
      List<Audit.Entry> logs = read(settings, records.knownNames(), store);
      if (preview) {
        return show(logs, records.knownNames(), output);
      }
      requireUsable(logs);
      Reconciliation bought = order == null ? null : reconcile(order, store, records, settings);
      Audit audit = new Audit(logs, records, settings, tolerance, Scope.ALL);
      output.write((out, format) -> audit.write(out, format, bought));
      tell(audit.notes());
    }
    return ExitStatus.DONE;
  }

  /** Even a log that cannot be used shows its columns. */
  private int show(List<Audit.Entry> entries, KnownNames names, OutputOptions output)
      throws IOException {
    List<StationLog> logs = entries.stream().map(Audit.Entry::log).toList();
    output.write((out, format) -> StationLog.preview(logs, names, out, format));
    tell(StationLog.notesOf(logs, names));
    requireUsable(entries);
    return ExitStatus.DONE;
  }

  private List<Audit.Entry> read(
      ReportSettings settings, KnownNames names, @Nullable StoreReader store) {
    ReadingContext asked = answers.context(Vocabulary.LOG, options.conventions(), settings, names);
    ReadingContext context =
        channel == null
            ? asked
            : asked.with(asked.answers().and(Answers.of(Field.CHANNEL, channel)));
    List<Audit.Entry> logs = new ArrayList<>();
    List<TableFile> usable = new ArrayList<>();
    Map<String, Path> byContent = new HashMap<>();
    for (Path path : files) {
      byte[] content = TextFile.readBytes(path, TableFile.MAX_BYTES);
      Path same = byContent.put(Digests.of(content), path);
      if (same != null) {
        throw new InputException(
            path
                + ": this is the same file as "
                + same
                + ", and would bill each spot twice; give it once");
      }
      TableFile file = LogFile.open(path.toString(), content, context);
      StationLog log =
          LogFile.read(
              path.toString(), store == null ? file : file.recalling(new Senders(store.shelves())));
      logs.add(
          store == null
              ? new Audit.Entry(log, null, List.of())
              : new LogBook(store.stationLogs(), store.corrections()).withOverrides(log, content));
      if (log.reading().fault() == null) {
        usable.add(file);
      }
    }
    context
        .answers()
        .requireAmong(
            logs.stream().flatMap(entry -> entry.log().reading().columns().stream()).toList(),
            files.get(0).toString(),
            "--column");
    if (store != null) {
      usable.forEach(
          file -> AnswerOptions.remember(file, new Senders(store.shelves()), options.dataDir()));
    }
    return logs;
  }

  /**
   * The answers on this command line are about the logs, so the order has only those that are
   * remembered.
   */
  private Reconciliation reconcile(
      Path path, StoreReader store, Records records, ReportSettings settings) throws IOException {
    byte[] content = TextFile.readBytes(path, TableFile.MAX_BYTES);
    ReadingContext context =
        new AnswerOptions()
            .context(Vocabulary.ORDER, options.conventions(), settings, records.knownNames());
    Order read =
        OrderSheet.read(
            OrderSheet.open(path.toString(), content, context)
                .recalling(new Senders(store.shelves())));
    if (read.fault() != null) {
      throw new InputException(
          read.fault() + ". Give that answer to `reconcile --preview`, which remembers it");
    }
    read.notes().forEach(note -> Terminal.complain(path + ": " + note));
    return new OrderBook(store.orderSheets(), store.corrections(), options.conventions())
        .reconcileFile(content, read, records, settings, Clock.SYSTEM.now());
  }

  private void tell(List<String> notes) {
    notes.forEach(note -> Terminal.complain(files.size() == 1 ? files.get(0) + ": " + note : note));
  }

  private static void requireUsable(List<Audit.Entry> logs) {
    StationLog.faultsOf(logs.stream().map(Audit.Entry::log).toList())
        .ifPresent(
            faults -> {
              throw new InputException(faults);
            });
  }
}
