package io.spotwatch.ledger;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.settle.Observation;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.slf4j.LoggerFactory;

/**
 * The stored detections that bear on each other, with their corrections, which are settled
 * together.
 *
 * @param airingRows the airing that each was last part of, by its row
 */
record Stretch(
    List<Observation> observations, Map<Long, Long> airingRows, List<Correction> corrections) {
  private static final String SELECT =
      "SELECT d.seq, d.json, stored_ms, is_repeat, airing_seq FROM detections d WHERE ";

  private record Row(Observation observation, long airingRow) {}

  /** Around a stored detection; empty if it is damaged beyond use. */
  static Stretch of(Handle handle, long detectionRow) {
    return rows(handle, "d.seq = ?", detectionRow).stream()
        .findFirst()
        .map(row -> around(handle, row.observation))
        .orElse(new Stretch(List.of(), Map.of(), List.of()));
  }

  /** Around a detection that need not be stored. */
  static Stretch around(Handle handle, Observation seed) {
    Map<Long, Row> found = new TreeMap<>();
    Deque<Observation> unexplored = new ArrayDeque<>(List.of(seed));
    while (!unexplored.isEmpty()) {
      Observation next = unexplored.pop();
      for (Row row : near(handle, next)) {
        if (next.bearsOn(row.observation)
            && found.putIfAbsent(row.observation.row(), row) == null
            && row.observation.row() != seed.row()) {
          unexplored.add(row.observation);
        }
      }
    }
    List<Observation> observations = found.values().stream().map(Row::observation).toList();
    List<Correction> corrections =
        handle
            .select(
                "SELECT json FROM corrections WHERE detection_id IN " + Database.JSON_LIST,
                Json.write(
                    Stream.concat(Stream.of(seed), observations.stream())
                        .map(one -> one.detection().id())
                        .toList()))
            .mapTo(String.class)
            .list()
            .stream()
            .flatMap(json -> parse(json, Correction.class).stream())
            .toList();
    return new Stretch(
        observations,
        found.values().stream()
            .filter(row -> row.airingRow > 0)
            .collect(Collectors.toMap(row -> row.observation.row(), Row::airingRow)),
        corrections);
  }

  Stretch with(Observation added) {
    return new Stretch(
        Stream.concat(observations.stream(), Stream.of(added)).toList(), airingRows, corrections);
  }

  Stretch with(Correction added) {
    return new Stretch(
        observations, airingRows, Stream.concat(corrections.stream(), Stream.of(added)).toList());
  }

  private static List<Row> near(Handle handle, Observation one) {
    long fromMillis = one.originMillis() - Observation.MAX_SKEW_MILLIS;
    return one.hasTime()
        ? rows(
            handle,
            "channel = ? AND origin_ms BETWEEN ? AND ? AND end_ms >= ?",
            one.detection().channel(),
            fromMillis - Observation.LONGEST_AIRING_MILLIS,
            one.endMillis() + Observation.MAX_SKEW_MILLIS,
            fromMillis)
        : rows(handle, "id = ?", one.detection().id());
  }

  /** A damaged row must not keep its neighbours out, so its airing stands in for it. */
  private static List<Row> rows(Handle handle, String condition, Object... arguments) {
    List<Row> rows = new ArrayList<>();
    handle
        .select(SELECT + condition, arguments)
        .map(
            (row, context) -> {
              long airingRow = row.getLong(5);
              Detection detection =
                  parse(row.getString(2), Detection.class)
                      .or(
                          () ->
                              handle
                                  .select("SELECT json FROM airings WHERE seq = ?", airingRow)
                                  .mapTo(String.class)
                                  .findOne()
                                  .flatMap(json -> parse(json, Detection.class)))
                      .orElse(null);
              return detection == null
                  ? Optional.<Row>empty()
                  : Optional.of(
                      new Row(
                          new Observation(
                              row.getLong(1),
                              detection,
                              Instant.ofEpochMilli(row.getLong(3)),
                              row.getBoolean(4)),
                          airingRow));
            })
        .forEach(row -> row.ifPresent(rows::add));
    return rows;
  }

  static <T> Optional<T> parse(String json, Class<T> type) {
    try {
      return Optional.of(Json.read(json, type));
    } catch (IllegalArgumentException damaged) {
      LoggerFactory.getLogger(Stretch.class)
          .error(
              "A stored {} is damaged; restore the database from a backup",
              type.getSimpleName().toLowerCase(Locale.ROOT));
      return Optional.empty();
    }
  }
}
