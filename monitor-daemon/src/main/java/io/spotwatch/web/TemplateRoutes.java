package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.event.Json;
import io.spotwatch.io.InputException;
import io.spotwatch.library.Excerpt;
import io.spotwatch.library.Library;
import io.spotwatch.library.LibraryEditor;
import io.spotwatch.library.Master;
import io.spotwatch.match.SharedAudio;
import io.spotwatch.match.Template;
import io.spotwatch.similar.Relatives;
import java.io.File;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The library: listing, listening, and changing it. */
record TemplateRoutes(Supplier<Backend> backend, LibraryAnalysis study) {
  static final long MAX_UPLOAD_BYTES = 512L << 20;

  private static final int RELATIVES = 5;

  /** {@code activeTo} is the moment at which it stops being reported. */
  record TemplateView(
      String id,
      String file,
      double seconds,
      String kind,
      Map<String, String> metadata,
      @Nullable Instant activeFrom,
      @Nullable Instant activeTo,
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

  void addTo(RoutesConfig routes) {
    routes.get("/api/v1/templates", this::list);
    routes.post("/api/v1/templates", this::upload);
    routes.get(
        "/api/v1/templates/{id}",
        request -> Http.json(request, view(find(request), backend.get())));
    routes.patch("/api/v1/templates/{id}", this::edit);
    routes.delete("/api/v1/templates/{id}", this::retire);
    routes.get(
        "/api/v1/templates/{id}/audio",
        request ->
            Http.audio(
                request, "audio/wav", Wav.toBytes(find(request).audio(backend.get().ffmpeg()))));
    routes.get(
        "/api/v1/templates/{id}/master",
        request ->
            Http.audio(
                request,
                "audio/wav",
                Wav.toBytes(Master.readWhole(find(request).file(), backend.get().ffmpeg()))));
    routes.get("/api/v1/templates/{id}/similar", this::similar);
    routes.get("/api/v1/shared-audio", this::shared);
  }

  static void add(Context request, Http.Upload upload, LibraryEditor editor, Backend backend)
      throws IOException {
    Map<String, String> details = new LinkedHashMap<>(upload.fields());
    String wantedId = details.remove("id");
    boolean replace = "true".equals(details.remove("replace"));
    String id =
        editor.add(upload.file(), upload.name(), wantedId, checked(details, Set.of()), replace);
    Library.Entry entry =
        backend
            .library()
            .get()
            .find(id)
            .orElseThrow(
                () -> new InputException(String.join("; ", backend.library().get().problems())));
    Http.json(request.status(201), view(entry, backend));
  }

  private void list(Context request) {
    Library library = backend.get().library().get();
    Map<String, @Nullable Object> page =
        Http.page(
            request,
            library.entries(),
            entry -> entry.template().id(),
            entry -> view(entry, backend.get()));
    String folder = backend.get().library().folder().path() + File.separator;
    page.put(
        "problems",
        library.problems().stream().map(problem -> problem.replace(folder, "")).toList());
    Http.json(request, page);
  }

  private void upload(Context request) throws IOException {
    LibraryEditor editor = backend.get().requireEditor();
    try (Http.Upload upload =
        Http.upload(request, backend.get().store().folder().spool(), MAX_UPLOAD_BYTES)) {
      add(request, upload, editor, backend.get());
    }
  }

  private void edit(Context request) throws IOException {
    Template template = find(request).template();
    backend
        .get()
        .requireEditor()
        .edit(template.id(), checked(Http.fields(request), template.metadata().keySet()));
    Http.json(request, view(find(request), backend.get()));
  }

  private void retire(Context request) throws IOException {
    backend.get().requireEditor().remove(find(request).template().id());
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
        LibraryAnalysis.soon(study.relatives(backend.get()))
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
        LibraryAnalysis.soon(study.shared(backend.get()))
            .map(all -> all.stream().map(TemplateRoutes::view).toList()));
  }

  /** 202 says that the answer is still being worked out. */
  private static void answer(Context request, Optional<? extends List<?>> items) {
    Http.json(
        request.status(items.isPresent() ? 200 : 202),
        Http.page(items.isPresent() ? items.get() : List.of(), null));
  }

  private Library.Entry find(Context request) {
    return backend
        .get()
        .library()
        .get()
        .find(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no template with this id"));
  }

  private static Map<String, String> checked(Map<String, String> details, Set<String> ownColumns) {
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

  private static TemplateView view(Library.Entry entry, Backend backend) {
    Template template = entry.template();
    Excerpt excerpt = entry.excerpt();
    return new TemplateView(
        template.id(),
        backend.library().folder().path().relativize(entry.file()).toString(),
        Json.round(template.seconds()),
        template.kind().name().toLowerCase(Locale.ROOT),
        template.metadata(),
        template.flight().from(),
        template.flight().until(),
        template.flight().channels().stream().sorted().toList(),
        entry.trim().startSeconds(),
        entry.trim().endSeconds(),
        new ExcerptView(
            Json.round(Samples.toSeconds(excerpt.fileSamples())),
            Json.round(Samples.toSeconds(excerpt.fromSample())),
            Json.round(Samples.toSeconds(excerpt.toSample())),
            excerpt.isInDoubt(),
            excerpt.notes()));
  }

  private static SharedView view(SharedAudio pair) {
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
