package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.log.Audit;
import io.spotwatch.audit.log.LogBook;
import io.spotwatch.audit.log.Spot;
import io.spotwatch.audit.log.StationLog;
import io.spotwatch.audit.log.read.LogFile;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ledger.StationLogs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** Stations' logs and invoices, and their audit as of now. */
public record LogRoutes(Holdings holdings, Senders senders, Conventions conventions, Path spool)
    implements Routes {
  private static final int MAX_LOGS = 10_000;
  private static final int MAX_TOGETHER = 60;
  private static final Parameter<String> ORDER =
      Parameter.text("order", "The id of the order for the same flight.");
  private static final Parameter<Duration> TOLERANCE =
      new Parameter<>(
          "toleranceSeconds",
          "How far from its logged time a spot may air. Default: 120.",
          int.class,
          LogRoutes::tolerance);

  /** {@code firstDay} and {@code lastDay} are those of its spots. */
  record LogView(
      String id,
      String name,
      Instant uploadedAt,
      List<String> channels,
      String firstDay,
      String lastDay,
      int spots) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get("/logs", "listLogs", "The uploaded logs and invoices, newest first.")
            .openTo(Audience.CLIENTS)
            .lists(LogView.class, this::list),
        Route.post(
                "/logs",
                "addLog",
                "Checks and keeps a station's log or invoice of up to 10 MB. Its mapping is remembered for the sender's next file.")
            .uploads(SentTable.Fields.class)
            .creates()
            .answers(LogView.class, this::keep),
        Route.post(
                "/logs/preview",
                "previewLog",
                "Shows how a log would be understood, and keeps nothing. With a fault it has no spots.")
            .uploads(SentTable.Fields.class)
            .takes(Parameter.FORMAT)
            .sends(Route.Form.DOCUMENT, this::preview),
        Route.get(
                "/logs/{id}/audit",
                "audit",
                "The log against what aired. Several ids, with commas between them, are judged together.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FORMAT, ORDER, TOLERANCE)
            .sends(Route.Form.DOCUMENT, this::audit),
        Route.delete(
            "/logs/{id}",
            "removeLog",
            "Removes a log, with its overrides.",
            request ->
                holdings
                    .logs
                    .logs()
                    .remove(
                        find(request.pathParam("id"), holdings.viewFor(request)).upload().id())));
  }

  private Page<LogView> list(Context request) {
    View view = holdings.viewFor(request);
    return Page.of(view.logs()).map(log -> shown(log, view));
  }

  private LogView keep(Context request) throws IOException {
    View view = holdings.viewFor(request);
    if (view.logs().size() >= MAX_LOGS) {
      throw new ConflictException("There are " + MAX_LOGS + " logs already; remove some");
    }
    SentTable sent = SentTable.of(request, spool, Vocabulary.LOG, null, conventions, view);
    TableFile file = open(sent);
    StationLog log = read(sent, file);
    log.reading().requireUsable();
    file.rememberIn(senders);
    holdings.logs.keep(
        sent.asRead(file, log.spots().stream().map(Spot::zone)),
        sent.content(),
        log,
        view.records());
    request.header(
        "Spotwatch-Notes",
        Integer.toString(StationLog.notesOf(List.of(log), view.records().knownNames()).size()));
    return shown(find(sent.upload().id(), view), view);
  }

  private void preview(Context request) throws IOException {
    View view = holdings.viewFor(request);
    SentTable sent = SentTable.of(request, spool, Vocabulary.LOG, null, conventions, view);
    StationLog log = read(sent, open(sent));
    if (Download.formatOf(request) != DocumentFormat.JSON) {
      // Only JSON has a place for a fault.
      log.reading().requireUsable();
    }
    KnownNames names = view.records().knownNames();
    Download.send(
        request,
        List.of("log"),
        StationLog.notesOf(List.of(log), names).size(),
        (out, format) -> StationLog.preview(List.of(log), names, out, format));
  }

  private void audit(Context request) throws IOException {
    View view = holdings.viewFor(request);
    List<String> ids =
        Pattern.compile(",").splitAsStream(request.pathParam("id")).distinct().toList();
    if (ids.isEmpty() || ids.size() > MAX_TOGETHER) {
      throw new InputException(
          "From 1 to " + MAX_TOGETHER + " logs can be judged together; choose fewer");
    }
    List<StationLogs.Kept> logs = ids.stream().map(id -> find(id, view)).toList();
    Reconciliation order =
        Optional.ofNullable(ORDER.in(request))
            .map(
                id ->
                    view.reconcile(
                        view.order(id)
                            .orElseThrow(
                                () ->
                                    new HttpResponseException(
                                        404, "There is no order sheet with this id"))))
            .orElse(null);
    Audit audit = view.audit(logs, TOLERANCE.in(request, Audit.USUAL_TOLERANCE));
    Download.send(
        request,
        List.of("discrepancies", shown(logs.get(0), view).name.replaceFirst("\\.\\w+$", "")),
        audit.notes().size(),
        (out, format) -> audit.write(out, format, order));
  }

  private TableFile open(SentTable sent) {
    return LogFile.open(sent.upload().name(), sent.content(), sent.context()).recalling(senders);
  }

  private static StationLog read(SentTable sent, TableFile file) {
    StationLog log = LogFile.read(sent.upload().name(), file);
    sent.requireHeadersIn(log.reading());
    return log;
  }

  /** Its file's name is the firm's. */
  private static LogView shown(StationLogs.Kept log, View view) {
    LogBook.Summary summary = LogBook.summary(log);
    return new LogView(
        log.upload().id(),
        Objects.requireNonNullElse(
            view.forStaff(log.upload().name()), "Log from " + summary.firstDay()),
        log.upload().uploadedAt(),
        summary.channels(),
        summary.firstDay(),
        summary.lastDay(),
        summary.spots());
  }

  static StationLogs.Kept find(String id, View view) {
    return view.log(id)
        .orElseThrow(() -> new HttpResponseException(404, "There is no log with this id"));
  }

  static Duration tolerance(String seconds) {
    if (!seconds.matches("\\d{1,4}")
        || Long.parseLong(seconds) > Audit.LONGEST_TOLERANCE.toSeconds()) {
      throw new IllegalArgumentException(
          "write a whole number from 0 to " + Audit.LONGEST_TOLERANCE.toSeconds());
    }
    return Duration.ofSeconds(Long.parseLong(seconds));
  }
}
