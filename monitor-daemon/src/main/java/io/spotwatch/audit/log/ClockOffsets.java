package io.spotwatch.audit.log;

import io.spotwatch.base.concurrent.Allowance;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Follows how far a log's clock is from ours. Each spot votes for its distance from every airing of
 * its ad nearby, and the distance that most of a run of spots agree on is the offset. So a few
 * spots that were moved do not pass for a clock.
 */
final class ClockOffsets {
  private static final int RUN = 24;
  private static final int LEAST_VOTES = 3;
  private static final int NEIGHBOURS = 3;
  private static final long NEAR_MILLIS = Duration.ofMinutes(15).toMillis();
  private static final long HOUR_MILLIS = Duration.ofHours(1).toMillis();
  private static final long FAR_MILLIS = 13 * HOUR_MILLIS;
  private static final long LEAST_SPREAD_MILLIS = 20_000;

  private record Vote(int claim, long lateMillis) {}

  private final List<Claim> claims;
  private final Function<Claim, long[]> ownStarts;
  private final long spreadMillis;

  private ClockOffsets(List<Claim> claims, Function<Claim, long[]> ownStarts, long spreadMillis) {
    this.claims = claims;
    this.ownStarts = ownStarts;
    this.spreadMillis = Math.max(LEAST_SPREAD_MILLIS, spreadMillis);
  }

  /**
   * How much later than it says each of some claims is to be expected. They are in order of time.
   *
   * @param spreadMillis how far from the offset a spot may be, and agree with it
   */
  static long[] of(List<Claim> claims, Function<Claim, long[]> ownStarts, long spreadMillis) {
    ClockOffsets offsets = new ClockOffsets(claims, ownStarts, spreadMillis);
    List<Vote> agreed = new ArrayList<>();
    int runs = Math.max(1, claims.size() / RUN);
    for (int run = 0; run < runs; run++) {
      Allowance.checkpoint();
      long prior =
          agreed.isEmpty() ? 0 : median(agreed.subList(agreed.size() - LEAST_VOTES, agreed.size()));
      agreed.addAll(
          offsets.agreed(run * RUN, run + 1 == runs ? claims.size() : (run + 1) * RUN, prior));
    }
    long[] late = new long[claims.size()];
    int next = 0;
    for (int claim = 0; claim < late.length && !agreed.isEmpty(); claim++) {
      while (next + 1 < agreed.size() && agreed.get(next).claim < claim) {
        next++;
      }
      late[claim] =
          median(
              agreed.subList(
                  Math.max(0, next - NEIGHBOURS), Math.min(agreed.size(), next + NEIGHBOURS + 1)));
    }
    return late;
  }

  /** A vote of each spot that agrees. Further off, only whole hours count, as of another zone. */
  private List<Vote> agreed(int from, int to, long prior) {
    List<Vote> near = votes(from, to, prior, NEAR_MILLIS);
    List<Vote> winners = winners(near, prior);
    if (winners.size()
        >= Math.max(LEAST_VOTES, (near.stream().map(Vote::claim).distinct().count() + 1) / 2)) {
      return winners;
    }
    winners =
        winners(
            votes(from, to, 0, FAR_MILLIS).stream()
                .filter(
                    vote ->
                        Math.abs(
                                vote.lateMillis
                                    - Math.round(vote.lateMillis / (double) HOUR_MILLIS)
                                        * HOUR_MILLIS)
                            <= 2 * spreadMillis)
                .toList(),
            prior);
    return winners.size() > LEAST_VOTES && 4 * winners.size() >= 3 * (to - from)
        ? winners
        : List.of();
  }

  private List<Vote> votes(int from, int to, long around, long rangeMillis) {
    List<Vote> votes = new ArrayList<>();
    for (int claim = from; claim < to; claim++) {
      long[] starts = ownStarts.apply(claims.get(claim));
      long logged = claims.get(claim).loggedMillis;
      for (int at = firstFrom(starts, logged + around - rangeMillis);
          at < starts.length && starts[at] <= logged + around + rangeMillis;
          at++) {
        votes.add(new Vote(claim, starts[at] - logged));
      }
    }
    votes.sort(Comparator.comparingLong(Vote::lateMillis));
    return votes;
  }

  /**
   * An ad that airs at regular times fits several offsets, so of those that are nearly the best,
   * the nearest to the last wins.
   */
  private List<Vote> winners(List<Vote> votes, long prior) {
    int[] voters = new int[votes.size()];
    Map<Integer, Integer> inWindow = new HashMap<>();
    for (int at = 0, first = 0, end = 0; at < voters.length; at++) {
      long middle = votes.get(at).lateMillis;
      for (; end < voters.length && votes.get(end).lateMillis <= middle + spreadMillis; end++) {
        inWindow.merge(votes.get(end).claim, 1, Integer::sum);
      }
      for (; votes.get(first).lateMillis < middle - spreadMillis; first++) {
        inWindow.computeIfPresent(
            votes.get(first).claim, (any, count) -> count == 1 ? null : count - 1);
      }
      voters[at] = inWindow.size();
    }
    int most = IntStream.of(voters).max().orElse(0);
    return IntStream.range(0, voters.length)
        .filter(at -> 5 * voters[at] >= 4 * most)
        .mapToObj(at -> votes.get(at).lateMillis)
        .min(Comparator.comparingLong(late -> Math.abs(late - prior)))
        .map(late -> around(votes, median(around(votes, late))))
        .orElse(List.of());
  }

  private List<Vote> around(List<Vote> votes, long lateMillis) {
    ToLongFunction<Vote> distance = vote -> Math.abs(vote.lateMillis - lateMillis);
    return List.copyOf(
        votes.stream()
            .filter(vote -> distance.applyAsLong(vote) <= spreadMillis)
            .collect(
                Collectors.toMap(
                    Vote::claim,
                    vote -> vote,
                    (one, other) ->
                        distance.applyAsLong(one) <= distance.applyAsLong(other) ? one : other,
                    TreeMap::new))
            .values());
  }

  private static long median(List<Vote> votes) {
    return votes.stream().mapToLong(Vote::lateMillis).sorted().toArray()[votes.size() / 2];
  }

  static int firstFrom(long[] sorted, long value) {
    int found = Arrays.binarySearch(sorted, value);
    while (found > 0 && sorted[found - 1] == value) {
      found--;
    }
    return found < 0 ? -found - 1 : found;
  }
}
