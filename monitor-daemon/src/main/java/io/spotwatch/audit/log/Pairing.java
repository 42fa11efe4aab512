package io.spotwatch.audit.log;

import io.spotwatch.audit.reconcile.Airing;
import io.spotwatch.base.concurrent.Allowance;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Pairs claims with airings, one to one: as many as can be, and of those ways the nearest. On one
 * line of time the best pairs never cross, so they are the best chain through both lists.
 */
final class Pairing {
  /** More than any distances add up to in one chain's difference from another. */
  private static final long PAIR_GAIN = 1L << 42;

  /** A pair, by its places in the two lists, and the pairs before it. */
  record Chain(@Nullable Chain before, int claim, int airing, long gain) {}

  private Pairing() {}

  /**
   * The last pair; null if there is none. Both lists are in order of time.
   *
   * @param isFaulty whether a claim would not be confirmed by an airing, so that any other in reach
   *     is better
   */
  static @Nullable Chain of(
      List<Claim> claims, List<Airing> airings, BiPredicate<Claim, Airing> isFaulty) {
    long[] starts = airings.stream().mapToLong(airing -> airing.start().toEpochMilli()).toArray();
    long reach = claims.stream().mapToLong(claim -> claim.reachMillis).max().orElse(0);
    @Nullable Chain[] endingAt = new Chain[starts.length];
    Chain passed = null;
    Chain best = null;
    int first = 0;
    for (int index = 0; index < claims.size(); index++) {
      Allowance.checkpoint();
      Claim claim = claims.get(index);
      for (; first < starts.length && starts[first] < claim.expectedMillis - reach; first++) {
        passed = better(passed, endingAt[first]);
      }
      Chain before = passed;
      for (int at = first; at < starts.length && starts[at] <= claim.expectedMillis + reach; at++) {
        Chain earlier = endingAt[at];
        long distance = Math.abs(starts[at] - claim.expectedMillis);
        if (distance <= claim.reachMillis) {
          long gain = PAIR_GAIN - distance - (isFaulty.test(claim, airings.get(at)) ? reach : 0);
          endingAt[at] =
              better(
                  earlier, new Chain(before, index, at, gain + (before == null ? 0 : before.gain)));
          best = better(best, endingAt[at]);
        }
        before = better(before, earlier);
      }
    }
    return best;
  }

  private static @Nullable Chain better(@Nullable Chain one, @Nullable Chain other) {
    return other == null || (one != null && one.gain >= other.gain) ? one : other;
  }
}
