package io.spotwatch.ledger.engine;

import org.jspecify.annotations.Nullable;

/**
 * What a transaction has to itself. On SQLite that is always everything.
 *
 * @param part null for all airings, and what they are settled by
 * @param isOfAirings whether it must also wait for a transaction that has those
 */
public record Lock(@Nullable String part, boolean isOfAirings) {
  public static final Lock AIRINGS = new Lock(null, true);

  public static Lock channel(String id) {
    return new Lock("channel " + id, true);
  }

  /** For tables that no airing depends on. */
  public static Lock on(String part) {
    return new Lock(part, false);
  }
}
