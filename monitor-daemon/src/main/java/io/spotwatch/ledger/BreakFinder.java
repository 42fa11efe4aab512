package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.settle.Observation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Finds some ads' places in their breaks, from the stretches of their channels' index that are
 * around them.
 */
record BreakFinder(Database database, Duration breakGap) {
  /**
   * Ads that never pause, as on a shopping channel, are not followed further than this each way.
   */
  private static final int MAX_REACH = 500;

  /** A pause up to this long may be ads that are not in the library, inside one break. */
  private static final long UNKNOWN_ADS_MILLIS = 120_000;

  /** Few breaks go on for longer from any of their ads. */
  private static final long USUAL_REACH_MILLIS = 6 * 60_000;

  /** Music has no place. */
  record Wanted(Detection detection, boolean isMusic) {}

  private record Neighbour(long startMillis, long seq, long endMillis) {
    static final Comparator<Neighbour> IN_ORDER =
        Comparator.comparingLong(Neighbour::startMillis).thenComparingLong(Neighbour::seq);
  }

  List<AiringLog.Placed> place(List<AiringQuery.Row<Wanted>> ads) {
    Map<Long, AiringLog.Placed> placed = new HashMap<>();
    List<AiringQuery.Row<Wanted>> open = ads.stream().filter(ad -> !ad.value().isMusic).toList();
    for (long reach = USUAL_REACH_MILLIS + breakGap.toMillis() + UNKNOWN_ADS_MILLIS;
        !open.isEmpty();
        reach *= 4) {
      Map<String, List<Neighbour>> byChannel = around(open, reach);
      for (AiringQuery.Row<Wanted> ad : open) {
        place(ad, byChannel.getOrDefault(ad.value().detection.channel(), List.of()), reach)
            .ifPresent(found -> placed.put(ad.seq(), found));
      }
      open = open.stream().filter(ad -> !placed.containsKey(ad.seq())).toList();
    }
    return ads.stream()
        .map(
            ad ->
                placed.getOrDefault(
                    ad.seq(), new AiringLog.Placed(ad.value().detection, null, null)))
        .toList();
  }

  /** Empty if its break may go on beyond what was read. */
  private Optional<AiringLog.Placed> place(
      AiringQuery.Row<Wanted> ad, List<Neighbour> all, long reachMillis) {
    AiringLog.Placed unknown = new AiringLog.Placed(ad.value().detection, null, null);
    int own =
        Collections.binarySearch(all, new Neighbour(ad.rank(), ad.seq(), 0), Neighbour.IN_ORDER);
    if (own < 0) {
      return Optional.of(unknown);
    }
    int first = own;
    int last = own;
    while (own - first < MAX_REACH && pauseBefore(all, first) <= breakGap.toMillis()) {
      first--;
    }
    while (last - own < MAX_REACH && pauseBefore(all, last + 1) <= breakGap.toMillis()) {
      last++;
    }
    long apartMillis = breakGap.toMillis() + UNKNOWN_ADS_MILLIS;
    if (Math.min(pauseBefore(all, first), pauseBefore(all, last + 1)) <= apartMillis) {
      return Optional.of(unknown);
    }
    if (all.get(first).startMillis - apartMillis < ad.rank() - reachMillis
        || all.get(last).endMillis + apartMillis > ad.rank() + reachMillis) {
      return Optional.empty();
    }
    // One ad alone says nothing of its break.
    return Optional.of(
        first == last
            ? unknown
            : new AiringLog.Placed(ad.value().detection, own - first + 1, last - first + 1));
  }

  private static long pauseBefore(List<Neighbour> all, int at) {
    return at == 0 || at == all.size()
        ? Long.MAX_VALUE
        : all.get(at).startMillis - all.get(at - 1).endMillis;
  }

  private Map<String, List<Neighbour>> around(List<AiringQuery.Row<Wanted>> ads, long reachMillis) {
    List<Object> stretches = new ArrayList<>();
    ads.stream()
        .collect(Collectors.groupingBy(ad -> ad.value().detection.channel()))
        .forEach(
            (channel, own) ->
                Periods.of(
                        own.stream()
                            .map(
                                ad ->
                                    new Periods.Period(
                                        Instant.ofEpochMilli(ad.rank() - reachMillis),
                                        Instant.ofEpochMilli(ad.rank() + reachMillis))))
                    .parts()
                    .forEach(
                        part ->
                            Collections.addAll(
                                stretches,
                                channel,
                                part.from().toEpochMilli(),
                                part.to().toEpochMilli())));
    String sql =
        """
 WITH wanted (station, from_ms, to_ms) AS (VALUES %s)
 SELECT channel, start_ms, seq, end_ms FROM wanted CROSS JOIN airings INDEXED BY airings_by_channel
 WHERE channel = station AND start_ms BETWEEN from_ms - %s AND to_ms AND end_ms >= from_ms AND start_ms > 0 AND counts AND NOT music
 """
            .formatted(
                String.join(", ", Collections.nCopies(stretches.size() / 3, "(?, ?, ?)")),
                Observation.LONGEST_AIRING_MILLIS);
    Map<String, TreeSet<Neighbour>> found = new HashMap<>();
    database.read(
        handle ->
            handle
                .select(sql, stretches.toArray())
                .map(
                    (row, context) ->
                        found
                            .computeIfAbsent(
                                row.getString(1), any -> new TreeSet<>(Neighbour.IN_ORDER))
                            .add(new Neighbour(row.getLong(2), row.getLong(3), row.getLong(4))))
                .list());
    return found.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, channel -> List.copyOf(channel.getValue())));
  }
}
