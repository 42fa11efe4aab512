package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.DetectionSummary;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Stores each airing once, however many replays and receivers detect it. Of several detections the
 * fullest counts, and the others are kept as its duplicates.
 */
final class DetectionInserter {
  /**
   * What becomes of a detection.
   *
   * @param countedId of the detection that counts for its airing so far; null if the airing is new
   * @param counting the detection that does from now on; null if that stays as it is
   */
  private record Placement(@Nullable String countedId, @Nullable Detection counting) {}

  private final Database database;
  private final Outbox outbox;
  private final EvidenceFolder evidence;
  private final Clock clock;

  DetectionInserter(Database database, Outbox outbox, EvidenceFolder evidence, Clock clock) {
    this.database = database;
    this.outbox = outbox;
    this.evidence = evidence;
    this.clock = clock;
  }

  boolean wouldCount(Detection detection) {
    return place(detection).counting != null;
  }

  /** Returns the detection as it was stored; empty if another counts for its airing. */
  synchronized Optional<Detection> add(Detection offered, @Nullable Path clip, boolean publish)
      throws IOException {
    Placement placement = place(offered);
    String countedId = placement.countedId;
    Detection found = placement.counting;
    if (found == null) {
      if (!offered.id().equals(countedId)) {
        database.write(
            handle -> insertDuplicate(handle, offered, Objects.requireNonNull(countedId)));
      }
      if (clip != null) {
        Files.deleteIfExists(clip);
      }
      return Optional.empty();
    }
    // A fuller detection may have the id of the one that it replaces, whose clip must outlast a
    // failure.
    Optional<String> formerFile = countedId == null ? Optional.empty() : evidenceFileOf(found.id());
    String prefix = formerFile.isPresent() ? UUID.randomUUID() + "-" : "";
    String file = clip == null ? null : evidence.keep(clip, prefix + Evidence.fileName(found));
    Detection kept = clip != null && file == null ? found.withEvidence(null) : found;
    Detection detection =
        countedId == null || countedId.equals(found.id()) || found.supersedes() != null
            ? kept
            : kept.superseding(countedId);
    try {
      database.write(
          handle -> {
            if (countedId != null) {
              makeWay(handle, countedId, detection.id());
            }
            return insert(handle, detection, file, publish);
          });
    } catch (IOException | RuntimeException failure) {
      if (clip != null && file != null) {
        evidence.takeBack(file, clip);
      }
      throw failure;
    }
    formerFile.ifPresent(evidence::delete);
    return Optional.of(detection);
  }

  private Placement place(Detection detection) {
    return database.read(
        handle -> {
          AiringIndex index = new AiringIndex(handle);
          DetectionSummary found = DetectionSummary.of(detection).orElse(null);
          if (found == null) {
            String knownId = index.countedId(detection.id()).orElse(null);
            return new Placement(knownId, knownId == null ? detection : null);
          }
          return index
              .repeatedBy(detection, found)
              .map(
                  airing ->
                      new Placement(
                          airing.counted().id(),
                          index.isSuperseded(airing.counted().id())
                              ? null
                              : airing.improvedBy(detection).orElse(null)))
              .orElse(new Placement(null, detection));
        });
  }

  private Optional<String> evidenceFileOf(String id) {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT evidence_file FROM detections WHERE id = ? AND evidence_file IS NOT NULL",
                    id)
                .mapTo(String.class)
                .findOne());
  }

  /** Makes the detection that counted so far, and its duplicates, duplicates of a fuller one. */
  private static void makeWay(Handle handle, String countedId, String fullerId) {
    handle.execute(
        "INSERT INTO duplicates SELECT id, id, template_id, start_ms, end_ms, complete, json FROM detections WHERE id = ?",
        countedId);
    handle.execute(
        "UPDATE duplicates SET counted_id = ? WHERE counted_id = ?", fullerId, countedId);
    handle.execute("UPDATE detections SET superseded = superseded | 1 WHERE id = ?", countedId);
    handle.execute("DELETE FROM duplicates WHERE id = ?", fullerId);
    handle.execute("DELETE FROM detections WHERE id = ?", fullerId);
    handle.execute("DELETE FROM outbox WHERE detection_id = ?", fullerId);
  }

  private static boolean insertDuplicate(Handle handle, Detection detection, String countedId) {
    withdrawSuperseded(handle, detection, countedId);
    boolean isNew =
        handle.execute(
                "INSERT OR IGNORE INTO duplicates VALUES (?, ?, ?, ?, ?, ?, ?)",
                detection.id(),
                countedId,
                detection.templateId(),
                millis(detection.start()),
                millis(detection.end()),
                detection.complete(),
                Json.write(detection))
            == 1;
    if (isNew) {
      CorrectionLog.apply(handle, detection.id());
    }
    return isNew;
  }

  private boolean insert(
      Handle handle, Detection detection, @Nullable String evidenceFile, boolean publish) {
    String json = Json.write(detection);
    handle.execute(
        """
        INSERT INTO detections (id, channel, template_id, advertiser, start_ms, end_ms, complete,
                                stored_ms, evidence_file, evidence_bytes, json)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        detection.id(),
        detection.channel(),
        detection.templateId(),
        Lineage.presentAdvertiser(handle, detection, clock.now().toEpochMilli()),
        millis(detection.start()),
        millis(detection.end()),
        detection.complete(),
        clock.now().toEpochMilli(),
        evidenceFile,
        evidenceFile == null || detection.evidence() == null ? 0 : detection.evidence().bytes(),
        json);
    withdrawSuperseded(handle, detection, detection.id());
    CorrectionLog.apply(handle, detection.id());
    return publish
        && outbox.add(handle, Outbox.Kind.DETECTION, detection.channel(), detection.id(), json);
  }

  /** The id that a detection supersedes may be a duplicate here; then what counted for it goes. */
  private static void withdrawSuperseded(Handle handle, Detection detection, String ownCountedId) {
    Optional.ofNullable(detection.supersedes())
        .flatMap(new AiringIndex(handle)::countedId)
        .filter(id -> !id.equals(ownCountedId))
        .ifPresent(
            id ->
                handle.execute(
                    "UPDATE detections SET superseded = superseded | 1 WHERE id = ?", id));
  }

  private static long millis(@Nullable Instant time) {
    return time == null ? 0 : time.toEpochMilli();
  }
}
