package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.ledger.DetectionFilter;
import io.spotwatch.ledger.DetectionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;

/** Detections, their evidence, and reports of them. */
public record DetectionRoutes(Holdings holdings) implements Routes {
  private static final Set<String> AUDIO_TYPES = Set.of("audio/ogg", "audio/flac", "audio/wav");

  private static final Parameter<String> CHANNEL = Parameter.text("channel", "Only this channel.");
  private static final Parameter<String> ADVERTISER =
      Parameter.text("advertiser", "Only this advertiser, in any case.");
  private static final Parameter<String> TEMPLATE = Parameter.text("templateId", "Only this ad.");
  private static final Parameter<Boolean> COMPLETE =
      Parameter.truth("complete", "Only complete, or only incomplete, airings.");
  private static final Parameter<Boolean> ORIGINAL =
      Parameter.truth(
          "original",
          "As it was stored, without corrections or the ad's present details. Not for clients.");
  private static final Parameter<AsRunReport.By> BY =
      Parameter.oneOf("by", "Only these totals.", AsRunReport.By.class);

  @Override
  public List<Route> routes() {
    return List.of(
        filtered(
                Route.get(
                    "/detections",
                    "listDetections",
                    "Detections, newest first, less those that were superseded."))
            .openTo(Audience.CLIENTS)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .lists(Detection.class, this::list),
        Route.get(
                "/detections/{id}",
                "getDetection",
                "One detection. If a later one supersedes it, the header Spotwatch-Superseded is set.")
            .openTo(Audience.CLIENTS)
            .takes(ORIGINAL)
            .answers(Detection.class, this::one),
        Route.get("/detections/{id}/evidence", "getEvidence", "A detection's audio clip.")
            .openTo(Audience.CLIENTS)
            .sends(Route.Form.AUDIO, this::evidence),
        Route.get("/advertisers", "listAdvertisers", "The advertisers that have detections.")
            .openTo(Audience.CLIENTS)
            .lists(
                String.class,
                request -> Page.of(holdings.viewFor(request).detections().advertisers())),
        filtered(Route.get("/report", "getReport", "The as-run log and its totals, streamed."))
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FORMAT, BY)
            .sends(Route.Form.DOCUMENT, this::report));
  }

  private Page<Detection> list(Context request) {
    View view = holdings.viewFor(request);
    DetectionLog.Page page =
        view.detections()
            .newestFirst(filter(request, view), Parameter.CURSOR.in(request), Page.limit(request));
    return new Page<>(page.items(), page.next());
  }

  private Detection one(Context request) {
    DetectionLog.Stored stored = find(request);
    if (stored.superseded()) {
      request.header("Spotwatch-Superseded", "true");
    }
    if (stored.rejected()) {
      request.header("Spotwatch-Rejected", "true");
    }
    return !ORIGINAL.in(request, false)
        ? stored.detection()
        : holdings
            .viewFor(request)
            .detections()
            .original(stored.detection().id())
            .orElseThrow(
                () ->
                    new HttpResponseException(
                        403,
                        "The original may name other advertisers, and the token is limited to some"));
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
            Parameter.settings(request, view.settings()));
    AsRunReport.By by = BY.in(request);
    Download.send(
        request, "as-run", report.notes().size(), (out, format) -> report.write(out, format, by));
  }

  /** The filter of a list, whose dates are all in one zone. */
  static DetectionFilter filter(Context request, View view) {
    ReportFilter filter = filter(request);
    return filter.on(filter.channel(), Parameter.settings(request, view.settings()));
  }

  private static ReportFilter filter(Context request) {
    return new ReportFilter(
        CHANNEL.in(request),
        ADVERTISER.in(request),
        TEMPLATE.in(request),
        Parameter.FROM.in(request),
        Parameter.TO.in(request),
        COMPLETE.in(request));
  }

  static Route filtered(Route route) {
    return route.takes(
        CHANNEL, ADVERTISER, TEMPLATE, Parameter.FROM, Parameter.TO, COMPLETE, Parameter.ZONE);
  }

  private DetectionLog.Stored find(Context request) {
    return holdings
        .viewFor(request)
        .detections()
        .find(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no detection with this id"));
  }
}
