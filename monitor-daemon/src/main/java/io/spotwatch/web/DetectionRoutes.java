package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.evidence.References;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Detections, their evidence, and reports of them. */
public record DetectionRoutes(Holdings holdings, DecodedMasters masters) implements Routes {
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
  private static final Parameter<String> SHA256 =
      Parameter.text("sha256", "The picture's, as the detection's evidence gives it.");
  private static final Parameter<String> BY =
      Parameter.text(
          "by",
          "Only the totals by ad, advertiser, channel, day, daypart, hour, or a detail of the library.");

  @Override
  public List<Route> routes() {
    return List.of(
        filtered(
                Route.get(
                    "/detections",
                    "listDetections",
                    "The airings that count, newest first, each by the detection that stands for it."))
            .openTo(Audience.CLIENTS)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .lists(AiringLog.Counted.class, this::list),
        Route.get(
                "/detections/{id}",
                "getDetection",
                "One detection. If a later one supersedes it, the header Spotwatch-Superseded is set.")
            .openTo(Audience.CLIENTS)
            .takes(ORIGINAL)
            .answers(AiringLog.Counted.class, this::one),
        Route.get("/detections/{id}/evidence", "getEvidence", "A detection's audio clip.")
            .openTo(Audience.CLIENTS)
            .sends(Route.Form.AUDIO, this::evidence),
        Route.get(
                "/detections/{id}/picture",
                "getPicture",
                "One of a detection's stills, or its video.")
            .openTo(Audience.CLIENTS)
            .takes(SHA256)
            .sends(Route.Form.PICTURE, this::picture),
        Route.get(
                "/detections/{id}/reference",
                "getReference",
                "The version of the ad that a detection was matched against.")
            .openTo(Audience.CLIENTS)
            .sends(Route.Form.AUDIO, this::reference),
        Route.get("/report/groupings", "listGroupings", "What a report's totals can be by.")
            .openTo(Audience.CLIENTS)
            .lists(
                String.class,
                request -> Page.of(AsRunReport.groupings(holdings.viewFor(request).airings()))),
        Route.get("/advertisers", "listAdvertisers", "The advertisers that have detections.")
            .openTo(Audience.CLIENTS)
            .lists(
                String.class,
                request -> Page.of(holdings.viewFor(request).airings().advertisers())),
        filtered(Route.get("/report", "getReport", "The as-run log and its totals, streamed."))
            .openTo(Audience.CLIENTS)
            .takes(Parameter.FORMAT, BY)
            .sends(Route.Form.DOCUMENT, this::report));
  }

  private Page<AiringLog.Counted> list(Context request) {
    View view = holdings.viewFor(request);
    AiringLog.Page page =
        view.airings()
            .newestFirst(filter(request, view), Parameter.CURSOR.in(request), Page.limit(request));
    return new Page<>(page.items(), page.next());
  }

  private AiringLog.Counted one(Context request) {
    AiringLog.Stored stored = find(request);
    if (stored.superseded()) {
      request
          .header("Spotwatch-Superseded", "true")
          .header("Spotwatch-Counted-By", URLEncoder.encode(stored.countedId(), UTF_8));
    }
    if (stored.rejected()) {
      request.header("Spotwatch-Rejected", "true");
    }
    if (!ORIGINAL.in(request, false)) {
      return stored.airing();
    } else if (!AccessGuard.isStaff(request)) {
      throw new HttpResponseException(
          403, "The original may name other advertisers, and the token is limited to some");
    }
    return new AiringLog.Counted(
        stored.original(), stored.airing().airingId(), stored.airing().revision());
  }

  private void reference(Context request) throws IOException {
    View view = holdings.viewFor(request);
    String contentId =
        find(request, view)
            .version()
            .filter(version -> view.includes(version.ad()))
            .map(version -> version.period().details().contentId())
            .orElse("");
    Library.Entry loaded =
        view.templates().stream()
            .filter(entry -> entry.contentId().equals(contentId))
            .findFirst()
            .orElse(null);

    if (loaded != null) {
      masters.send(request, loaded, loaded.excerpt().fromSample(), loaded.excerpt().toSample());
    } else {
      AudioResponse.send(
          request,
          "audio/ogg",
          References.of(holdings.store.objects(), contentId),
          "That version of the ad is no longer in the library, and was not kept");
    }
  }

  private void picture(Context request) throws IOException {
    AiringLog.Stored stored = find(request);
    StoredObject clip = clipOf(stored);
    Evidence picture =
        Objects.requireNonNull(stored.detection().evidence()).pictures().stream()
            .filter(one -> String.valueOf(one.sha256()).equals(SHA256.in(request)))
            .findFirst()
            .orElseThrow(
                () ->
                    new HttpResponseException(
                        404, "This detection has no picture with that sha256"));
    request.header(
        "Content-Disposition",
        "inline; filename=\"" + picture.beside(Evidence.fileName(stored.detection())) + "\"");
    AudioResponse.send(
        request,
        Evidence.MP4.equals(picture.mediaType()) ? Evidence.MP4 : Evidence.JPEG,
        clip.picture(picture),
        "The picture is missing from the store; restore it from a backup");
  }

  private static StoredObject clipOf(AiringLog.Stored stored) {
    Evidence evidence = stored.detection().evidence();
    if (evidence == null || stored.evidence() == null) {
      throw new HttpResponseException(
          404,
          evidence == null
              ? "This detection was stored without evidence"
              : stored.superseded()
                  ? "Another detection counts for this airing, and has the evidence"
                  : stored.isExpired()
                      ? "The evidence has passed its retention and was removed"
                      : "The evidence was not collected from its host");
    }
    return stored.evidence();
  }

  private void evidence(Context request) throws IOException {
    AiringLog.Stored stored = find(request);
    StoredObject clip = clipOf(stored);
    Evidence evidence = Objects.requireNonNull(stored.detection().evidence());
    request.header(
        "Content-Disposition",
        "inline; filename=\"" + Evidence.fileName(stored.detection()) + "\"");
    // A collected detection could claim any type, and a browser would believe it.
    AudioResponse.send(
        request,
        AUDIO_TYPES.contains(String.valueOf(evidence.mediaType()))
            ? evidence.mediaType()
            : "application/octet-stream",
        clip,
        "The clip is missing from the store; restore it from a backup");
  }

  private void report(Context request) throws IOException {
    View view = holdings.viewFor(request);
    AsRunReport report =
        new AsRunReport(
            view.airings(),
            view.coverage(),
            filter(request),
            Parameter.settings(request, view.settings()),
            view.now());
    String written = BY.in(request);
    String by =
        written == null
            ? null
            : Parameter.parse("by", written, text -> AsRunReport.grouping(text, view.airings()));
    Download.send(
        request,
        Arrays.asList(
            by == null ? "as-run" : "by " + by,
            ADVERTISER.in(request),
            TEMPLATE.in(request),
            CHANNEL.in(request),
            request.queryParam(Parameter.FROM.name()),
            request.queryParam(Parameter.TO.name())),
        report.notes().size(),
        (out, format) -> report.write(out, format, by));
  }

  static AiringFilter filter(Context request, View view) {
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

  private AiringLog.Stored find(Context request) {
    return find(request, holdings.viewFor(request));
  }

  static AiringLog.Stored find(Context request, View view) {
    return view.airings()
        .find(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no detection with this id"));
  }
}
