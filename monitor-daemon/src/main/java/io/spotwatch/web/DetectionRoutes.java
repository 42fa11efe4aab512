package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.ledger.DetectionFilter;
import io.spotwatch.ledger.DetectionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Set;

/** Detections, their evidence, and reports of them. */
public record DetectionRoutes(Holdings holdings) implements Routes {
  private static final Set<String> AUDIO_TYPES = Set.of("audio/ogg", "audio/flac", "audio/wav");

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/detections", this::list, Audience.CLIENTS);
    routes.get("/api/v1/detections/{id}", this::one, Audience.CLIENTS);
    routes.get("/api/v1/detections/{id}/evidence", this::evidence, Audience.CLIENTS);
    routes.get(
        "/api/v1/advertisers",
        request ->
            Http.json(
                request, Http.page(holdings.viewFor(request).detections().advertisers(), null)),
        Audience.CLIENTS);
    routes.get("/api/v1/report", this::report, Audience.CLIENTS);
  }

  private void list(Context request) {
    View view = holdings.viewFor(request);
    DetectionLog.Page page =
        view.detections()
            .newestFirst(
                filter(request, view),
                Http.query(request, "cursor", text -> text),
                Http.limit(request));
    Http.json(request, Http.page(page.items(), page.next()));
  }

  private void one(Context request) {
    DetectionLog.Stored stored = find(request);
    if (stored.superseded()) {
      request.header("Spotwatch-Superseded", "true");
    }
    if (stored.rejected()) {
      request.header("Spotwatch-Rejected", "true");
    }
    boolean asStored = Boolean.TRUE.equals(Http.query(request, "original", Http::truth));
    Http.json(
        request,
        !asStored
            ? stored.detection()
            : holdings
                .viewFor(request)
                .detections()
                .original(stored.detection().id())
                .orElseThrow(
                    () ->
                        new HttpResponseException(
                            403,
                            "The original may name other advertisers, and the token is limited to some")));
  }

  private void evidence(Context request) throws IOException {
    DetectionLog.Stored stored = find(request);
    Evidence evidence = stored.detection().evidence();
    if (evidence == null || stored.evidence() == null || !Files.exists(stored.evidence())) {
      throw new HttpResponseException(
          404,
          evidence == null
              ? "This detection was stored without evidence"
              : stored.superseded()
                  ? "Another detection counts for this airing, and has the evidence"
                  : "The evidence has passed its retention and was removed");
    }
    request.header(
        "Content-Disposition",
        "inline; filename=\"" + Evidence.fileName(stored.detection()) + "\"");
    // A collected detection could claim any type, and a browser would believe it.
    AudioResponse.send(
        request,
        AUDIO_TYPES.contains(String.valueOf(evidence.mediaType()))
            ? evidence.mediaType()
            : "application/octet-stream",
        stored.evidence());
  }

  private void report(Context request) throws IOException {
    View view = holdings.viewFor(request);
    AsRunReport report =
        new AsRunReport(
            view.detections(),
            view.coverage(),
            filter(request),
            Http.settings(request, view.settings()));
    AsRunReport.By by = Http.query(request, "by", Http.oneOf(AsRunReport.By.class));
    Download.send(
        request, "as-run", report.notes().size(), (out, format) -> report.write(out, format, by));
  }

  /** The filter of a list, whose dates are all in one zone. */
  static DetectionFilter filter(Context request, View view) {
    ReportFilter filter = filter(request);
    return filter.on(filter.channel(), Http.settings(request, view.settings()));
  }

  private static ReportFilter filter(Context request) {
    return new ReportFilter(
        Http.query(request, "channel", text -> text),
        Http.query(request, "advertiser", text -> text),
        Http.query(request, "templateId", text -> text),
        Http.query(request, "from", Http::stamp),
        Http.query(request, "to", Http::stamp),
        Http.query(request, "complete", Http::truth));
  }

  private DetectionLog.Stored find(Context request) {
    return holdings
        .viewFor(request)
        .detections()
        .find(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no detection with this id"));
  }
}
