package io.spotwatch.ledger;

import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.settle.Settlement;
import java.util.UUID;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the ads and time zones in memory for as long as the database's are the same. Safe for any
 * thread.
 */
final class SettlementCache {
  private record Stamped(String stamp, Settlement settlement) {}

  private volatile @Nullable Stamped latest;

  /** Call it in each transaction that changes them. */
  static void invalidate(Handle transaction) {
    transaction.execute("UPDATE settlement_stamp SET stamp = ?", UUID.randomUUID().toString());
  }

  Settlement get(Handle handle) {
    String stamp = handle.select("SELECT stamp FROM settlement_stamp").mapTo(String.class).one();
    Stamped known = latest;
    if (known == null || !known.stamp.equals(stamp)) {
      known =
          new Stamped(
              stamp, new Settlement(new Ads(LibraryLog.history(handle)), TimeZones.all(handle)));
      latest = known;
    }
    return known.settlement;
  }
}
