package io.spotwatch.base.event;

import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An airing as it counts now, flat enough for one row of a table. docs/events.md describes the
 * fields.
 */
public record AiringRecord(
    int schemaVersion,
    String type,
    String id,
    int revision,
    String detectionId,
    String channel,
    String templateId,
    @Nullable String advertiser,
    @Nullable String campaign,
    @Nullable String title,
    @Nullable Instant start,
    @Nullable Instant end,
    double airtimeSeconds,
    boolean complete,
    boolean ambiguous,
    boolean outOfFlight) {
  public static final String TYPE = "airing";

  public AiringRecord {
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(detectionId, "detectionId");
  }

  public static AiringRecord of(String id, int revision, Detection counting) {
    return new AiringRecord(
        Detection.SCHEMA_VERSION,
        TYPE,
        id,
        revision,
        counting.id(),
        counting.channel(),
        counting.templateId(),
        counting.advertiser(),
        counting.metadata().get("campaign"),
        counting.metadata().get("title"),
        counting.start(),
        counting.end(),
        counting.airtimeSeconds(),
        counting.complete(),
        !counting.alternatives().isEmpty(),
        counting.airedOutOfFlight());
  }
}
