package io.spotwatch.ledger;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.settle.SettledAiring;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** People's corrections of airings and of verdicts. They are only ever added to. */
public final class CorrectionLog {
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

  /** The overrides in force for an order sheet, oldest first. */
  public List<Correction> overrides(String orderId) {
    return entries("order_id = ? AND in_force ORDER BY seq", orderId).stream()
        .map(Entry::correction)
        .toList();
  }

  /**
   * Confirms, rejects or reassigns the airing that a detection is of, whichever host's that is.
   *
   * @param chosen the ad that it is reassigned to
   * @param seenRevision of the airing, as its author saw it
   * @throws ConflictException if the airing has changed since, or is already as this would make it
   */
  public Correction correct(
      String detectionId,
      Correction.Action action,
      @Nullable Ad chosen,
      @Nullable Integer seenRevision,
      Correction.Signature signed)
      throws IOException {
    return publish(
        handle -> {
          Stretch stretch = stretchOf(handle, detectionId);
          SettledAiring airing =
              airingOf(handle, stretch, detectionId)
                  .orElseThrow(
                      () ->
                          new ConflictException(
                              "Another ad explains this airing better; correct that detection"));
          Detection shown = airing.detection();
          Detection counting =
              action == Correction.Action.REJECT
                  ? null
                  : chosen == null
                      ? shown.reviewedAs(
                          shown.templateId(), shown.metadata(), shown.templateSeconds())
                      : shown.reviewedAs(
                          chosen.id(),
                          chosen.details(),
                          Objects.requireNonNullElse(
                              chosen.latest().details().seconds(), shown.templateSeconds()));
          Correction before = airing.correction();
          boolean isSaidAlready =
              before != null
                  && before.action() == action
                  && (chosen == null || chosen.id().equals(shown.templateId()));
          if (isSaidAlready
              || (seenRevision != null && seenRevision != revisionOf(handle, stretch, airing))) {
            throw new ConflictException(whatChanged(before) + "; look at it again");
          }
          return Correction.of(action, shown, counting, after(stretch, signed));
        });
  }

  /** Overrides the verdict on a unit. */
  public Correction override(Correction override) throws IOException {
    return publish(handle -> override);
  }

  /**
   * Takes back a correction.
   *
   * @throws ConflictException if it is not in force
   */
  public Correction undo(Correction made, Correction.Signature signed) throws IOException {
    return publish(
        handle -> {
          if (!handle
              .select("SELECT in_force FROM corrections WHERE id = ?", made.id())
              .mapTo(boolean.class)
              .one()) {
            throw new ConflictException(
                "This correction is not in force, so there is nothing to undo");
          }
          if (made.unit() != null) {
            return made.undone(null, signed);
          }
          String detectionId = Objects.requireNonNull(made.detectionId());
          Stretch stretch = stretchOf(handle, detectionId);
          Correction.Signature later = after(stretch, signed);
          return made.undone(
              airingOf(handle, stretch.with(made.undone(null, later)), detectionId)
                  .filter(
                      airing -> !airing.isRejected() && airing.detection().id().equals(detectionId))
                  .map(SettledAiring::detection)
                  .orElse(null),
              later);
        });
  }

  /** Stores one that was made on another host, unless it is known. Its detection may come later. */
  public void collect(Correction correction) throws IOException {
    if (find(correction.id()).isEmpty()) {
      database.write(Lock.AIRINGS, handle -> insert(handle, correction));
    }
  }

  private Correction publish(Database.Work<Correction> making) throws IOException {
    Correction made =
        database.write(
            Lock.AIRINGS,
            handle -> {
              Correction correction = insert(handle, making.on(handle));
              if (outbox != null) {
                outbox.add(
                    handle,
                    Outbox.Kind.CORRECTION,
                    correction.channel(),
                    null,
                    Json.write(correction));
              }
              return correction;
            });
    Optional.ofNullable(outbox).ifPresent(waiting -> waiting.wakeup().signal());
    return made;
  }

  private Correction insert(Handle transaction, Correction correction) {
    String detectionId = correction.unit() == null ? correction.detectionId() : null;
    transaction.execute(
        "UPDATE corrections SET in_force = FALSE WHERE id = ?", correction.undoes());
    transaction.execute(
        "INSERT INTO corrections (id, detection_id, order_id, in_force, json) VALUES (?, ?, ?, ?, ?)",
        correction.id(),
        detectionId,
        correction.unit() == null ? null : correction.unit().orderId(),
        correction.action() != Correction.Action.UNDO,
        Json.write(correction));
    if (detectionId != null) {
      database.books(transaction).settle(stretchOf(transaction, detectionId));
    }
    return correction;
  }

  private static Stretch stretchOf(Handle handle, String detectionId) {
    return Stretch.of(
        handle,
        handle
            .select("SELECT coalesce(min(seq), 0) FROM detections WHERE id = ?", detectionId)
            .mapTo(long.class)
            .one());
  }

  private Optional<SettledAiring> airingOf(Handle handle, Stretch stretch, String detectionId) {
    return database.books(handle).settled(stretch).stream()
        .filter(
            airing ->
                airing.own().stream().anyMatch(one -> one.detection().id().equals(detectionId)))
        .findFirst();
  }

  private static int revisionOf(Handle handle, Stretch stretch, SettledAiring airing) {
    return handle
        .select(
            "SELECT revision FROM airings WHERE seq = ?",
            stretch.airingRows().get(airing.basis().row()))
        .mapTo(int.class)
        .one();
  }

  /**
   * Corrections apply in order of time, so each must follow those that its author knew, whatever
   * the clocks say.
   */
  private static Correction.Signature after(Stretch stretch, Correction.Signature signed) {
    Instant time =
        Stream.concat(
                Stream.of(signed.time()),
                stretch.corrections().stream().map(known -> known.time().plusMillis(1)))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    return new Correction.Signature(signed.by(), time, signed.note());
  }

  private static String whatChanged(@Nullable Correction latest) {
    return latest == null
        ? "This airing has changed since you saw it"
        : latest.by()
            + " has already "
            + switch (latest.action()) {
              case REJECT -> "rejected";
              case REASSIGN -> "reassigned";
              default -> "confirmed";
            }
            + " this airing"
            + (latest.note() == null ? "" : " (" + latest.note() + ")");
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
