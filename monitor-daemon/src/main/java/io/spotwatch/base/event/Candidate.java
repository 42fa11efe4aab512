package io.spotwatch.base.event;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Something that repeats on air, and that the library does not have.
 *
 * @param kind "spot", or "other" for what is not offered as an ad
 * @param reason why it is not
 * @param relatives the ids of the candidates and templates that share audio with it
 * @param foundAt null outside the daemon
 */
public record Candidate(
    int schemaVersion,
    String type,
    String id,
    String kind,
    @Nullable String reason,
    double seconds,
    List<String> relatives,
    List<Airing> airings,
    @Nullable Instant foundAt) {
  private static final String TYPE = "candidate";
  private static final String SPOT = "spot";

  /**
   * One whole airing.
   *
   * @param start null if the recording's start is not known
   * @param startOffsetSeconds how far into its file it begins; null if it is from no file
   */
  public record Airing(
      String channel,
      @Nullable Instant start,
      @Nullable Double startOffsetSeconds,
      double airtimeSeconds) {
    /** It leaves those with no time in the order that they have. */
    public static final Comparator<Airing> BY_TIME =
        Comparator.comparing(airing -> Objects.requireNonNullElse(airing.start, Instant.MIN));
  }

  public static Candidate spot(
      String id,
      double seconds,
      List<String> relatives,
      List<Airing> airings,
      @Nullable Instant foundAt) {
    return new Candidate(
        Detection.SCHEMA_VERSION,
        TYPE,
        id,
        SPOT,
        null,
        Json.round(seconds),
        relatives,
        airings,
        foundAt);
  }

  public static Candidate other(String id, String reason, double seconds, List<Airing> airings) {
    return new Candidate(
        Detection.SCHEMA_VERSION,
        TYPE,
        id,
        "other",
        reason,
        Json.round(seconds),
        List.of(),
        airings,
        null);
  }

  @JsonIgnore
  public boolean isSpot() {
    return kind.equals(SPOT);
  }
}
