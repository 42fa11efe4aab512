package io.spotwatch.archive.similar;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Yu et al.'s locality-sensitive table. A histogram is filed under the set of its five largest
 * bins. A query tries the sets of five among its own largest, in order of the sum of their ranks,
 * since a relative's largest bins are mostly near the top of the query's.
 */
final class OrderStatisticsTable {
  private static final int KEY_BINS = 5;
  private static final int PROBED_BINS = 20;

  /**
   * The paper stops at a fixed sum of ranks; stopping at a share of the items bounds the cost
   * itself.
   */
  private static final double COMPARED_SHARE = 0.025;

  /** Every set of five of the probed ranks, as a bit mask, in order of the ranks' sum. */
  private static final int[] PROBES =
      IntStream.range(0, 1 << PROBED_BINS)
          .filter(ranks -> Integer.bitCount(ranks) == KEY_BINS)
          .boxed()
          .sorted(
              Comparator.comparingInt(
                  ranks ->
                      IntStream.range(0, PROBED_BINS)
                          .filter(rank -> (ranks >> rank & 1) != 0)
                          .sum()))
          .mapToInt(ranks -> ranks)
          .toArray();

  private final Map<Long, List<Integer>> buckets = new HashMap<>();
  private final int budget;

  OrderStatisticsTable(List<float[]> histograms) {
    budget = (int) (COMPARED_SHARE * histograms.size());
    for (int item = 0; item < histograms.size(); item++) {
      buckets
          .computeIfAbsent(
              key(largest(histograms.get(item), KEY_BINS)), unused -> new ArrayList<>())
          .add(item);
    }
  }

  /** The items worth comparing with a query. */
  List<Integer> candidates(float[] query) {
    int[] ranked = largest(query, PROBED_BINS);
    List<Integer> found = new ArrayList<>();
    int[] bins = new int[KEY_BINS];
    for (int probe = 0; probe < PROBES.length && found.size() < budget; probe++) {
      if (PROBES[probe] >> ranked.length == 0) {
        int ranks = PROBES[probe];
        for (int i = 0; i < KEY_BINS; i++, ranks &= ranks - 1) {
          bins[i] = ranked[Integer.numberOfTrailingZeros(ranks)];
        }
        found.addAll(buckets.getOrDefault(key(bins), List.of()));
      }
    }
    return found;
  }

  /** The positions of the largest values above zero, largest first. */
  static int[] largest(float[] values, int count) {
    return IntStream.range(0, values.length)
        .filter(i -> values[i] > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -values[i]))
        .limit(count)
        .mapToInt(i -> i)
        .toArray();
  }

  /** Sorts the bins, and packs them. */
  private static long key(int[] bins) {
    Arrays.sort(bins);
    long key = 0;
    for (int bin : bins) {
      key = key << 7 | (bin + 1);
    }
    return key;
  }
}
