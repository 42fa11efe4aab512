package io.spotwatch.reconcile;

import io.spotwatch.event.Detection;
import io.spotwatch.order.OrderLine;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on one unit bought, or on one airing left over.
 *
 * @param slot null for an airing left over
 * @param doubt why the unit may have aired unseen; null if all of its window was searched
 */
record Finding(
    OrderLine.@Nullable Slot slot,
    String channel,
    Verdict verdict,
    @Nullable Airing airing,
    @Nullable String doubt) {
  /** What is kept of a detection; an order may span a great many. */
  record Airing(
      String id,
      String templateId,
      List<String> alternatives,
      @Nullable String advertiser,
      Instant start,
      double airtimeSeconds,
      double missingSeconds,
      boolean mayHideRepeat) {
    static Airing of(Detection detection, boolean mayHideRepeat) {
      return new Airing(
          detection.id(),
          detection.templateId().intern(),
          detection.alternatives(),
          detection.advertiser(),
          Objects.requireNonNull(detection.start()),
          detection.airtimeSeconds(),
          detection.complete()
              ? 0
              : Math.max(0.001, detection.templateSeconds() * (1 - detection.coverage())),
          mayHideRepeat);
    }
  }

  /** A make-good is claimed only where it is certain that the unit did not run as bought. */
  boolean owesMakeGood() {
    return slot != null && verdict != Verdict.AIRED && doubt == null;
  }
}
