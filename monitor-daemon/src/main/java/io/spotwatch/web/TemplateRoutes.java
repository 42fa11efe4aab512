package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.similar.Relatives;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.DetectionFilter;
import io.spotwatch.match.Flight;
import io.spotwatch.match.Template;
import io.spotwatch.match.engine.SharedAudio;
import io.spotwatch.match.library.Excerpt;
import io.spotwatch.match.library.FlightCells;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.LibraryEditor;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * The library: listing, listening, and changing it.
 *
 * @param editor null when the library comes from the templates topic
 */
public record TemplateRoutes(
    Holdings holdings,
    Path folder,
    @Nullable LibraryEditor editor,
    LibraryAnalysis analysis,
    DecodedMasters masters,
    Path spool)
    implements Routes {
  static final long MAX_UPLOAD_BYTES = 512L << 20;

  private static final int RELATIVES = 5;

  /**
   * {@code activeTo} is the moment at which it stops being reported, on a channel with no zone of
   * its own. The days are given where they go by each channel's clock.
   */
  record TemplateView(
      String id,
      @Nullable String file,
      double seconds,
      String kind,
      Map<String, String> metadata,
      @Nullable Instant activeFrom,
      @Nullable Instant activeTo,
      @Nullable String firstDay,
      @Nullable String lastDay,
      List<String> channels,
      @Nullable Double trimStart,
      @Nullable Double trimEnd,
      ExcerptView excerpt) {}

  /** The part of the file that is matched, whether its trim was given or detected. */
  record ExcerptView(
      double fileSeconds,
      double fromSeconds,
      double toSeconds,
      boolean inDoubt,
      List<String> notes) {}

  record SharedView(
      String templateId,
      double fromSeconds,
      double toSeconds,
      String otherId,
      double otherFromSeconds,
      double otherToSeconds,
      String extent) {}

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/templates", this::list, Audience.CLIENTS);
    routes.post("/api/v1/templates", this::upload);
    routes.get(
        "/api/v1/templates/{id}",
        request -> Http.json(request, view(holdings.viewFor(request), find(request))),
        Audience.CLIENTS);
    routes.patch("/api/v1/templates/{id}", this::edit);
    routes.delete("/api/v1/templates/{id}", this::retire);
    routes.get("/api/v1/templates/{id}/audio", this::playAd, Audience.CLIENTS);
    routes.get("/api/v1/templates/{id}/master", this::playMaster);
    routes.get("/api/v1/templates/{id}/similar", this::similar);
    routes.get("/api/v1/shared-audio", this::shared);
  }

  LibraryEditor requireEditor() {
    if (editor == null) {
      throw new HttpResponseException(
          409, "This daemon follows the templates topic; change the library where it is published");
    }
    return editor;
  }

  void add(Context request, Http.Upload upload) throws IOException {
    Map<String, String> details = new LinkedHashMap<>(upload.fields());
    String wantedId = details.remove("id");
    boolean replace =
        Boolean.TRUE.equals(Http.parse("replace", details.remove("replace"), Http::truth));
    String id =
        requireEditor()
            .add(upload.file(), upload.name(), wantedId, checked(details, Set.of()), replace);
    View view = holdings.viewFor(request);
    Library.Entry entry =
        view.template(id)
            .orElseThrow(() -> new InputException(String.join("; ", view.libraryProblems())));
    Http.json(request.status(201), view(view, entry, requireEditor().notes(id)));
  }

  private void list(Context request) {
    View view = holdings.viewFor(request);
    Map<String, @Nullable Object> page =
        Http.page(
            request, view.templates(), entry -> entry.template().id(), entry -> view(view, entry));

    page.put(
        "problems",
        view.libraryProblems().stream()
            .map(problem -> problem.replace(folder + File.separator, ""))
            .toList());
    Http.json(request, page);
  }

  private void playAd(Context request) throws IOException {
    Library.Entry entry = find(request);
    masters.send(request, entry, entry.excerpt().fromSample(), entry.excerpt().toSample());
  }

  private void playMaster(Context request) throws IOException {
    Library.Entry entry = find(request);
    masters.send(request, entry, 0, entry.excerpt().fileSamples());
  }

  private void upload(Context request) throws IOException {
    requireEditor();
    try (Http.Upload upload = Http.upload(request, spool, MAX_UPLOAD_BYTES)) {
      add(request, upload);
    }
  }

  private void edit(Context request) throws IOException {
    Template template = find(request).template();
    View view = holdings.viewFor(request);
    Map<String, String> details = Http.fields(request);
    String id = Objects.requireNonNullElse(details.remove("id"), template.id()).strip();
    checked(details, template.metadata().keySet());
    if (!id.equals(template.id())) {
      if (!view.detections()
          .newestFirst(new DetectionFilter(null, null, template.id(), null, null, null), null, 1)
          .items()
          .isEmpty()) {
        throw new ConflictException(
            "Its airings have been published under its id, which billing and orders go by; retire it and add it again under the new id");
      }
      details.put("id", id);
    }
    requireEditor().edit(template.id(), details);
    Http.json(
        request,
        view(
            view,
            view.template(id)
                .orElseThrow(() -> new InputException(String.join("; ", view.libraryProblems())))));
  }

  private void retire(Context request) throws IOException {
    requireEditor().remove(find(request).template().id());
    request.status(204);
  }

  private void similar(Context request) throws InterruptedException, ExecutionException {
    String id = find(request).template().id();
    Relatives.Method method =
        Objects.requireNonNullElse(
            Http.query(request, "method", Http.oneOf(Relatives.Method.class)),
            Relatives.Method.CHROMA);
    answer(
        request,
        analysis
            .relatives()
            .map(
                relatives ->
                    relatives.to(id, method, RELATIVES).stream()
                        .map(
                            near ->
                                new Relatives.Relative(
                                    near.templateId(), Json.round(near.similarity())))
                        .toList()));
  }

  private void shared(Context request) throws InterruptedException, ExecutionException {
    answer(
        request,
        analysis.shared().map(all -> all.stream().map(TemplateRoutes::sharedView).toList()));
  }

  /** 202 says that the answer is still being worked out. */
  private static void answer(Context request, Optional<? extends List<?>> items) {
    Http.json(
        request.status(items.isPresent() ? 200 : 202),
        Http.page(items.isPresent() ? items.get() : List.of(), null));
  }

  private Library.Entry find(Context request) {
    return holdings
        .viewFor(request)
        .template(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no template with this id"));
  }

  static Map<String, String> checked(Map<String, String> details, Set<String> ownColumns) {
    for (String field : details.keySet()) {
      if (!LibraryEditor.DETAILS.contains(field) && !ownColumns.contains(field)) {
        throw new InputException(
            "\""
                + field
                + "\" is not a detail of a template; they are "
                + String.join(", ", LibraryEditor.DETAILS));
      }
    }
    return details;
  }

  private TemplateView view(View reader, Library.Entry entry) {
    return view(reader, entry, entry.excerpt().notes());
  }

  private TemplateView view(View reader, Library.Entry entry, List<String> notes) {
    Template template = entry.template();
    Excerpt excerpt = entry.excerpt();
    return new TemplateView(
        template.id(),
        reader.forStaff(folder.relativize(entry.file()).toString()),
        Json.round(template.seconds()),
        template.kind().name().toLowerCase(Locale.ROOT),
        reader.caller().scope().shown(template.metadata()),
        template.flight().from(),
        template.flight().until(),
        day(template.flight().start(), false),
        day(template.flight().end(), true),
        template.flight().channels().stream().sorted().toList(),
        entry.trim().startSeconds(),
        entry.trim().endSeconds(),
        new ExcerptView(
            Json.round(Samples.toSeconds(excerpt.fileSamples())),
            Json.round(Samples.toSeconds(excerpt.fromSample())),
            Json.round(Samples.toSeconds(excerpt.toSample())),
            excerpt.isInDoubt(),
            reader.unlessLimited(notes)));
  }

  private static @Nullable String day(Flight.@Nullable Edge edge, boolean isEnd) {
    return edge == null || !edge.isLocal() ? null : FlightCells.day(edge, isEnd).substring(0, 10);
  }

  private static SharedView sharedView(SharedAudio pair) {
    return new SharedView(
        pair.id(),
        Json.round(pair.part().fromSeconds()),
        Json.round(pair.part().toSeconds()),
        pair.otherId(),
        Json.round(pair.otherPart().fromSeconds()),
        Json.round(pair.otherPart().toSeconds()),
        pair.extent().name().toLowerCase(Locale.ROOT));
  }
}
