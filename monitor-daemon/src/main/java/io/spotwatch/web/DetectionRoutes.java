package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.event.Evidence;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.report.asrun.AsRunReport;
import io.spotwatch.report.format.Document;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionFilter;
import io.spotwatch.store.DetectionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Set;

/** Detections, their evidence, and reports of them. */
public record DetectionRoutes(
    DetectionLog detections, CoverageLog coverage, ReportSettings configured) implements Routes {
  private static final Set<String> AUDIO_TYPES = Set.of("audio/ogg", "audio/flac", "audio/wav");

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/detections", this::list);
    routes.get("/api/v1/detections/{id}", this::one);
    routes.get("/api/v1/detections/{id}/evidence", this::evidence);
    routes.get(
        "/api/v1/advertisers",
        request -> Http.json(request, Http.page(detections.advertisers(), null)));
    routes.get("/api/v1/report", this::report);
  }

  private void list(Context request) {
    DetectionLog.Page page =
        detections.newestFirst(
            filter(request), Http.query(request, "cursor", text -> text), Http.limit(request));
    Http.json(request, Http.page(page.items(), page.next()));
  }

  private void one(Context request) {
    DetectionLog.Stored stored = find(request);
    if (stored.superseded()) {
      request.header("Spotwatch-Superseded", "true");
    }
    Http.json(request, stored.detection());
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
        Files.readAllBytes(stored.evidence()));
  }

  private void report(Context request) throws IOException {
    AsRunReport report =
        new AsRunReport(detections, coverage, filter(request), Http.settings(request, configured));
    AsRunReport.By by = Http.query(request, "by", Http.oneOf(AsRunReport.By.class));
    Document.Format format = Http.beginDocument(request, "as-run");
    request.disableCompression();
    report.write(request.outputStream(), format, by);
  }

  private DetectionFilter filter(Context request) {
    ReportSettings settings = Http.settings(request, configured);
    return new DetectionFilter(
        Http.query(request, "channel", text -> text),
        Http.query(request, "advertiser", text -> text),
        Http.query(request, "templateId", text -> text),
        Http.query(request, "from", text -> settings.startOf(Http.stamp(text))),
        Http.query(request, "to", text -> settings.endOf(Http.stamp(text))),
        Http.query(request, "complete", Http::truth));
  }

  private DetectionLog.Stored find(Context request) {
    return detections
        .find(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no detection with this id"));
  }
}
