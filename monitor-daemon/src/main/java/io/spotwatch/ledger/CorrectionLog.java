package io.spotwatch.ledger;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * People's corrections. They are only ever added to. A detection's event stays as it was stored;
 * the correction in force sets the columns by which it is found, and how it is shown.
 */
public final class CorrectionLog {
  /** The bit of the column "superseded" for a rejection, so that every index leaves those out. */
  static final int REJECTED = 2;

  /** A correction, and whether it is neither undone nor under a later one. */
  public record Entry(Correction correction, boolean inForce, long seq) {}

  private final Database database;
  private final @Nullable Outbox outbox;

  /** With no {@code outbox}, nothing is published. */
  CorrectionLog(Database database, @Nullable Outbox outbox) {
    this.database = database;
    this.outbox = outbox;
  }

  /** The newest, of one detection or of everything, from before {@code beforeSeq}. */
  public List<Entry> newestFirst(@Nullable String detectionId, long beforeSeq, int limit) {
    return detectionId == null
        ? entries("seq < ? ORDER BY seq DESC LIMIT ?", beforeSeq, limit)
        : entries(
            "detection_id = ? AND seq < ? ORDER BY seq DESC LIMIT ?",
            detectionId,
            beforeSeq,
            limit);
  }

  public Optional<Entry> find(String id) {
    return entries("id = ?", id).stream().findFirst();
  }

  /** What counts for a detection once its latest correction is undone; null if nothing does. */
  public @Nullable Detection afterUndo(Detection original) {
    List<Correction> standing = database.read(handle -> standing(handle, original.id()));
    return standing.size() < 2 ? original : standing.get(standing.size() - 2).detection();
  }

  /** The overrides in force for an order sheet, oldest first. */
  public List<Correction> overrides(String orderId) {
    return entries("order_id = ? AND in_force ORDER BY seq", orderId).stream()
        .map(Entry::correction)
        .toList();
  }

  /** The same for the console's sheets that have exactly this content. */
  public List<Correction> overridesOfSheet(byte[] content) {
    return entries(
            "order_id = (SELECT id FROM order_sheets WHERE content = ? ORDER BY rowid) AND in_force ORDER BY seq",
            (Object) content)
        .stream()
        .map(Entry::correction)
        .toList();
  }

  /**
   * Stores a correction and publishes it, in one transaction.
   *
   * @throws ConflictException if its subject has changed meanwhile
   */
  public void add(Correction correction) throws IOException {
    database.write(
        handle -> {
          if (correction.undoes() != null
              && !handle
                  .select("SELECT in_force FROM corrections WHERE id = ?", correction.undoes())
                  .mapTo(boolean.class)
                  .findOne()
                  .orElse(false)) {
            throw new ConflictException(
                "This correction is not in force, so there is nothing to undo");
          }
          if (correction.unit() == null
              && !handle
                  .select(
                      "SELECT superseded & 1 = 0 FROM detections WHERE id = ?",
                      correction.detectionId())
                  .mapTo(boolean.class)
                  .findOne()
                  .orElse(false)) {
            throw new ConflictException(
                "Another detection counts for this airing; correct that one");
          }
          insert(handle, correction);
          return outbox != null
              && outbox.add(
                  handle,
                  Outbox.Kind.CORRECTION,
                  correction.channel(),
                  null,
                  Json.write(correction));
        });
    Optional.ofNullable(outbox).ifPresent(waiting -> waiting.wakeup().signal());
  }

  /** Stores one that was made on another host, unless it is known. Its detection may come later. */
  public void collect(Correction correction) throws IOException {
    if (find(correction.id()).isEmpty()) {
      database.write(handle -> insert(handle, correction));
    }
  }

  /** Brings the row that counts for a detection into line with its corrections, if it has any. */
  static void apply(Handle transaction, String detectionId) {
    inForce(transaction, detectionId)
        .ifPresent(correction -> apply(transaction, detectionId, correction));
  }

  private static Optional<Correction> inForce(Handle handle, String detectionId) {
    return standing(handle, detectionId).stream().reduce((earlier, later) -> later);
  }

  /** A detection's corrections, oldest first, less those that were undone. */
  private static List<Correction> standing(Handle handle, String detectionId) {
    List<Correction> standing = new ArrayList<>();
    for (String json :
        handle
            .select("SELECT json FROM corrections WHERE detection_id = ? ORDER BY seq", detectionId)
            .mapTo(String.class)
            .list()) {
      Correction correction = Json.read(json, Correction.class);
      if (correction.action() == Correction.Action.UNDO) {
        standing.removeIf(earlier -> earlier.id().equals(correction.undoes()));
      } else {
        standing.add(correction);
      }
    }
    return standing;
  }

  /** With no {@code correction}, the detection counts as it was stored. */
  private static void apply(
      Handle transaction, String detectionId, @Nullable Correction correction) {
    String countedId = new AiringIndex(transaction).countedId(detectionId).orElse(null);
    if (countedId == null) {
      return;
    }
    Map.Entry<Detection, Long> row =
        transaction
            .select("SELECT json, stored_ms FROM detections WHERE id = ?", countedId)
            .map(
                (found, context) ->
                    Map.entry(Json.read(found.getString(1), Detection.class), found.getLong(2)))
            .one();
    Detection chosen = correction == null ? null : correction.detection();
    Detection counting =
        chosen == null
            ? row.getKey()
            : row.getKey()
                .reviewedAs(chosen.templateId(), chosen.metadata(), chosen.templateSeconds());
    transaction.execute(
        "UPDATE detections SET superseded = (superseded & 1) | ?, template_id = ?, advertiser = ?, complete = ?, correction_id = ?, corrected = ? WHERE id = ?",
        correction != null && correction.action() == Correction.Action.REJECT ? REJECTED : 0,
        counting.templateId(),
        Lineage.presentAdvertiser(transaction, counting, row.getValue()),
        counting.complete(),
        correction == null ? null : correction.id(),
        chosen == null ? null : Json.write(counting),
        countedId);
  }

  private static boolean insert(Handle transaction, Correction correction) {
    String detectionId = correction.unit() == null ? correction.detectionId() : null;
    transaction.execute(
        "UPDATE corrections SET in_force = 0 WHERE id = ? OR detection_id = ?",
        correction.undoes(),
        detectionId);
    transaction.execute(
        "INSERT INTO corrections (id, detection_id, order_id, in_force, json) VALUES (?, ?, ?, ?, ?)",
        correction.id(),
        detectionId,
        correction.unit() == null ? null : correction.unit().orderId(),
        correction.action() != Correction.Action.UNDO,
        Json.write(correction));
    if (detectionId != null) {
      Correction latest = inForce(transaction, detectionId).orElse(null);
      apply(transaction, detectionId, latest);
      transaction.execute(
          "UPDATE corrections SET in_force = 1 WHERE id = ?", latest == null ? null : latest.id());
    }
    return true;
  }

  private List<Entry> entries(String condition, Object... arguments) {
    return database.read(
        handle ->
            handle
                .select("SELECT json, in_force, seq FROM corrections WHERE " + condition, arguments)
                .map(
                    (row, context) ->
                        new Entry(
                            database.parse(
                                row.getString(1),
                                Correction.class,
                                "row " + row.getLong(3) + " of the corrections"),
                            row.getBoolean(2),
                            row.getLong(3)))
                .list());
  }
}
