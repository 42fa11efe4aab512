package io.spotwatch.ledger;

import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ad;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which of the airings that count are wanted; null means any.
 *
 * @param from the earliest start
 * @param to exclusive
 * @param channelPeriods in place of those two, for channels whose days begin at other moments
 */
public record AiringFilter(
    @Nullable String channel,
    @Nullable String advertiser,
    @Nullable String templateId,
    @Nullable Instant from,
    @Nullable Instant to,
    @Nullable Boolean complete,
    Map<String, Periods> channelPeriods) {
  public static final AiringFilter ALL =
      new AiringFilter(null, null, null, null, null, null, Map.of());

  public static AiringFilter on(String channel, @Nullable Instant from, @Nullable Instant to) {
    return new AiringFilter(channel, null, null, from, to, null, Map.of());
  }

  public static AiringFilter of(Ad ad) {
    return new AiringFilter(null, ad.advertiser(), ad.id(), null, null, null, Map.of());
  }
}
