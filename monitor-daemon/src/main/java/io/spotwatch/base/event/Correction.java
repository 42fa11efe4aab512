package io.spotwatch.base.event;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Instant;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a person decided about a detection or a verdict. docs/events.md describes the fields.
 *
 * @param by the name of the person's token
 * @param detection as it counts from now on; null if it does not count, or this is about a unit
 * @param undoes the id of the correction that this one takes back
 */
public record Correction(
    int schemaVersion,
    String type,
    String id,
    Action action,
    Instant time,
    String by,
    @Nullable String note,
    String channel,
    @Nullable String detectionId,
    @Nullable Detection detection,
    @Nullable Unit unit,
    @Nullable String undoes) {
  public static final String TYPE = "correction";

  /** What was decided. */
  public enum Action {
    @JsonProperty("confirm")
    CONFIRM,
    @JsonProperty("reject")
    REJECT,
    @JsonProperty("reassign")
    REASSIGN,
    @JsonProperty("override")
    OVERRIDE,
    @JsonProperty("undo")
    UNDO
  }

  /** Who decided, when and why. */
  public record Signature(String by, Instant time, @Nullable String note) {}

  /**
   * A unit of an order, and its new verdict.
   *
   * @param day the first of the day, week or flight in which it was due
   * @param units how many its line had in that time, when it was overridden
   * @param unitsWithoutAiring how many of those had no airing
   * @param lineKey what its line is known by, through revisions of the order
   * @param heardUntil how far its channel had been heard by then
   */
  public record Unit(
      String orderId,
      String order,
      String line,
      String day,
      String formerVerdict,
      String verdict,
      int unitsWithoutAiring,
      int units,
      @Nullable String lineKey,
      @Nullable Instant heardUntil) {}

  public Correction {
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(action, "action");
    Objects.requireNonNull(time, "time");
    Objects.requireNonNull(channel, "channel");
    Objects.requireNonNull(unit == null ? detectionId : unit, "detectionId or unit");
  }

  public static Correction of(
      Action action, Detection original, @Nullable Detection counting, Signature signed) {
    return make(action, signed, original.channel(), original.id(), counting, null, null);
  }

  /** {@code detectionId} is that of the unit's airing, if it has one. */
  public static Correction overriding(
      Unit unit, String channel, @Nullable String detectionId, Signature signed) {
    return make(Action.OVERRIDE, signed, channel, detectionId, null, unit, null);
  }

  /**
   * {@code counting} is the detection that counts again; null for a rejected one or an override.
   */
  public Correction undone(@Nullable Detection counting, Signature signed) {
    return make(Action.UNDO, signed, channel, detectionId, counting, unit, id);
  }

  public Correction about(Unit other) {
    return new Correction(
        schemaVersion,
        type,
        id,
        action,
        time,
        by,
        note,
        channel,
        detectionId,
        detection,
        other,
        undoes);
  }

  private static Correction make(
      Action action,
      Signature signed,
      String channel,
      @Nullable String detectionId,
      @Nullable Detection detection,
      @Nullable Unit unit,
      @Nullable String undoes) {
    return new Correction(
        Detection.SCHEMA_VERSION,
        TYPE,
        UUID.randomUUID().toString(),
        action,
        signed.time,
        signed.by,
        signed.note,
        channel,
        detectionId,
        detection,
        unit,
        undoes);
  }
}
