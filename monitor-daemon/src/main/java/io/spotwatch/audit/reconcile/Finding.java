package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.base.event.Correction;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on one unit bought, or on one airing left over.
 *
 * @param slot null for an airing left over
 * @param rejected an airing that would have been its own, had a person not rejected it
 * @param reason why it is in doubt, not due, or not as bought, where the verdict does not say
 */
record Finding(
    OrderLine.@Nullable Slot slot,
    String channel,
    Verdict verdict,
    @Nullable Airing airing,
    Standing standing,
    @Nullable String reason,
    @Nullable Correction override,
    @Nullable Airing rejected) {
  Finding(
      OrderLine.@Nullable Slot slot,
      String channel,
      Verdict verdict,
      @Nullable Airing airing,
      Standing standing,
      @Nullable String reason) {
    this(slot, channel, verdict, airing, standing, reason, null, null);
  }

  /**
   * What a unit means for the invoice. A make-good is owed only where it is certain that the unit
   * did not run as bought.
   */
  enum Standing {
    DELIVERED,
    OWED,
    IN_DOUBT,
    NOT_YET_DUE,
    NOT_BOUGHT
  }

  Finding as(Standing other, @Nullable String why) {
    Verdict unmet = other == Standing.OWED ? Verdict.MISSED : Verdict.UNVERIFIABLE;
    return new Finding(slot, channel, airing == null ? unmet : verdict, airing, other, why);
  }

  Finding overriddenBy(Correction correction) {
    Verdict said = Verdict.ofUnit(Objects.requireNonNull(correction.unit()).verdict());
    return new Finding(
        slot,
        channel,
        said,
        airing,
        said == Verdict.AIRED
            ? Standing.DELIVERED
            : said == Verdict.UNVERIFIABLE ? Standing.IN_DOUBT : Standing.OWED,
        "was " + verdict + "; overridden by " + correction.by() + ": " + correction.note(),
        correction,
        rejected);
  }

  Finding citing(Airing other) {
    String why = "an airing in its window was rejected in review";
    return new Finding(
        slot,
        channel,
        verdict,
        airing,
        standing,
        reason == null ? why : reason + "; " + why,
        override,
        other);
  }
}
