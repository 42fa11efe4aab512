package io.spotwatch.ledger;

import io.spotwatch.base.time.Periods;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A time during which a template was in the library with the same details.
 *
 * @param unloadedAt null while it still is
 */
public record TemplatePeriod(
    String templateId, Instant loadedAt, @Nullable Instant unloadedAt, Details details) {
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
    /** When it was reported on a channel, which may have a zone of its own. */
    Periods flightOn(@Nullable ZoneId zone) {
      return Periods.between(
          zone == null || localFrom == null
              ? activeFrom
              : LocalDateTime.parse(localFrom).atZone(zone).toInstant(),
          zone == null || localUntil == null
              ? activeUntil
              : LocalDateTime.parse(localUntil).atZone(zone).toInstant());
    }

    /** Names the file's content, however it is trimmed. */
    String fileId() {
      return contentId.replaceFirst("-.*", "");
    }

    Details anonymous() {
      return new Details(
          contentId,
          music,
          null,
          activeFrom,
          activeUntil,
          channels,
          null,
          Map.of(),
          localFrom,
          localUntil);
    }
  }
}
