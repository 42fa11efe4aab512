package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ad;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jspecify.annotations.Nullable;

/** The SQL for one page of airings, which enters an index at the right place. */
final class AiringQuery {
  private static final Pattern CURSOR = Pattern.compile("^(-?\\d{1,18})_(\\d{1,18})$");
  private static final Periods EVERY_MILLISECOND =
      Periods.between(Instant.ofEpochMilli(Long.MIN_VALUE), Instant.ofEpochMilli(Long.MAX_VALUE));

  /** A result, and its place in the order. */
  record Row<T>(long rank, long seq, T value) {
    String cursor() {
      return rank + "_" + seq;
    }
  }

  private final Database database;
  private final boolean ascending;
  private final StringBuilder conditions = new StringBuilder();
  private final List<Object> arguments = new ArrayList<>();
  private String index;
  private String rank = "start_ms";
  private Periods reach;

  AiringQuery(
      Database database,
      Scope scope,
      Supplier<List<String>> advertisers,
      AiringFilter filter,
      boolean ascending) {
    this.database = database;
    this.ascending = ascending;
    Optional.ofNullable(filter.channel()).ifPresent(channel -> among("channel", List.of(channel)));
    Optional.ofNullable(filter.complete())
        .ifPresent(complete -> among("complete", List.of(complete)));
    if (filter.templateId() != null) {
      among("template_id", templateIds(filter.templateId()));
    }
    String advertiser = filter.advertiser();
    if (advertiser != null || scope.isLimited()) {
      // SQL would ignore the case of ASCII letters alone.
      among(
          "advertiser",
          advertisers.get().stream()
              .filter(
                  name ->
                      scope.includes(name)
                          && (advertiser == null || advertiser.equalsIgnoreCase(name)))
              .toList());
    }
    index =
        filter.templateId() != null
            ? "by_template"
            : filter.channel() != null
                ? "by_channel"
                : advertiser != null || scope.isLimited() ? "by_advertiser" : "by_time";
    Periods usual = Periods.between(filter.from(), filter.to());
    reach =
        Periods.union(Stream.concat(Stream.of(usual), filter.channelPeriods().values().stream()))
            .within(EVERY_MILLISECOND);
    if (!filter.channelPeriods().isEmpty()) {
      Map<Periods, List<String>> alike =
          filter.channelPeriods().keySet().stream()
              .collect(
                  Collectors.groupingBy(id -> filter.channelPeriods().getOrDefault(id, usual)));
      conditions.append("AND CASE ");
      alike.forEach(
          (periods, channels) -> {
            conditions
                .append("WHEN channel IN ")
                .append(Database.JSON_LIST)
                .append(" THEN ")
                .append(startsIn(periods))
                .append(' ');
            arguments.add(Json.write(channels));
          });
      conditions.append("ELSE ").append(startsIn(usual)).append(" END ");
    }
  }

  /** Only those that no person has looked at, and that may be wrong, ranked by that. */
  AiringQuery inDoubt() {
    index = "in_doubt";
    rank = "doubt";
    conditions.append("AND doubt > 0 ");
    return this;
  }

  /** A recording with no known start is stored at time 0. */
  AiringQuery timed() {
    reach = reach.within(Periods.between(Instant.ofEpochMilli(1), null));
    return this;
  }

  long count() {
    return query("count(*)", reach, "", (row, context) -> row.getLong(1)).get(0);
  }

  /**
   * The rows after a cursor, or from the first if it is null.
   *
   * @param columns they follow the rank, which is start_ms unless it is doubt, and seq
   */
  <T> List<Row<T>> rows(@Nullable String cursor, int limit, String columns, RowMapper<T> mapper) {
    Periods left = reach;
    String tie = "";
    if (cursor != null) {
      MatchResult place =
          CURSOR
              .matcher(cursor)
              .results()
              .findFirst()
              .orElseThrow(
                  () ->
                      new InputException(
                          "the cursor is not one that this API gave; pass a page's \"next\" unchanged"));
      if (rank.equals("start_ms")) {
        Instant start = Instant.ofEpochMilli(Long.parseLong(place.group(1)));
        left =
            reach.within(
                ascending
                    ? Periods.between(start, null)
                    : Periods.between(null, start.plusMillis(1)));
      }
      tie =
          "AND (%s, seq) %s (%s, %s) "
              .formatted(rank, ascending ? ">" : "<", place.group(1), place.group(2));
    }
    return query(
        rank + ", seq, " + columns,
        left,
        tie
            + "ORDER BY %s %s, seq %2$s LIMIT %3$s"
                .formatted(rank, ascending ? "ASC" : "DESC", limit),
        (row, context) -> new Row<>(row.getLong(1), row.getLong(2), mapper.map(row, context)));
  }

  private <T> List<T> query(String columns, Periods starts, String ending, RowMapper<T> mapper) {
    String sql =
        "SELECT %s FROM airings INDEXED BY airings_%s WHERE counts AND %s %s%s"
            .formatted(columns, index, startsIn(starts), conditions, ending);
    return database.read(handle -> handle.select(sql, arguments.toArray()).map(mapper).list());
  }

  private static String startsIn(Periods times) {
    Periods bounded = times.within(EVERY_MILLISECOND);
    return bounded.isEmpty()
        ? "start_ms BETWEEN 1 AND 0"
        : "start_ms BETWEEN %s AND %s"
            .formatted(
                bounded.extent().from().toEpochMilli(), bounded.extent().to().toEpochMilli() - 1);
  }

  /** With one value, the index gives the rows in order and nothing is sorted. */
  private void among(String column, List<?> values) {
    conditions.append(
        values.isEmpty()
            ? "AND 1 = 0 "
            : "AND %s IN (%s) "
                .formatted(column, String.join(", ", Collections.nCopies(values.size(), "?"))));
    arguments.addAll(values);
  }

  /** The ads with this id, former id or alias, or if there are none, with the id in any case. */
  private List<String> templateIds(String written) {
    List<String> named =
        database.read(database::settlement).ads().named(written).stream()
            .map(Ad::id)
            .distinct()
            .toList();
    if (!named.isEmpty()) {
      return named;
    }
    List<String> stored = database.distinct("airings", "template_id");
    return stored.contains(written)
        ? List.of(written)
        : stored.stream().filter(written::equalsIgnoreCase).toList();
  }
}
