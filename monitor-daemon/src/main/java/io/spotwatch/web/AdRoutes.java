package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.TemplatePeriod;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Ads as the ledger knows them: their histories, merging and restoring, and what a change would do
 * to their airings.
 */
public record AdRoutes(Holdings holdings, TemplateRoutes templates, boolean hasArchive)
    implements Routes {
  /**
   * An ad that is no longer listened for.
   *
   * @param restorable whether its file is in the folder .retired
   */
  record Retired(
      String id,
      Map<String, String> metadata,
      @Nullable Double seconds,
      Instant retiredAt,
      boolean restorable) {}

  /** A time in which one template of an ad stayed the same. */
  record Version(
      String templateId,
      Instant from,
      @Nullable Instant to,
      @Nullable Double seconds,
      String change) {}

  record Merging(String into) {}

  enum Action {
    EDIT,
    REPLACE,
    MERGE,
    RETIRE,
    RESTORE
  }

  /** {@code id} is the new one of an edit, and {@code into} the ad of a merge. */
  record Intent(
      Action action,
      @Nullable String id,
      @Nullable String into,
      @JsonAnySetter Map<String, String> details) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/retired-templates",
                "listRetired",
                "The ads that are no longer listened for, by id.")
            .openTo(Audience.CLIENTS)
            .takes(Parameter.LIMIT, Parameter.CURSOR)
            .lists(Retired.class, this::retired),
        Route.get(
                "/templates/{id}/history",
                "getTemplateHistory",
                "The masters and edits of the ad that has or had this id, newest first.")
            .lists(Version.class, request -> Page.of(history(find(request)))),
        Route.post(
                "/templates/{id}/preview",
                "previewTemplateChange",
                "Says what a change would do to past airings, and changes nothing.")
            .answers(Intent.class, Effect.class, this::preview),
        Route.post(
                "/templates/{id}/merge",
                "mergeTemplate",
                "Makes it a version of another ad, which takes its airings. Clearing versionOf undoes that.")
            .answers(Merging.class, TemplateRoutes.TemplateView.class, this::merge),
        Route.post(
                "/templates/{id}/restore",
                "restoreTemplate",
                "Brings back a retired ad, with its versions and details.")
            .answers(TemplateRoutes.TemplateView.class, this::restore));
  }

  private Page<Retired> retired(Context request) throws IOException {
    View view = holdings.viewFor(request);
    Set<String> restorable =
        templates.editor() == null ? Set.of() : templates.requireEditor().restorable();
    Map<String, Retired> byId = new TreeMap<>();
    for (Ad ad : view.airings().ads().all()) {
      for (TemplatePeriod period : ad.allPeriods().toList()) {
        String id = period.templateId();
        Instant retiredAt = period.unloadedAt();
        // An earlier id is not retired, and a version is listed only if it was retired by itself.
        if (retiredAt != null
            && view.includes(ad)
            && (period.equals(ad.latest())
                || (period.isMerged()
                    && ad.versions().contains(period)
                    && restorable.contains(id)))) {
          byId.put(
              id,
              new Retired(
                  id,
                  view.caller().scope().shown(ad.details()),
                  period.details().seconds(),
                  retiredAt,
                  restorable.contains(id)));
        }
      }
    }
    byId.keySet().removeIf(id -> view.template(id).isPresent());
    return Page.of(request, List.copyOf(byId.values()), Retired::id);
  }

  private static List<Version> history(Ad ad) {
    List<Version> versions = new ArrayList<>();
    Map<String, TemplatePeriod> lastOfVersion = new HashMap<>();
    TemplatePeriod before = null;
    for (TemplatePeriod period : ad.periods()) {
      versions.add(version(period, before == null ? "added" : change(before, period)));
      before = period;
    }
    for (TemplatePeriod period : ad.versions()) {
      TemplatePeriod earlier = lastOfVersion.put(period.templateId(), period);
      if (earlier == null || !earlier.details().contentId().equals(period.details().contentId())) {
        versions.add(version(period, "another recording of it"));
      }
    }
    versions.sort(Comparator.comparing(Version::from).reversed());
    return versions;
  }

  private static Version version(TemplatePeriod period, String change) {
    return new Version(
        period.templateId(),
        period.loadedAt(),
        period.unloadedAt(),
        period.details().seconds(),
        change);
  }

  private static String change(TemplatePeriod before, TemplatePeriod after) {
    if (!before.templateId().equals(after.templateId())) {
      return "renamed from " + before.templateId();
    } else if (!before.details().contentId().equals(after.details().contentId())) {
      return before.details().fileId().equals(after.details().fileId())
          ? "trimmed"
          : "a new master";
    }
    return after.loadedAt().equals(before.unloadedAt()) ? "details edited" : "restored";
  }

  private Effect preview(Context request, Intent intent) {
    View view = holdings.viewFor(request);
    AdEffects effects =
        new AdEffects(
            view.airings(),
            find(request),
            view.records().knownNames().ad(request.pathParam("id")),
            hasArchive);
    Map<String, String> details =
        TemplateRoutes.checked(intent.details, find(request).details().keySet());
    return switch (intent.action) {
      case EDIT -> effects.ofEdit(intent.id, details);
      case REPLACE -> effects.ofReplacing(details.get("advertiser"));
      case MERGE ->
          effects.ofMerge(
              view.airings()
                  .ads()
                  .ofTemplate(
                      view.records().knownNames().ad(Objects.toString(intent.into, "").strip()))
                  .orElseThrow(
                      () -> new InputException("into names no template; give the id of one")));
      case RETIRE -> effects.ofRetiring();
      case RESTORE -> effects.ofRestoring();
    };
  }

  private TemplateRoutes.TemplateView merge(Context request, Merging merging)
      throws IOException, InterruptedException {
    String id = templates.find(request).template().id();
    templates.change(editor -> editor.edit(id, Map.of(Ad.VERSION_OF, merging.into.strip())));
    return templates.view(request, id);
  }

  private TemplateRoutes.TemplateView restore(Context request)
      throws IOException, InterruptedException {
    Ad ad = find(request);
    String id = request.pathParam("id");
    templates.change(editor -> editor.restore(id, ad.details()));
    return templates.view(request, id);
  }

  private Ad find(Context request) {
    View view = holdings.viewFor(request);
    return view.airings()
        .ads()
        .ofTemplate(view.records().knownNames().ad(request.pathParam("id")))
        .orElseThrow(() -> new HttpResponseException(404, "No ad has had this id"));
  }
}
