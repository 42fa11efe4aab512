package io.spotwatch.archive.discovery;

import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Flight;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.engine.AreaSearch;
import io.spotwatch.match.feature.Spectrum;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the matcher over past audio, for the library's ads and the candidates together. */
final class AiringSearch {
  /** Enough around a span for the matcher to hear that an ad ends there, or goes on. */
  private static final int MARGIN = Span.frames(6.0);

  private final PastAudio past;
  private final AiringMap airings;
  private final Catalog catalog;

  AiringSearch(PastAudio past, AiringMap airings, List<Template> known, Collection<Spot> spots) {
    this.past = past;
    this.airings = airings;
    // A known ad is left out whether or not it is in its flight, and music may lie under a new ad.
    Stream<Template> ads =
        known.stream()
            .filter(ad -> ad.kind() == TemplateKind.SPOT)
            .map(
                ad ->
                    new Template(
                        ad.id(),
                        ad.kind(),
                        ad.samples(),
                        ad.fingerprint(),
                        Map.of(),
                        Flight.ALWAYS));
    catalog =
        AreaSearch.catalogOf(
            Stream.concat(ads, spots.stream().map(Spot::template)).toList(),
            MatcherSettings.DEFAULT);
  }

  Catalog catalog() {
    return catalog;
  }

  /** Notes the whole airings in some spans. */
  void search(Stream<Span> spans) {
    if (catalog.templates().isEmpty()) {
      return;
    }
    // An airing that a span cuts through must be heard whole, or a part of it could take its place.
    Stream<Span> whole =
        spans.map(
            span ->
                airings.overlapping(span.widened(MARGIN)).stream()
                    .map(AiringMap.Entry::span)
                    .reduce(span, Span::hull));
    for (Span span : Span.union(whole.map(one -> one.widened(MARGIN)))) {
      Frames frames = past.frames(span);
      for (Airing airing : AreaSearch.findAll(catalog, frames.areas(), frames.levelsDb())) {
        if (airing.complete() && !isCutByEdge(airing, frames.span())) {
          airings.put(entryOf(airing, frames.span().from()));
        }
      }
    }
  }

  private boolean isCutByEdge(Airing airing, Span searched) {
    Span span = entryOf(airing, searched.from()).span();
    return airings.overlapping(span).stream()
        .anyMatch(earlier -> !searched.contains(earlier.span()));
  }

  /** Where a candidate sounds the same as a known ad, it is the known ad. */
  private static AiringMap.Entry entryOf(Airing airing, long origin) {
    String id =
        Stream.concat(Stream.of(airing.template().id()), airing.alternatives().stream())
            .filter(Spot::isKnown)
            .findFirst()
            .orElse(airing.template().id());
    return new AiringMap.Entry(
        Spot.idOf(id),
        Spot.isKnown(id),
        new Span(origin + frameOf(airing.startSample()), origin + frameOf(airing.endSample())));
  }

  private static long frameOf(long sample) {
    return Math.round(sample / (double) Spectrum.HOP_SAMPLES);
  }
}
