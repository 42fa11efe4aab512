package io.spotwatch.audit.log;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.base.event.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One airing that a log claims.
 *
 * @param source where it stands in the file, like "row 7"
 * @param hasCalendarDate false if its date may be that of a broadcast day, which runs on past
 *     midnight
 * @param hasOwnZone false if its zone is its station's, or the stated one for want of that
 * @param cart the station's own number for the ad
 */
public record Spot(
    String source,
    String channel,
    LocalDateTime time,
    boolean hasCalendarDate,
    ZoneId zone,
    boolean hasOwnZone,
    @Nullable String creative,
    @Nullable String cart,
    @Nullable String advertiser,
    @Nullable Double lengthSeconds,
    @Nullable BigDecimal rate) {

  /** What the log calls its ad. */
  public @Nullable String adName() {
    return creative != null ? creative : cart;
  }

  /** Its ad, by whichever of its names is known; with none, any of its advertiser's. */
  Records.Purchase purchase(KnownNames names) {
    String name =
        cart != null && names.isAd(cart) && (creative == null || !names.isAd(creative))
            ? cart
            : adName();
    return name == null
        ? new Records.Purchase(advertiser == null ? null : names.advertiser(advertiser), List.of())
        : new Records.Purchase(null, List.of(name));
  }

  /** In ISO 8601, with the offset. */
  static String text(Instant time, ZoneId zone) {
    return Json.toSecond(LocalDateTime.ofInstant(time, zone), 'T')
        + zone.getRules().getOffset(time).getId().replace("Z", "+00:00");
  }
}
