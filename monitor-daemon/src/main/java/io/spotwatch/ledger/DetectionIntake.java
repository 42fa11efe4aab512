package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.settle.Observation;
import io.spotwatch.ledger.settle.SettledAiring;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Stores detections with their clips, and settles their airings in the same transaction. */
record DetectionIntake(
    Database database,
    Outbox outbox,
    EvidenceFolder evidence,
    Set<Outbox.Kind> published,
    Clock clock) {
  /**
   * A detection as it is to be stored.
   *
   * @param counts whether it will stand for its airing
   */
  private record Plan(
      Stretch stretch, Observation observation, boolean counts, boolean isRejected) {}

  boolean wouldCount(Detection detection, boolean isOwn) {
    return database.read(handle -> plan(handle, detection, isOwn)).filter(Plan::counts).isPresent();
  }

  /**
   * Returns the detection as it was stored; empty if another stands for its airing.
   *
   * @param file where {@link EvidenceFolder} has kept the clip
   * @param isOwn false for one that another host has published
   */
  Optional<Detection> add(
      Detection offered, @Nullable Path clip, @Nullable String file, boolean isOwn)
      throws IOException {
    Optional<Detection> counting;
    try {
      // A collector sees each of its own site's detections again, and need not wait for a lock to
      // know them.
      counting =
          !isOwn && database.read(handle -> plan(handle, offered, false)).isEmpty()
              ? Optional.empty()
              : database.write(
                  Lock.channel(offered.channel()),
                  handle ->
                      plan(handle, offered, isOwn)
                          .flatMap(plan -> store(handle, plan, clip != null, file, isOwn)));
    } catch (IOException | RuntimeException failure) {
      if (file != null) {
        evidence.takeBack(offered, file, Objects.requireNonNull(clip));
      }
      throw failure;
    }
    if (file != null && counting.isEmpty()) {
      evidence.dropUnused(offered, file);
    }
    return counting;
  }

  /** Empty if it is stored already. */
  private Optional<Plan> plan(Handle handle, Detection detection, boolean isOwn) {
    Observation offered = new Observation(0, detection, clock.now(), false);
    Stretch stretch = Stretch.around(handle, offered);
    if (stretch.observations().stream().anyMatch(known -> isReplayOf(known, offered))) {
      return Optional.empty();
    }
    Bookkeeper books = database.books(handle);
    SettledAiring after =
        books.settled(stretch.with(offered)).stream()
            .filter(airing -> airing.members().contains(offered))
            .findFirst()
            .orElseThrow();
    if (!isOwn) {
      return Optional.of(
          new Plan(stretch, offered, after.basis().equals(offered), after.isRejected()));
    }
    Optional<Detection> news =
        after.own().contains(offered)
            ? news(detection, after, books.settled(stretch))
            : Optional.empty();
    return Optional.of(
        new Plan(
            stretch,
            new Observation(0, news.orElse(detection), offered.storedAt(), news.isEmpty()),
            news.isPresent(),
            after.isRejected()));
  }

  private static boolean isReplayOf(Observation known, Observation offered) {
    Detection first = known.detection();
    return known.hasIdOf(offered)
        && known.sharesClockWith(offered)
        && (!first.airedOutOfFlight() || offered.detection().airedOutOfFlight())
        && Observation.improvement(first, offered.detection()).isEmpty();
  }

  /**
   * What the detections topic is told of one of our own: a new airing, another ad, or clearly more
   * of the same.
   */
  private static Optional<Detection> news(
      Detection found, SettledAiring after, List<SettledAiring> before) {
    SettledAiring replaced =
        before.stream()
            .filter(airing -> after.members().contains(airing.basis()))
            .min(Comparator.comparing(airing -> !after.own().contains(airing.basis())))
            .orElse(null);
    if (replaced == null) {
      return Optional.of(found);
    }
    Detection known = replaced.heard();
    boolean isOfSameAd = after.own().contains(replaced.basis());
    boolean isNowInFlight = known.airedOutOfFlight() && !found.airedOutOfFlight();
    return Observation.improvement(known, found)
        .or(() -> Optional.of(found).filter(any -> !isOfSameAd || isNowInFlight))
        .map(
            better ->
                better.supersedes() != null || known.id().equals(better.id())
                    ? better
                    : better.superseding(known.id()));
  }

  private Optional<Detection> store(
      Handle transaction, Plan plan, boolean hadClip, @Nullable String kept, boolean isOwn) {
    Observation offered = plan.observation;
    Detection found = offered.detection();
    String file = plan.counts ? kept : null;
    Detection detection = isOwn && hadClip && file == null ? found.withEvidence(null) : found;
    String json = Json.write(detection);
    long row =
        transaction
            .select(
                "INSERT INTO detections (id, channel, origin_ms, end_ms, stored_ms, is_repeat, evidence_file, evidence_bytes, json) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING seq",
                detection.id(),
                detection.channel(),
                offered.originMillis(),
                offered.endMillis(),
                offered.storedAt().toEpochMilli(),
                offered.isRepeat(),
                file,
                file == null || detection.evidence() == null
                    ? 0
                    : detection.evidence().totalBytes(),
                json)
            .mapTo(long.class)
            .one();
    Outbox.Kind kind =
        detection.airedOutOfFlight() || plan.isRejected
            ? Outbox.Kind.WITHHELD
            : Outbox.Kind.DETECTION;
    if (isOwn && plan.counts && published.contains(kind)) {
      // A consumer that takes each id once should get the fuller.
      transaction.execute(
          "DELETE FROM outbox WHERE detection_seq IN (SELECT seq FROM detections WHERE id = ?)",
          detection.id());
      outbox.add(transaction, kind, detection.channel(), row, json);
    }
    database
        .books(transaction)
        .settle(
            plan.stretch.with(
                new Observation(row, detection, offered.storedAt(), offered.isRepeat())));
    return Optional.of(detection).filter(any -> plan.counts && !plan.isRejected);
  }
}
