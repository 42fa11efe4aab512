package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Verdict;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.CorrectionLog;
import io.spotwatch.ledger.DetectionLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.match.Template;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The detections in doubt, and people's corrections of detections and verdicts. */
public record ReviewRoutes(Holdings holdings, CorrectionLog corrections, Clock clock)
    implements Routes {
  private static final int MAX_NOTE_LENGTH = 2000;

  record CorrectionView(
      @JsonUnwrapped Correction correction, boolean inForce, @Nullable Subject airing) {}

  /** The corrected airing, as it was detected. */
  record Subject(String templateId, @Nullable Instant start) {}

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/review", this::queue);
    routes.get("/api/v1/corrections", this::list);
    routes.post("/api/v1/detections/{id}/corrections", this::correct);
    routes.post("/api/v1/orders/{id}/corrections", this::override);
    routes.post("/api/v1/corrections/{id}/undo", this::undo);
  }

  private void queue(Context request) {
    View view = holdings.viewFor(request);
    DetectionLog.Page page =
        view.detections()
            .inDoubt(
                DetectionRoutes.filter(request, view),
                Http.query(request, "cursor", text -> text),
                Http.limit(request));
    Http.json(request, Http.page(page.items(), page.next()));
  }

  private void list(Context request) {
    int limit = Http.limit(request);
    DetectionLog detections = holdings.viewFor(request).detections();
    List<CorrectionLog.Entry> entries =
        corrections.newestFirst(
            Http.query(request, "detectionId", text -> text),
            Objects.requireNonNullElse(
                Http.query(request, "cursor", Long::valueOf), Long.MAX_VALUE),
            limit + 1);
    Http.json(
        request,
        Http.page(
            entries.stream()
                .limit(limit)
                .map(
                    entry ->
                        new CorrectionView(
                            entry.correction(),
                            entry.inForce(),
                            Optional.ofNullable(entry.correction().detectionId())
                                .flatMap(detections::original)
                                .map(found -> new Subject(found.templateId(), found.start()))
                                .orElse(null)))
                .toList(),
            entries.size() > limit ? Long.toString(entries.get(limit - 1).seq()) : null));
  }

  private void correct(Context request) throws IOException {
    View view = holdings.viewFor(request);
    Detection original = original(view, request.pathParam("id"));
    Map<String, String> fields = Http.fields(request, "action", "templateId", "note");
    Correction.Action action =
        Http.required(
            fields,
            "action",
            Http.oneOf(
                List.of(
                    Correction.Action.CONFIRM,
                    Correction.Action.REJECT,
                    Correction.Action.REASSIGN)));
    String chosenId = fields.getOrDefault("templateId", "").strip();
    if (chosenId.isEmpty() == (action == Correction.Action.REASSIGN)) {
      throw new InputException("templateId goes with the action reassign, and with no other");
    }
    // A person confirms what they see, which may have been reassigned.
    Detection shown =
        view.detections().find(original.id()).map(DetectionLog.Stored::detection).orElse(original);
    Detection counting =
        action == Correction.Action.REJECT
            ? null
            : action == Correction.Action.CONFIRM
                ? original.reviewedAs(shown.templateId(), shown.metadata(), shown.templateSeconds())
                : reassigned(view, original, chosenId);
    add(request, Correction.of(action, original, counting, signature(view, fields)));
  }

  private void override(Context request) throws IOException {
    View view = holdings.viewFor(request);
    OrderSheets.Upload sheet = OrderRoutes.find(request, view);
    Map<String, String> fields =
        Http.fields(
            request, "line", "channel", "day", "detectionId", "formerVerdict", "verdict", "note");
    Reconciliation.Unit unit =
        new Reconciliation.Unit(
            Http.required(fields, "line", text -> text),
            Http.required(fields, "channel", text -> text),
            Http.required(fields, "day", LocalDate::parse).toString(),
            Http.parse("detectionId", fields.get("detectionId"), text -> text),
            Http.parse(
                "formerVerdict",
                fields.get("formerVerdict"),
                text -> Verdict.ofUnit(text).toString()));
    Verdict verdict = Http.required(fields, "verdict", Verdict::ofUnit);
    Correction.Signature signed = signature(view, fields);
    if (signed.note() == null) {
      throw new InputException(
          "note is missing; say why, since the report shows it in place of evidence");
    }
    // Two at once could otherwise both take the last unit.
    synchronized (corrections) {
      Correction.Unit described =
          view.reconcile(sheet)
              .describeOverride(sheet, unit, verdict)
              .orElseThrow(
                  () ->
                      new ConflictException(
                          "That line has no such unit on that day, or it is overridden already; load the verdicts again"));
      add(request, Correction.overriding(described, unit.channel(), unit.detectionId(), signed));
    }
  }

  private void undo(Context request) throws IOException {
    View view = holdings.viewFor(request);
    Correction made =
        corrections
            .find(request.pathParam("id"))
            .orElseThrow(
                () -> new HttpResponseException(404, "There is no correction with this id"))
            .correction();
    add(
        request,
        made.undone(
            made.unit() == null
                ? corrections.afterUndo(original(view, Objects.requireNonNull(made.detectionId())))
                : null,
            signature(view, Http.fields(request, "note"))));
  }

  private void add(Context request, Correction correction) throws IOException {
    corrections.add(correction);
    Http.json(request.status(201), correction);
  }

  private Correction.Signature signature(View view, Map<String, String> fields) {
    String note = fields.getOrDefault("note", "").strip();
    if (note.length() > MAX_NOTE_LENGTH) {
      throw new InputException("note is over " + MAX_NOTE_LENGTH + " characters; shorten it");
    }
    return new Correction.Signature(
        view.caller().name(), clock.now(), note.isEmpty() ? null : note);
  }

  private static Detection original(View view, String id) {
    return view.detections()
        .original(id)
        .orElseThrow(() -> new HttpResponseException(404, "There is no detection with this id"));
  }

  private static Detection reassigned(View view, Detection original, String templateId) {
    Template chosen =
        view.template(templateId)
            .orElseThrow(
                () ->
                    new InputException(
                        Nearest.unknown(
                            "template",
                            templateId,
                            view.templates().stream()
                                .map(entry -> entry.template().id())
                                .toList())))
            .template();
    return original.reviewedAs(templateId, chosen.metadata(), Json.round(chosen.seconds()));
  }
}
