package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.ledger.settle.Observation;
import io.spotwatch.ledger.settle.SettledAiring;
import io.spotwatch.ledger.settle.Settlement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Within one transaction, brings the airings table into line with the facts. Nothing else writes
 * what counts.
 */
record Bookkeeper(Handle transaction, Settlement settlement) {
  /** Small enough that a live detection never waits long for it. */
  private static final int BATCH = 200;

  private static final String COLUMNS =
      "counts, rejected, detection_seq, detection_id, channel, template_id, advertiser, start_ms, end_ms, airtime_seconds, template_seconds, missing_seconds, complete, music, may_be_two, doubt, alternatives, json";
  private static final String PLACES = COLUMNS.replaceAll("\\w+", "?");

  /** A stored airing. */
  private record Known(
      long row, String id, boolean counts, boolean isOnTopic, long detectionRow, String json) {}

  List<SettledAiring> settled(Stretch stretch) {
    return settlement.settle(stretch.observations(), stretch.corrections());
  }

  /**
   * Settles a stretch, and stores what has changed. An airing keeps its id, whatever becomes of its
   * detections.
   */
  void settle(Stretch stretch) {
    List<SettledAiring> airings = settled(stretch);
    List<Known> unclaimed = known(stretch);
    for (SettledAiring airing : airings) {
      Known before = predecessor(airing, unclaimed).orElse(null);
      unclaimed.remove(before);
      long row = before == null ? insert(airing) : update(before, airing);
      for (Observation member : airing.members()) {
        if (stretch.airingRows().getOrDefault(member.row(), 0L) != row) {
          transaction.execute(
              "UPDATE detections SET airing_seq = ? WHERE seq = ?", row, member.row());
        }
      }
    }
    for (Known gone : unclaimed) {
      transaction.execute(
          "UPDATE airings SET revision = revision + 1, counts = FALSE, rejected = FALSE, doubt = 0, published = NOT on_topic WHERE seq = ? AND (counts OR rejected)",
          gone.row);
    }
    Set<Correction> inForce =
        airings.stream().flatMap(airing -> airing.inForce().stream()).collect(Collectors.toSet());
    for (Correction correction : stretch.corrections()) {
      transaction.execute(
          "UPDATE corrections SET in_force = ? WHERE id = ?",
          inForce.contains(correction),
          correction.id());
    }
  }

  /** Notes that the airings that are or may be of some ads are to be settled again. */
  void unsettleAds(Set<String> templateIds) {
    if (!templateIds.isEmpty()) {
      transaction.execute(
          "INSERT INTO unsettled SELECT detection_seq FROM airings WHERE template_id IN "
              + Database.JSON_LIST
              + " ON CONFLICT DO NOTHING",
          Json.write(templateIds));
      transaction.execute(
          "INSERT INTO unsettled SELECT detection_seq FROM airings INDEXED BY airings_unclear WHERE (alternatives IS NOT NULL OR rejected) AND EXISTS (SELECT 1 FROM json_each(alternatives) WHERE value IN "
              + Database.JSON_LIST
              + ") ON CONFLICT DO NOTHING",
          Json.write(templateIds));
    }
  }

  /** The same for a channel's airings of the ads whose flights go by its clock. */
  void unsettleChannel(String channel) {
    List<String> dated =
        settlement.ads().all().stream()
            .filter(
                ad ->
                    ad.periods().stream()
                        .map(TemplatePeriod::details)
                        .anyMatch(
                            flight -> flight.localFrom() != null || flight.localUntil() != null))
            .map(Ad::id)
            .toList();
    transaction.execute(
        "INSERT INTO unsettled SELECT detection_seq FROM airings INDEXED BY airings_by_template WHERE channel = ? AND template_id IN "
            + Database.JSON_LIST
            + " ON CONFLICT DO NOTHING",
        channel,
        Json.write(dated));
  }

  /** Settles a batch of those, the newest first, and tells whether more may be left. */
  boolean settleSomeAgain() {
    List<Long> rows =
        transaction
            .select("SELECT detection_seq FROM unsettled ORDER BY 1 DESC LIMIT ?", BATCH)
            .mapTo(long.class)
            .list();
    rows.forEach(row -> settle(Stretch.of(transaction, row)));
    transaction.execute(
        "DELETE FROM unsettled WHERE detection_seq IN " + Database.NUMBER_LIST, Json.write(rows));
    return rows.size() == BATCH;
  }

  private List<Known> known(Stretch stretch) {
    return stretch.airingRows().isEmpty()
        ? new ArrayList<>()
        : transaction
            .select(
                "SELECT seq, id, counts, on_topic, detection_seq, json FROM airings WHERE seq IN "
                    + Database.NUMBER_LIST
                    + " ORDER BY seq",
                Json.write(stretch.airingRows().values()))
            .map(
                (row, context) ->
                    new Known(
                        row.getLong(1),
                        row.getString(2),
                        row.getBoolean(3),
                        row.getBoolean(4),
                        row.getLong(5),
                        row.getString(6)))
            .collect(Collectors.toCollection(ArrayList::new));
  }

  /** Of the stored airings that it comes from, one that the topic knows, and else the oldest. */
  private static Optional<Known> predecessor(SettledAiring airing, List<Known> unclaimed) {
    return unclaimed.stream()
        .filter(
            known ->
                airing.members().stream().anyMatch(member -> member.row() == known.detectionRow))
        .min(Comparator.comparing(known -> !known.isOnTopic));
  }

  /** A new airing has the id of its first detection. */
  private long insert(SettledAiring airing) {
    String id = airing.detection().id();
    while (transaction
        .select("SELECT 1 FROM airings WHERE id = ?", id)
        .mapTo(int.class)
        .findOne()
        .isPresent()) {
      id = UUID.nameUUIDFromBytes(id.getBytes(UTF_8)).toString();
    }
    return transaction
        .select(
            "INSERT INTO airings ("
                + COLUMNS
                + ", id, revision, published) VALUES ("
                + PLACES
                + ", ?, 1, ?) RETURNING seq",
            values(airing, id, airing.isRejected()))
        .mapTo(long.class)
        .one();
  }

  private long update(Known before, SettledAiring airing) {
    boolean isRevised =
        before.counts == airing.isRejected() || !isSame(before.json, airing.detection());
    transaction.execute(
        "UPDATE airings SET ("
            + COLUMNS
            + ") = ("
            + PLACES
            + "), revision = revision + ?, published = CASE WHEN ? THEN ? ELSE published END WHERE seq = ?",
        values(
            airing,
            isRevised ? 1 : 0,
            isRevised,
            airing.isRejected() && !before.isOnTopic,
            before.row));
    return before.row;
  }

  private static boolean isSame(String json, Detection detection) {
    return Stretch.parse(json, Detection.class).filter(detection::equals).isPresent();
  }

  private static Object[] values(SettledAiring airing, Object... more) {
    Detection counting = airing.detection();
    Observation times = new Observation(0, counting, Instant.EPOCH, false);
    List<@Nullable Object> values =
        new ArrayList<>(
            Arrays.asList(
                !airing.isRejected(),
                airing.isRejected(),
                airing.basis().row(),
                counting.id(),
                counting.channel(),
                counting.templateId(),
                counting.advertiser(),
                times.startMillis(),
                times.endMillis(),
                counting.airtimeSeconds(),
                counting.templateSeconds(),
                counting.complete()
                    ? 0
                    : Math.max(0.001, counting.templateSeconds() * (1 - counting.coverage())),
                counting.complete(),
                airing.isMusic(),
                airing.mayBeTwo(),
                airing.doubtPerMille(),
                counting.alternatives().isEmpty() ? null : Json.write(counting.alternatives()),
                Json.write(counting)));
    Collections.addAll(values, more);
    return values.toArray();
  }
}
