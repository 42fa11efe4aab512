package io.spotwatch.audit.log;

import io.spotwatch.audit.reconcile.Airing;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.base.event.Correction;
import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A spot while it is judged, and then with its verdict. */
final class Claim {
  /** Its log's place among those that are judged together. */
  final int log;

  final Spot spot;
  final String channel;
  final ZoneId zone;
  final Records.Purchase purchase;

  /** When it is said to have begun. */
  long loggedMillis;

  /** The same by our clock, and in the middle of its minute if it has no seconds. */
  long expectedMillis;

  /** How far from that it may have begun. */
  long reachMillis;

  /** Whether nothing shows if its date is the calendar's or a broadcast day's. */
  boolean mayBeNextDay;

  SpotVerdict verdict = SpotVerdict.NOT_AIRED;
  @Nullable Airing airing;
  @Nullable String reason;
  @Nullable Correction override;

  Claim(int log, Spot spot, String channel, ZoneId zone, Records.Purchase purchase) {
    this.log = log;
    this.spot = spot;
    this.channel = channel;
    this.zone = zone;
    this.purchase = purchase;
    loggedMillis = spot.time().atZone(zone).toInstant().toEpochMilli();
  }

  Instant logged() {
    return Instant.ofEpochMilli(loggedMillis);
  }

  void judge(SpotVerdict given, @Nullable String why) {
    verdict = given;
    reason = why;
  }
}
