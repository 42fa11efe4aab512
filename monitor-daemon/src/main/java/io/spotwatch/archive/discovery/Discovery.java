package io.spotwatch.archive.discovery;

import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns the links of past audio into candidates, a round at a time. The links say what repeats and
 * where its edges are. Each candidate then becomes a template, and the matcher says where it aired.
 * Used by one thread.
 */
final class Discovery {
  /** Each takes about 150 kB of memory and 1 MB of disk. */
  static final int MAX_SPOTS = 5000;

  /** The airings of something that repeats, and is not offered. */
  record Other(RepeatKinds.Kind kind, List<Span> airings) {}

  /**
   * What a round left over.
   *
   * @param unheld how many ads could not be offered, because their audio is gone or there are too
   *     many
   */
  record Round(List<Other> others, int unheld) {}

  /** Is asked before a candidate is withdrawn, since a person may have dealt with it. */
  @FunctionalInterface
  interface Keeper {
    boolean release(String id) throws IOException;
  }

  private final Keeper keeper;
  private final PastAudio past;
  private final DiscoverySettings settings;
  private final ClipFolder clips;
  private final SpotMaker maker;
  private final Map<String, Spot> spots = new LinkedHashMap<>();
  private final AiringMap airings;

  /**
   * Repeats that gave no candidate, so that they are tried again only when they have aired again.
   */
  private Set<List<Span>> fruitless = Set.of();

  Discovery(
      PastAudio past,
      DiscoverySettings settings,
      ClipSource source,
      ClipFolder clips,
      Collection<Spot> earlier,
      AiringMap airings,
      Keeper keeper) {
    this.keeper = keeper;
    this.past = past;
    this.settings = settings;
    this.clips = clips;
    this.airings = airings;
    maker = new SpotMaker(past, source, clips);
    earlier.forEach(spot -> spots.put(spot.id(), spot));
  }

  /** Takes account of new audio. {@code isGrowing} tells whether more may come of a run. */
  Round update(List<Span> added, List<Template> known, LongPredicate isGrowing)
      throws IOException, InterruptedException {
    airings.removeIf(
        airing ->
            !past.holds(airing.span()) || !(airing.isKnown() || spots.containsKey(airing.id())));
    AiringSearch search = new AiringSearch(past, airings, known, spots.values());
    long longest =
        Span.frames(
            search.catalog().templates().stream().mapToDouble(Template::seconds).max().orElse(0)
                * 1.05);
    search.search(
        added.stream().map(span -> span.hull(new Span(span.widened(longest).from(), span.to()))));

    AiringMap knownAirings = airings.known();
    RepeatGraph graph = BreakSplitter.split(past, knownAirings, settings);
    if (withdrawMiscut(graph)) {
      search = new AiringSearch(past, airings, known, spots.values());
    }
    RepeatKinds kinds = new RepeatKinds(past, graph, knownAirings, settings, isGrowing);
    List<List<Span>> wanted = new ArrayList<>();
    List<Other> others = new ArrayList<>();
    for (RepeatGraph.Repeat repeat : graph.repeats()) {
      List<Span> spans = repeat.alone.stream().map(RepeatGraph.Occurrence::span).toList();
      if (spans.size() >= 2 && !isExplained(spans)) {
        RepeatKinds.Kind kind = kinds.of(repeat);
        if (kind == RepeatKinds.Kind.SPOT) {
          wanted.add(spans);
        } else {
          others.add(new Other(kind, spans));
        }
      }
    }
    // An ad that the library gained since may explain one.
    List<List<Span>> untried = wanted.stream().filter(spans -> !fruitless.contains(spans)).toList();
    search.search(untried.stream().flatMap(List::stream));
    int unheld =
        offer(untried.stream().filter(spans -> !isExplained(spans)).toList(), graph, known);
    withdrawRare();
    fruitless = wanted.stream().filter(spans -> !isExplained(spans)).collect(Collectors.toSet());
    return new Round(others, unheld);
  }

  /** Withdraws the candidates that have become templates, or that the library has since gained. */
  void giveWay(List<Template> added, Set<String> becameTemplates, List<Template> known)
      throws IOException {
    AiringMap heard = new AiringMap(List.of());
    Map<String, List<Span>> byId = airingsById();
    new AiringSearch(past, heard, added, List.of())
        .search(byId.values().stream().map(spans -> spans.get(spans.size() - 1)));
    List<Span> freed = new ArrayList<>();
    for (String id : List.copyOf(spots.keySet())) {
      List<Span> spans = byId.getOrDefault(id, List.of());
      if ((becameTemplates.contains(id)
              || spans.stream().anyMatch(span -> heard.at(span).isPresent()))
          && withdraw(id)) {
        freed.addAll(spans);
      }
    }
    if (!freed.isEmpty()) {
      new AiringSearch(past, airings, known, spots.values()).search(freed.stream());
    }
  }

  Collection<Spot> spots() {
    return spots.values();
  }

  AiringMap airings() {
    return airings;
  }

  /** Each candidate's airings, in order of position. */
  Map<String, List<Span>> airingsById() {
    return airings.all().stream()
        .filter(airing -> !airing.isKnown() && past.holds(airing.span()))
        .collect(
            Collectors.groupingBy(
                AiringMap.Entry::id,
                Collectors.mapping(AiringMap.Entry::span, Collectors.toList())));
  }

  /** In order of time, or else of channel and offset. */
  List<Candidate.Airing> describe(List<Span> spans) {
    Map<String, Instant> latest = new HashMap<>();
    return spans.stream()
        .map(
            span -> {
              Chunk.Mark mark = past.markAt(span);
              return new Candidate.Airing(
                  past.chunkOf(span).orElseThrow().channel(),
                  mark.time(),
                  mark.offsetSeconds() == null
                      ? null
                      : Json.round(Math.max(0, mark.offsetSeconds())),
                  Json.round(span.seconds()));
            })
        .sorted(Candidate.Airing.BY_TIME)
        // Where a logger's files overlap, an airing is in both.
        .filter(
            airing -> {
              Instant start = airing.start();
              Instant before = start == null ? null : latest.put(airing.channel(), start);
              return start == null
                  || before == null
                  || Duration.between(before, start).toMillis() > 500 * airing.airtimeSeconds();
            })
        .toList();
  }

  /** Forgets a candidate and its clip, if that is allowed. */
  private boolean withdraw(String id) throws IOException {
    if (!keeper.release(id)) {
      return false;
    }
    spots.remove(id);
    airings.removeIf(airing -> !airing.isKnown() && airing.id().equals(id));
    clips.delete(id);
    return true;
  }

  private boolean isExplained(List<Span> spans) {
    return 2
            * spans.stream()
                .filter(
                    span ->
                        airings.overlapping(span).stream()
                            .anyMatch(airing -> airing.span().contains(span)))
                .count()
        > spans.size();
  }

  /** Returns how many could not be offered. */
  private int offer(List<List<Span>> repeats, RepeatGraph graph, List<Template> known)
      throws IOException, InterruptedException {
    List<List<Span>> mostAired =
        repeats.stream()
            .sorted(Comparator.comparingInt(spans -> -spans.size()))
            .limit(Math.max(0, MAX_SPOTS - spots.size()))
            .toList();
    Map<Spot, List<Span>> made = maker.make(mostAired, spots::containsKey);
    if (made.isEmpty()) {
      return repeats.size();
    }
    Catalog all =
        new AiringSearch(
                past,
                airings,
                known,
                Stream.concat(spots.values().stream(), made.keySet().stream()).toList())
            .catalog();
    for (Spot spot : made.keySet()) {
      if (maker.relate(spot, all).stream()
          .anyMatch(id -> Spot.isKnown(id) || spots.containsKey(Spot.idOf(id)))) {
        clips.delete(spot.id());
      } else {
        spots.put(spot.id(), spot);
      }
    }
    new AiringSearch(past, airings, known, spots.values())
        .search(made.values().stream().flatMap(spans -> withImages(spans, graph)));
    // The links heard the same audio there, though the matcher found a hole in it.
    made.forEach(
        (spot, spans) ->
            spans.stream()
                .filter(span -> spots.containsKey(spot.id()) && airings.overlapping(span).isEmpty())
                .forEach(span -> airings.put(new AiringMap.Entry(spot.id(), false, span))));
    return repeats.size() - made.size();
  }

  /** Other airings may lie in reruns and simulcasts, or have been linked only in part. */
  private static Stream<Span> withImages(List<Span> spans, RepeatGraph graph) {
    List<Span> all = spans;
    for (int hop = 0; hop < 2; hop++) {
      Map<Long, Span> distinct = new HashMap<>();
      Stream.concat(all.stream(), all.stream().flatMap(graph::imagesOf))
          .forEach(span -> distinct.putIfAbsent(span.from() / Span.TOLERANCE, span));
      all = List.copyOf(distinct.values());
    }
    return all.stream();
  }

  /**
   * Later airings may show that a candidate is two ads, or a part of one. Tells whether any was.
   */
  private boolean withdrawMiscut(RepeatGraph graph) throws IOException {
    boolean any = false;
    for (Map.Entry<String, List<Span>> spot : airingsById().entrySet()) {
      List<List<Span>> there =
          spot.getValue().stream()
              .map(
                  span ->
                      graph.overlapping(span).stream()
                          .filter(RepeatGraph.Occurrence::standsAlone)
                          .map(RepeatGraph.Occurrence::span)
                          .filter(other -> other.overlap(span) > Span.TOLERANCE)
                          .toList())
              .toList();
      long confirmed =
          IntStream.range(0, there.size())
              .filter(i -> there.get(i).stream().anyMatch(spot.getValue().get(i)::coincides))
              .count();
      long disputed = there.stream().filter(others -> !others.isEmpty()).count() - confirmed;
      any |= confirmed < 2 && disputed >= 2 && withdraw(spot.getKey());
    }
    return any;
  }

  /** A candidate goes when its airings have left the horizon, or have proved to be other ads'. */
  private void withdrawRare() throws IOException {
    Map<String, List<Span>> byId = airingsById();
    for (String id : List.copyOf(spots.keySet())) {
      if (byId.getOrDefault(id, List.of()).size() < 2) {
        withdraw(id);
      }
    }
  }
}
