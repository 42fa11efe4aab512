package io.spotwatch.base.event;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One receiver's observation of an airing. docs/events.md describes the fields. */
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
    @Nullable Evidence evidence,
    @Nullable String reviewed,
    @Nullable Boolean outOfFlight,
    @Nullable Pictures pictures,
    @Nullable Loudness loudness) {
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
    return with(templateId, metadata, alternatives, backfilled, supersedes, clip, outOfFlight);
  }

  /** This detection as found in the archive, in place of an earlier one if that is named. */
  public Detection asBackfill(@Nullable String supersededId) {
    return with(templateId, metadata, alternatives, true, supersededId, evidence, outOfFlight);
  }

  /** This detection in place of an earlier one that heard less of the same airing. */
  public Detection superseding(String supersededId) {
    return with(
        templateId, metadata, alternatives, backfilled, supersededId, evidence, outOfFlight);
  }

  /** This detection, on its own clock, stretched to more of its template. It must have a time. */
  public Detection covering(HeardParts heard) {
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
        evidence,
        reviewed,
        outOfFlight,
        pictures,
        loudness);
  }

  /**
   * This detection once a person has said which ad it is. The part heard is taken to be as long,
   * and to lie as near as it can to the same place in that ad.
   */
  public Detection reviewedAs(String adId, Map<String, String> details, double adSeconds) {
    boolean isSame = adId.equals(templateId);
    double from =
        isSame
            ? templateStartSeconds
            : Json.round(
                Math.max(0, templateStartSeconds - Math.max(0, templateEndSeconds - adSeconds)));
    double to = isSame ? templateEndSeconds : Math.min(templateEndSeconds, adSeconds);
    boolean isWhole =
        isSame
            ? complete
            : gaps.isEmpty()
                && new HeardParts(List.of(new HeardParts.Part(from, to))).isWhole(adSeconds);
    return new Detection(
        schemaVersion,
        type,
        id,
        triggerId,
        channel,
        adId,
        isSame ? metadata : details,
        start,
        end,
        triggeredAt,
        startOffsetSeconds,
        triggerOffsetSeconds,
        airtimeSeconds,
        isSame ? templateSeconds : adSeconds,
        from,
        to,
        isWhole,
        isSame ? coverage : Json.round(Math.min(1, coverage * templateSeconds / adSeconds)),
        gaps,
        speed,
        confidence,
        List.of(),
        receiver,
        backfilled,
        supersedes,
        evidence,
        isSame ? "confirmed" : "reassigned",
        outOfFlight,
        pictures,
        loudness);
  }

  /** The same audio under an ad's present names. */
  public Detection asAd(String adId, Map<String, String> details, List<String> otherAds) {
    return with(adId, details, otherAds, backfilled, supersedes, evidence, outOfFlight);
  }

  public Detection outsideFlight(boolean isOutside) {
    return with(
        templateId,
        metadata,
        alternatives,
        backfilled,
        supersedes,
        evidence,
        isOutside ? true : null);
  }

  /**
   * This detection with what its pictures and its whole sound showed. Its confidence is shared
   * among fewer alternatives.
   */
  public Detection inspected(@Nullable Pictures seen, @Nullable Loudness measured) {
    List<String> others =
        alternatives.stream()
            .filter(other -> seen == null || !seen.ruledOut().contains(other))
            .toList();
    double share =
        others.size() == alternatives.size()
            ? confidence
            : Json.round(Math.min(1, confidence * (1 + alternatives.size()) / (1 + others.size())));
    return with(
        templateId,
        metadata,
        others,
        backfilled,
        supersedes,
        evidence,
        outOfFlight,
        share,
        seen,
        measured);
  }

  /** The ads with the same sound that its pictures showed it not to be. */
  public List<String> ruledOut() {
    return pictures == null ? List.of() : pictures.ruledOut();
  }

  /** False if they left a doubt, or if a person has overruled them. */
  public boolean wasToldByPictures() {
    return alternatives.isEmpty() && !ruledOut().isEmpty() && !ruledOut().contains(templateId);
  }

  public boolean airedOutOfFlight() {
    return Boolean.TRUE.equals(outOfFlight);
  }

  public boolean wasBackfilled() {
    return Boolean.TRUE.equals(backfilled);
  }

  /**
   * With only these details, and without the alternatives that a client may not know of, the
   * detection that it replaced, or the place of its clip.
   */
  public Detection forClient(Map<String, String> details, Predicate<String> isKnownAd) {
    return with(
            templateId,
            details,
            alternatives.stream().filter(isKnownAd).toList(),
            backfilled,
            null,
            evidence == null ? null : evidence.unplaced().withMasters(isKnownAd),
            outOfFlight)
        .inspected(
            pictures == null
                ? null
                : new Pictures(
                    pictures.seen(), ruledOut().stream().filter(isKnownAd).toList(), null),
            loudness);
  }

  public @Nullable String advertiser() {
    return metadata.get("advertiser");
  }

  private Detection with(
      String adId,
      Map<String, String> details,
      List<String> others,
      @Nullable Boolean late,
      @Nullable String replaced,
      @Nullable Evidence clip,
      @Nullable Boolean outside) {
    return with(
        adId, details, others, late, replaced, clip, outside, confidence, pictures, loudness);
  }

  private Detection with(
      String adId,
      Map<String, String> details,
      List<String> others,
      @Nullable Boolean late,
      @Nullable String replaced,
      @Nullable Evidence clip,
      @Nullable Boolean outside,
      double share,
      @Nullable Pictures seen,
      @Nullable Loudness measured) {
    return new Detection(
        schemaVersion,
        type,
        id,
        triggerId,
        channel,
        adId,
        details,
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
        share,
        others,
        receiver,
        late,
        replaced,
        clip,
        reviewed,
        outside,
        seen,
        measured);
  }
}
