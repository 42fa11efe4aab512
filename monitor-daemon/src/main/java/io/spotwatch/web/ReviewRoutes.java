package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.log.Audit;
import io.spotwatch.audit.log.SpotVerdict;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Verdict;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.CorrectionLog;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.StationLogs;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.Ads;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The detections in doubt, and people's corrections of detections and verdicts. */
public record ReviewRoutes(Holdings holdings, CorrectionLog corrections, Clock clock)
    implements Routes {
  private static final int MAX_NOTE_LENGTH = 2000;
  private static final Parameter<String> DETECTION =
      Parameter.text("detectionId", "Only those of one detection.");

  /**
   * An override is {@code lapsed} while its unit has changed so that it does not apply. It can
   * still be undone.
   */
  record CorrectionView(
      @JsonUnwrapped Correction correction,
      boolean inForce,
      boolean lapsed,
      @Nullable Subject airing) {}

  /** The corrected airing, as it was detected. */
  record Subject(String templateId, @Nullable Instant start) {}

  enum Decision {
    CONFIRM,
    REJECT,
    REASSIGN
  }

  /**
   * With the {@code revision} that its author saw, it is refused if the airing has changed since.
   */
  record Review(
      Decision action,
      @Nullable String templateId,
      @Nullable String note,
      @Nullable Integer revision) {}

  /** The report shows the {@code note} in place of evidence. */
  record Overriding(
      String line,
      String channel,
      String day,
      @Nullable String detectionId,
      @Nullable String formerVerdict,
      String verdict,
      String note,
      @Nullable String lineKey,
      @Nullable String creative) {}

  /** {@code source} is the spot's, like "row 7". */
  record SpotOverriding(
      String source, String verdict, String note, @Nullable String toleranceSeconds) {}

  record Undo(@Nullable String note) {}

  @Override
  public List<Route> routes() {
    return List.of(
        DetectionRoutes.filtered(
                Route.get(
                    "/review",
                    "listInDoubt",
                    "Detections that may be wrong and that nobody has corrected, from the lowest confidence up."))
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .lists(AiringLog.Counted.class, this::queue),
        Route.get("/corrections", "listCorrections", "Corrections, newest first.")
            .takes(DETECTION)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .lists(CorrectionView.class, this::list),
        Route.post(
                "/detections/{id}/corrections",
                "correctDetection",
                "Confirms, rejects or reassigns a detection, in place of any earlier correction.")
            .creates()
            .answers(Review.class, Correction.class, this::correct),
        Route.post(
                "/orders/{id}/corrections",
                "overrideVerdict",
                "Overrides the verdict on one unit, which is named by the properties of its item.")
            .creates()
            .answers(Overriding.class, Correction.class, this::override),
        Route.post(
                "/logs/{id}/corrections",
                "overrideSpot",
                "Overrides the verdict on one spot of a log.")
            .creates()
            .answers(SpotOverriding.class, Correction.class, this::overrideSpot),
        Route.post(
                "/corrections/{id}/undo",
                "undoCorrection",
                "Takes back a correction that is in force.")
            .creates()
            .answers(Undo.class, Correction.class, this::undo));
  }

  private Page<AiringLog.Counted> queue(Context request) {
    View view = holdings.viewFor(request);
    AiringLog.Page page =
        view.airings()
            .inDoubt(
                DetectionRoutes.filter(request, view),
                Parameter.CURSOR.in(request),
                Page.limit(request));
    return new Page<>(page.items(), page.next());
  }

  private Page<CorrectionView> list(Context request) {
    int limit = Page.limit(request);
    View view = holdings.viewFor(request);
    Map<String, Predicate<Correction>> sheets = new HashMap<>();
    long before =
        Parameter.parse("cursor", Parameter.CURSOR.in(request, "" + Long.MAX_VALUE), Long::valueOf);
    List<CorrectionLog.Entry> entries =
        corrections.newestFirst(DETECTION.in(request), before, limit + 1);
    return new Page<>(
            entries.stream().limit(limit).toList(),
            entries.size() > limit ? "" + entries.get(limit - 1).seq() : null)
        .map(
            entry -> {
              Correction made = entry.correction();
              boolean hasLapsed =
                  entry.inForce()
                      && made.unit() != null
                      && !sheets
                          .computeIfAbsent(made.unit().orderId(), id -> appliedBy(id, view))
                          .test(made);
              return new CorrectionView(
                  made,
                  entry.inForce() && !hasLapsed,
                  hasLapsed,
                  Optional.ofNullable(made.detectionId())
                      .flatMap(view.airings()::find)
                      .map(
                          found ->
                              new Subject(found.original().templateId(), found.original().start()))
                      .orElse(null));
            });
  }

  private Correction correct(Context request, Review review) throws IOException {
    View view = holdings.viewFor(request);
    String id = DetectionRoutes.find(request, view).original().id();
    Correction.Action action = Correction.Action.valueOf(review.action.name());
    String chosenId = Objects.toString(review.templateId, "").strip();
    if (chosenId.isEmpty() == (action == Correction.Action.REASSIGN)) {
      throw new InputException("templateId goes with the action reassign, and with no other");
    }
    Ads ads = view.airings().ads();
    Ad chosen =
        chosenId.isEmpty()
            ? null
            : ads.ofTemplate(view.records().knownNames().ad(chosenId))
                .orElseThrow(
                    () ->
                        new InputException(
                            Nearest.unknown(
                                "template", chosenId, ads.all().stream().map(Ad::id).toList())));
    return corrections.correct(id, action, chosen, review.revision, signature(view, review.note));
  }

  private Correction override(Context request, Overriding wanted) throws IOException {
    View view = holdings.viewFor(request);
    OrderSheets.Kept sheet = OrderRoutes.find(request, view);
    Reconciliation.Unit unit =
        new Reconciliation.Unit(
            wanted.line,
            wanted.channel,
            Parameter.parse("day", wanted.day, LocalDate::parse).toString(),
            given(wanted.detectionId).orElse(null),
            given(wanted.formerVerdict)
                .map(text -> Parameter.parse("formerVerdict", text, Verdict::ofUnit).toString())
                .orElse(null),
            given(wanted.lineKey).orElse(null),
            given(wanted.creative).orElse(null));
    Verdict verdict = Parameter.parse("verdict", wanted.verdict, Verdict::ofUnit);
    Correction.Signature signed = signature(view, wanted.note);
    // Two at once could otherwise both take the last unit.
    synchronized (corrections) {
      Correction.Unit described =
          view.reconcile(sheet)
              .describeOverride(sheet.upload(), unit, verdict)
              .orElseThrow(
                  () ->
                      new ConflictException(
                          "That line has no such unit on that day, or it is overridden already; load the verdicts again"));
      return corrections.override(
          Correction.overriding(described, unit.channel(), unit.detectionId(), signed));
    }
  }

  private Correction overrideSpot(Context request, SpotOverriding wanted) throws IOException {
    View view = holdings.viewFor(request);
    StationLogs.Kept log = LogRoutes.find(request.pathParam("id"), view);
    SpotVerdict verdict = Parameter.parse("verdict", wanted.verdict, SpotVerdict::ofSpot);
    Duration tolerance =
        given(wanted.toleranceSeconds)
            .map(text -> Parameter.parse("toleranceSeconds", text, LogRoutes::tolerance))
            .orElse(Audit.USUAL_TOLERANCE);
    synchronized (corrections) {
      return corrections.override(
          view.audit(List.of(log), tolerance)
              .overriding(wanted.source, verdict, signature(view, wanted.note))
              .orElseThrow(
                  () ->
                      new ConflictException(
                          "The log has no such spot, or it is overridden already; load the verdicts again")));
    }
  }

  /** Tells the overrides of an order or a log that take effect. */
  private static Predicate<Correction> appliedBy(String id, View view) {
    return view.order(id)
        .<Predicate<Correction>>map(order -> view.reconcile(order)::applies)
        .or(() -> view.log(id).map(log -> view.audit(List.of(log), Audit.USUAL_TOLERANCE)::applies))
        .orElse(any -> false);
  }

  private Correction undo(Context request, Undo undo) throws IOException {
    View view = holdings.viewFor(request);
    Correction made =
        corrections
            .find(request.pathParam("id"))
            .orElseThrow(
                () -> new HttpResponseException(404, "There is no correction with this id"))
            .correction();
    return corrections.undo(made, signature(view, undo.note));
  }

  private static Optional<String> given(@Nullable String text) {
    return Optional.ofNullable(text).filter(written -> !written.isEmpty());
  }

  private Correction.Signature signature(View view, @Nullable String written) {
    String note = Objects.toString(written, "").strip();
    if (note.length() > MAX_NOTE_LENGTH) {
      throw new InputException("note is over " + MAX_NOTE_LENGTH + " characters; shorten it");
    }
    return new Correction.Signature(
        view.caller().name(), clock.now(), note.isEmpty() ? null : note);
  }
}
