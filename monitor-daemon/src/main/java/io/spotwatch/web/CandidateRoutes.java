package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.CandidateLog;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The ads that were discovered: listing, listening, and deciding.
 *
 * @param book null when discovery is off
 */
public record CandidateRoutes(
    @Nullable CandidateBook book, TemplateRoutes templates, ReportSettings report)
    implements Routes {
  private static final int LISTED_AIRINGS = 20;
  private static final Parameter<CandidateLog.State> STATE =
      Parameter.oneOf("state", "By default new.", CandidateLog.State.class);

  /** {@code trimStart} and {@code trimEnd} are the ad's edges in its clip. */
  record CandidateView(
      String id,
      String kind,
      String state,
      double seconds,
      @Nullable Instant foundAt,
      List<String> relatives,
      int airingCount,
      List<String> channels,
      List<Candidate.Airing> airings,
      double trimStart,
      double trimEnd,
      @Nullable String templateId,
      @Nullable String mergedInto) {}

  @FunctionalInterface
  private interface Decision {
    void make(String id) throws IOException;
  }

  /** {@code waiting} is how many are new, of any day. */
  record CandidateList(@JsonUnwrapped Page<CandidateView> page, long waiting) {}

  record Naming(String id, @JsonAnySetter Map<String, String> details) {}

  record Merging(String into, @Nullable Double trimStart, @Nullable Double trimEnd) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/candidates",
                "listCandidates",
                "The discovered ads, the most aired first, each with its latest 20 airings. from and to choose by when they were found.")
            .takes(STATE)
            .takes(Parameter.FROM, Parameter.TO, Parameter.ZONE)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .answers(CandidateList.class, this::list),
        Route.get("/candidates/{id}", "getCandidate", "One candidate, with all its airings.")
            .answers(CandidateView.class, request -> view(find(request), Integer.MAX_VALUE)),
        Route.get(
                "/candidates/{id}/audio",
                "getCandidateAudio",
                "Its best airing, with a little on each side, as WAV.")
            .sends(Route.Form.AUDIO, this::audio),
        Route.post(
                "/candidates/{id}/name",
                "nameCandidate",
                "Makes it a template. Its airings in the archive become detections.")
            .answers(Naming.class, CandidateView.class, this::name),
        Route.post(
                "/candidates/{id}/merge",
                "mergeCandidate",
                "Says that it is a version of a template or of another candidate.")
            .answers(Merging.class, CandidateView.class, this::merge),
        Route.post("/candidates/{id}/dismiss", "dismissCandidate", "Never offers it again.")
            .answers(CandidateView.class, request -> decide(request, requireBook()::dismiss)),
        Route.post(
                "/candidates/{id}/restore",
                "restoreCandidate",
                "Undoes a dismissal, or a merging into another candidate.")
            .answers(CandidateView.class, request -> decide(request, requireBook()::restore)));
  }

  private CandidateList list(Context request) {
    ReportSettings settings = Parameter.settings(request, report);
    CandidateLog.State state = STATE.in(request, CandidateLog.State.NEW);
    Dates.Stamp from = Parameter.FROM.in(request);
    Dates.Stamp to = Parameter.TO.in(request);
    Periods found =
        Periods.between(
            from == null ? null : settings.startOf(from), to == null ? null : settings.endOf(to));
    List<CandidateBook.Item> items =
        requireBook().items().stream()
            .filter(
                item ->
                    item.entry().state() == state
                        && found.contains(Objects.requireNonNull(item.entry().foundAt())))
            .map(item -> Map.entry(rank(item), item))
            .sorted(Map.Entry.comparingByKey())
            .map(Map.Entry::getValue)
            .toList();
    return new CandidateList(
        Page.of(request, items, CandidateRoutes::rank).map(item -> view(item, LISTED_AIRINGS)),
        requireBook().waiting());
  }

  private void audio(Context request) throws IOException {
    CandidateLog.Entry entry = find(request).entry();
    if (entry.templateId() != null) {
      throw new HttpResponseException(
          404, "It has become the template \"" + entry.templateId() + "\", which has its audio");
    }
    AudioResponse.send(
        request, "audio/wav", requireBook().clips().file(entry.id()), "Its clip is missing");
  }

  private CandidateView name(Context request, Naming naming) throws IOException {
    Map<String, String> details = TemplateRoutes.checked(naming.details, Set.of());
    return decide(
        request, id -> requireBook().name(id, naming.id, details, templates.requireEditor()));
  }

  private CandidateView merge(Context request, Merging merging) throws IOException {
    return decide(
        request,
        id ->
            requireBook()
                .merge(
                    id,
                    merging.into.strip(),
                    merging.trimStart,
                    merging.trimEnd,
                    templates::requireEditor));
  }

  private CandidateView decide(Context request, Decision decision) throws IOException {
    decision.make(find(request).entry().id());
    return view(find(request), LISTED_AIRINGS);
  }

  private CandidateBook.Item find(Context request) {
    return requireBook()
        .find(request.pathParam("id"))
        .orElseThrow(
            () ->
                new HttpResponseException(
                    404,
                    "There is no candidate with this id; it may have been cut anew, or have left the horizon"));
  }

  private CandidateBook requireBook() {
    if (book == null) {
      throw new HttpResponseException(
          404, "Discovery is off; add \"discovery: {}\" to the configuration");
    }
    return book;
  }

  /** Text that sorts the most aired first. */
  private static String rank(CandidateBook.Item item) {
    return (Integer.MAX_VALUE - item.candidate().airings().size()) + item.entry().id();
  }

  private static CandidateView view(CandidateBook.Item item, int latestAirings) {
    Candidate found = item.candidate();
    CandidateLog.Entry entry = item.entry();
    List<Candidate.Airing> airings = found.airings();
    return new CandidateView(
        found.id(),
        found.kind(),
        entry.state().name().toLowerCase(Locale.ROOT),
        found.seconds(),
        found.foundAt(),
        found.relatives(),
        airings.size(),
        airings.stream().map(Candidate.Airing::channel).distinct().sorted().toList(),
        airings.subList(Math.max(0, airings.size() - latestAirings), airings.size()),
        Json.round(entry.fromSeconds()),
        Json.round(entry.toSeconds()),
        entry.templateId(),
        entry.mergedInto());
  }
}
