package io.spotwatch.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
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

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/candidates", this::list);
    routes.get(
        "/api/v1/candidates/{id}",
        request -> Http.json(request, view(find(request), Integer.MAX_VALUE)));
    routes.get("/api/v1/candidates/{id}/audio", this::audio);
    routes.post("/api/v1/candidates/{id}/name", this::name);
    routes.post("/api/v1/candidates/{id}/merge", this::merge);
    routes.post(
        "/api/v1/candidates/{id}/dismiss", request -> decide(request, requireBook()::dismiss));
    routes.post(
        "/api/v1/candidates/{id}/restore", request -> decide(request, requireBook()::restore));
  }

  private void list(Context request) {
    ReportSettings settings = Http.settings(request, report);
    CandidateLog.State state =
        Objects.requireNonNullElse(
            Http.query(request, "state", Http.oneOf(CandidateLog.State.class)),
            CandidateLog.State.NEW);
    Periods found =
        Periods.between(
            Http.query(request, "from", text -> settings.startOf(Http.stamp(text))),
            Http.query(request, "to", text -> settings.endOf(Http.stamp(text))));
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
    Map<String, @Nullable Object> page =
        Http.page(request, items, CandidateRoutes::rank, item -> view(item, LISTED_AIRINGS));
    page.put("waiting", requireBook().waiting());
    Http.json(request, page);
  }

  private void audio(Context request) throws IOException {
    CandidateLog.Entry entry = find(request).entry();
    if (entry.templateId() != null) {
      throw new HttpResponseException(
          404, "It has become the template \"" + entry.templateId() + "\", which has its audio");
    }
    AudioResponse.send(request, "audio/wav", requireBook().clips().file(entry.id()));
  }

  private void name(Context request) throws IOException {
    Map<String, String> details = Http.fields(request);
    String templateId = Objects.requireNonNullElse(details.remove("id"), "");
    if (templateId.isBlank()) {
      throw new InputException("id is missing; give the new template one");
    }
    decide(
        request,
        id ->
            requireBook()
                .name(
                    id,
                    templateId,
                    TemplateRoutes.checked(details, Set.of()),
                    templates.requireEditor()));
  }

  private void merge(Context request) throws IOException {
    String into = Http.required(Http.fields(request, "into"), "into", String::strip);
    decide(request, id -> requireBook().merge(id, into, templates::requireEditor));
  }

  private void decide(Context request, Decision decision) throws IOException {
    decision.make(find(request).entry().id());
    Http.json(request, view(find(request), LISTED_AIRINGS));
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
