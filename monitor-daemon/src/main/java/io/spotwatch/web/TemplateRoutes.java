package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.similar.Relatives;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.apache.commons.io.function.IOConsumer;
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
  private static final Parameter<Relatives.Method> METHOD =
      Parameter.oneOf(
          "method", "What counts as resemblance. Default: chroma.", Relatives.Method.class);

  /**
   * {@code activeTo} is the moment at which its flight ends, on a channel with no zone of its own.
   * The days are given where they go by each channel's clock.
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

  record TemplateList(@JsonUnwrapped Page<TemplateView> page, List<String> problems) {}

  record NewTemplate(
      @Nullable String id, @Nullable Boolean replace, @JsonAnySetter Map<String, String> details) {}

  record TemplateEdit(@Nullable String id, @JsonAnySetter Map<String, String> details) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/templates", "listTemplates", "The library, by id, and what could not be loaded.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .answers(TemplateList.class, this::list),
        Route.post(
                "/templates",
                "addTemplate",
                "Adds a file of up to 512 MB. The form's fields can also be query parameters.")
            .uploads(NewTemplate.class)
            .creates()
            .answers(TemplateView.class, this::upload),
        Route.get("/templates/{id}", "getTemplate", "One template.")
            .openTo(Audience.CLIENTS)
            .answers(TemplateView.class, request -> view(holdings.viewFor(request), find(request))),
        Route.patch(
                "/templates/{id}",
                "editTemplate",
                "Sets details; an empty value clears one. Past airings follow, under a new id too.")
            .answers(TemplateEdit.class, TemplateView.class, this::edit),
        Route.delete(
            "/templates/{id}",
            "retireTemplate",
            "Takes a template and its versions out of the library. Its airings stay.",
            request -> change(editor -> editor.remove(find(request).template().id()))),
        Route.get(
                "/templates/{id}/audio", "getTemplateAudio", "A template as it is matched, as WAV.")
            .openTo(Audience.CLIENTS)
            .sends(Route.Form.AUDIO, this::playAd),
        Route.get(
                "/templates/{id}/master",
                "getTemplateMaster",
                "All of a template's file, with what is cut from it, as WAV.")
            .sends(Route.Form.AUDIO, this::playMaster),
        Route.get(
                "/templates/{id}/similar",
                "listRelatives",
                "A template's five nearest relatives. While they are being worked out, the status is 202.")
            .takes(METHOD)
            .lists(Relatives.Relative.class, this::similar),
        Route.get(
                "/shared-audio",
                "listSharedAudio",
                "Which ads share audio, and where. While that is being worked out, the status is 202.")
            .lists(
                SharedView.class,
                request -> onceKnown(request, analysis.shared()).map(TemplateRoutes::sharedView)));
  }

  LibraryEditor requireEditor() {
    if (editor == null) {
      throw new HttpResponseException(
          409, "This daemon follows the templates topic; change the library where it is published");
    }
    return editor;
  }

  /** Returns once the ledger has followed, unless that takes long. */
  void change(IOConsumer<LibraryEditor> edit) throws IOException, InterruptedException {
    try {
      edit.accept(requireEditor());
    } catch (ConflictException taken) {
      throw taken;
    } catch (InputException refused) {
      throw new InputException(
          String.valueOf(refused.getMessage()).replace(folder + File.separator, ""), refused);
    }
    holdings.awaitSettled();
  }

  TemplateView view(Context request, String id) {
    View view = holdings.viewFor(request);
    return view(view, loaded(view, id));
  }

  TemplateView add(Context request, Upload upload, NewTemplate wanted)
      throws IOException, InterruptedException {
    List<String> added = new ArrayList<>();
    change(
        editor ->
            added.add(
                editor.add(
                    upload.file(),
                    upload.name(),
                    wanted.id,
                    checked(wanted.details, Set.of()),
                    Boolean.TRUE.equals(wanted.replace))));
    String id = added.get(0);
    View view = holdings.viewFor(request);
    return view(view, loaded(view, id), requireEditor().notes(id));
  }

  private Library.Entry loaded(View view, String id) {
    return view.template(id)
        .orElseThrow(() -> new InputException(String.join("; ", problems(view))));
  }

  private List<String> problems(View view) {
    return view.libraryProblems().stream()
        .map(problem -> problem.replace(folder + File.separator, ""))
        .toList();
  }

  private TemplateList list(Context request) {
    View view = holdings.viewFor(request);
    return new TemplateList(
        Page.of(request, view.templates(), entry -> entry.template().id())
            .map(entry -> view(view, entry)),
        problems(view));
  }

  private void playAd(Context request) throws IOException {
    Library.Entry entry = find(request);
    masters.send(request, entry, entry.excerpt().fromSample(), entry.excerpt().toSample());
  }

  private void playMaster(Context request) throws IOException {
    Library.Entry entry = find(request);
    masters.send(request, entry, 0, entry.excerpt().fileSamples());
  }

  private TemplateView upload(Context request) throws IOException, InterruptedException {
    requireEditor();
    try (Upload upload = Upload.of(request, spool, MAX_UPLOAD_BYTES)) {
      return add(request, upload, upload.fieldsAs(NewTemplate.class));
    }
  }

  private TemplateView edit(Context request, TemplateEdit edit)
      throws IOException, InterruptedException {
    Template template = find(request).template();
    Map<String, String> details = checked(edit.details, template.metadata().keySet());
    String id = Objects.requireNonNullElse(edit.id, template.id()).strip();
    if (!id.equals(template.id())) {
      details.put("id", id);
    }
    change(editor -> editor.edit(template.id(), details));
    return view(request, id);
  }

  private Page<Relatives.Relative> similar(Context request)
      throws InterruptedException, ExecutionException {
    String id = find(request).template().id();
    Relatives.Method method = METHOD.in(request, Relatives.Method.CHROMA);
    return onceKnown(
            request, analysis.relatives().map(relatives -> relatives.to(id, method, RELATIVES)))
        .map(near -> new Relatives.Relative(near.templateId(), Json.round(near.similarity())));
  }

  private static <T> Page<T> onceKnown(Context request, Optional<List<T>> items) {
    request.status(items.isPresent() ? 200 : 202);
    return Page.of(items.orElse(List.of()));
  }

  Library.Entry find(Context request) {
    return holdings
        .viewFor(request)
        .template(request.pathParam("id"))
        .orElseThrow(() -> new HttpResponseException(404, "There is no template with this id"));
  }

  /** A null clears a detail, as an empty value does. */
  static Map<String, String> checked(Map<String, String> given, Set<String> ownColumns) {
    // New columns of the manifest come in the usual order.
    Map<String, String> details =
        new TreeMap<>(
            Comparator.<String>comparingInt(LibraryEditor.DETAILS::indexOf)
                .thenComparing(name -> name));
    given.forEach(
        (name, value) -> {
          if (!LibraryEditor.DETAILS.contains(name) && !ownColumns.contains(name)) {
            throw new InputException(
                Messages.quote(name)
                    + " is not a detail of a template; they are "
                    + String.join(", ", LibraryEditor.DETAILS));
          }
          details.put(name, Objects.toString(value, ""));
        });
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
