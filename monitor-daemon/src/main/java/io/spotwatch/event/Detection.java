package io.spotwatch.event;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One airing, as it is published. docs/events.md describes the fields. */
@JsonPropertyOrder({"schemaVersion", "type"})
public record Detection(
    int schemaVersion,
    String type,
    String id,
    String triggerId,
    String channel,
    String templateId,
    Map<String, String> metadata,
    @Nullable Instant start,
    @Nullable Instant end,
    @Nullable Instant triggeredAt,
    @Nullable Double startOffsetSeconds,
    @Nullable Double triggerOffsetSeconds,
    double airtimeSeconds,
    double templateSeconds,
    double templateStartSeconds,
    double templateEndSeconds,
    boolean complete,
    double coverage,
    List<Gap> gaps,
    double speed,
    double confidence,
    List<String> alternatives,
    @Nullable String receiver,
    @Nullable Boolean backfilled,
    @Nullable String supersedes,
    @Nullable Evidence evidence) {

  public static final int SCHEMA_VERSION = 1;
  public static final String TYPE = "detection";

  /** A stretch of the template, inside the airing, that was not heard. */
  public record Gap(double templateStartSeconds, double templateEndSeconds) {}

  public Detection {
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(channel, "channel");
    Objects.requireNonNull(templateId, "templateId");
    Objects.requireNonNull(metadata, "metadata");
    gaps = List.copyOf(gaps);
    alternatives = List.copyOf(alternatives);
  }

  public Detection withEvidence(@Nullable Evidence clip) {
    return with(backfilled, supersedes, clip);
  }

  /** This detection as found in the archive, in place of an earlier one if that is named. */
  public Detection asBackfill(@Nullable String supersededId) {
    return with(true, supersededId, evidence);
  }

  /** This detection in place of an earlier one that heard less of the same airing. */
  public Detection superseding(String supersededId) {
    return with(backfilled, supersededId, evidence);
  }

  /** This detection, on its own clock, stretched to more of its template. It must have a time. */
  Detection covering(HeardParts heard) {
    double secondsPerSecond = speed > 0 ? 1 / speed : 1;
    double earlier = (templateStartSeconds - heard.fromSeconds()) * secondsPerSecond;
    double airtime =
        Json.round(
            earlier + airtimeSeconds + (heard.toSeconds() - templateEndSeconds) * secondsPerSecond);
    Instant from = Objects.requireNonNull(start).minusMillis(Math.round(earlier * 1000));
    return new Detection(
        schemaVersion,
        type,
        id,
        triggerId,
        channel,
        templateId,
        metadata,
        from,
        from.plusMillis(Math.round(airtime * 1000)),
        triggeredAt,
        startOffsetSeconds == null || startOffsetSeconds < earlier
            ? null
            : Json.round(startOffsetSeconds - earlier),
        triggerOffsetSeconds,
        airtime,
        templateSeconds,
        heard.fromSeconds(),
        heard.toSeconds(),
        heard.isWhole(templateSeconds),
        Json.round(Math.min(1, heard.seconds() / templateSeconds)),
        heard.gaps(),
        speed,
        confidence,
        alternatives,
        receiver,
        backfilled,
        supersedes,
        evidence);
  }

  public @Nullable String advertiser() {
    return metadata.get("advertiser");
  }

  private Detection with(
      @Nullable Boolean late, @Nullable String replaced, @Nullable Evidence clip) {
    return new Detection(
        schemaVersion,
        type,
        id,
        triggerId,
        channel,
        templateId,
        metadata,
        start,
        end,
        triggeredAt,
        startOffsetSeconds,
        triggerOffsetSeconds,
        airtimeSeconds,
        templateSeconds,
        templateStartSeconds,
        templateEndSeconds,
        complete,
        coverage,
        gaps,
        speed,
        confidence,
        alternatives,
        receiver,
        late,
        replaced,
        clip);
  }
}
