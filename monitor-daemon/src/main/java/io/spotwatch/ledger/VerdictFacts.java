package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Periods;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What verdicts need of a great many airings, from plain columns. */
public final class VerdictFacts {
  private static final String COLUMNS =
      "seq, detection_id, template_id, advertiser, start_ms, airtime_seconds, template_seconds, missing_seconds, music, may_be_two, alternatives, rejected";
  private static final String IN_PERIOD =
      "channel = :channel AND start_ms >= :from AND start_ms < :to";

  /**
   * One airing.
   *
   * @param alternatives the other ads that it may be
   * @param mayBeTwo whether two hosts' detections of it could as well be two short ads in a row
   */
  public record Entry(
      long row,
      String detectionId,
      String templateId,
      @Nullable String advertiser,
      Instant start,
      double airtimeSeconds,
      double templateSeconds,
      double missingSeconds,
      boolean isMusic,
      boolean mayBeTwo,
      List<String> alternatives,
      boolean isRejected) {}

  private final Database database;

  VerdictFacts(Database database) {
    this.database = database;
  }

  /**
   * A channel's airings of some ads or advertisers, and all that are ambiguous or rejected, oldest
   * first.
   *
   * @param templateIds null for every ad
   */
  public List<Entry> find(
      String channel,
      Periods.Period period,
      @Nullable Set<String> templateIds,
      Set<String> advertisers) {
    return database.read(
        handle ->
            handle
                .createQuery(
                    """
                    SELECT %s FROM airings INDEXED BY airings_by_channel
                    WHERE %s AND counts AND alternatives IS NULL AND (:all
                      OR template_id IN (SELECT value FROM json_each(:ids)) OR advertiser IN (SELECT value FROM json_each(:advertisers)))
                    UNION ALL SELECT %1$s FROM airings INDEXED BY airings_unclear
                    WHERE %2$s AND (alternatives IS NOT NULL OR rejected) AND (counts OR rejected)
                    ORDER BY start_ms, seq
                    """
                        .formatted(COLUMNS, IN_PERIOD))
                .bind("channel", channel)
                .bind("from", Math.max(1, period.from().toEpochMilli()))
                .bind("to", period.to().toEpochMilli())
                .bind("all", templateIds == null)
                .bind("ids", Json.write(Objects.requireNonNullElse(templateIds, Set.of())))
                .bind("advertisers", Json.write(advertisers))
                .map(
                    (row, context) ->
                        new Entry(
                            row.getLong(1),
                            row.getString(2),
                            row.getString(3),
                            row.getString(4),
                            Instant.ofEpochMilli(row.getLong(5)),
                            row.getDouble(6),
                            row.getDouble(7),
                            row.getDouble(8),
                            row.getBoolean(9),
                            row.getBoolean(10),
                            row.getString(11) == null
                                ? List.of()
                                : List.of(Json.read(row.getString(11), String[].class)),
                            row.getBoolean(12)))
                .list());
  }
}
