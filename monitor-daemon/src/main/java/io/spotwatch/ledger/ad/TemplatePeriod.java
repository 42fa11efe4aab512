package io.spotwatch.ledger.ad;

import io.spotwatch.base.time.Periods;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A time during which a template was in the library with the same details.
 *
 * @param unloadedAt null while it still is
 * @param inFlightOnly whether its airings outside its flight went unrecorded
 */
public record TemplatePeriod(
    String templateId,
    Instant loadedAt,
    @Nullable Instant unloadedAt,
    Details details,
    boolean inFlightOnly) {

  /**
   * What reports need to know of a template, even after it is gone.
   *
   * @param activeUntil exclusive
   * @param channels empty for all
   * @param seconds its length; null if it is not known
   * @param localFrom its start by each channel's own clock; null if it is one moment for all
   */
  public record Details(
      String contentId,
      boolean music,
      @Nullable String advertiser,
      @Nullable Instant activeFrom,
      @Nullable Instant activeUntil,
      List<String> channels,
      @Nullable Double seconds,
      Map<String, String> metadata,
      @Nullable String localFrom,
      @Nullable String localUntil) {
    /** Its flight on a channel, which may have a zone of its own. */
    public Periods flightOn(String channel, @Nullable ZoneId zone) {
      return channels.isEmpty() || channels.contains(channel) ? datesIn(zone) : Periods.NONE;
    }

    Periods datesIn(@Nullable ZoneId zone) {
      return Periods.between(
          zone == null || localFrom == null
              ? activeFrom
              : LocalDateTime.parse(localFrom).atZone(zone).toInstant(),
          zone == null || localUntil == null
              ? activeUntil
              : LocalDateTime.parse(localUntil).atZone(zone).toInstant());
    }

    /** Names the file's content, however it is trimmed. */
    public String fileId() {
      return contentId.replaceFirst("-.*", "");
    }

    /** Without what changes nothing about what a search for it would find. */
    public Details anonymous() {
      Map<String, String> merged = new HashMap<>(metadata);
      merged.keySet().retainAll(Set.of(Ad.VERSION_OF));
      return new Details(
          contentId,
          music,
          null,
          activeFrom,
          activeUntil,
          channels,
          null,
          merged,
          localFrom,
          localUntil);
    }
  }

  /** Whether it was a version of another ad then, and so had that ad's details and flight. */
  public boolean isMerged() {
    return details.metadata().containsKey(Ad.VERSION_OF);
  }
}
