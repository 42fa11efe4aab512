package io.spotwatch.audit.reconcile;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Gives airings to slots so that as many units as possible are met. An airing serves one slot, and
 * no two airings of one order line may start closer than its separation.
 *
 * <p>Without separations this is a bipartite matching, and is solved exactly. With them it is hard
 * in general, so each group of interacting slots (a tangle) is searched by branch and bound, from a
 * greedy answer and within a budget that ordinary orders do not reach.
 */
public final class Assignment {
  private static final int BRANCH_BUDGET = 3000;

  /**
   * What one slot needs, and the airings that could serve it.
   *
   * @param line the same for all slots of one order line
   * @param eligible indexes of airings, in order of time
   */
  public record Demand(int line, int units, long separationMillis, List<Integer> eligible) {}

  private record Ban(int line, int airing) {}

  private final List<Demand> demands;
  private final long[] startMillis;
  private final List<Integer> tangle;
  private final Set<Ban> bans = new HashSet<>();
  private Map<Integer, Integer> best;
  private int budget = BRANCH_BUDGET;

  private Assignment(List<Demand> demands, long[] startMillis, List<Integer> tangle) {
    this.demands = demands;
    this.startMillis = startMillis;
    this.tangle = tangle;
    best = match(true);
  }

  /**
   * Returns, for each airing that is given, the index of its demand. Airings are in order of time.
   */
  public static Map<Integer, Integer> solve(List<Demand> demands, long[] startMillis) {
    Map<Integer, Integer> owners = new TreeMap<>();
    for (List<Integer> tangle : tangles(demands, startMillis)) {
      Assignment assignment = new Assignment(demands, startMillis, tangle);
      assignment.branch();
      owners.putAll(assignment.best);
    }
    return owners;
  }

  /** Groups the demands that can affect each other: those whose airings lie in the same stretch. */
  private static List<List<Integer>> tangles(List<Demand> demands, long[] startMillis) {
    List<List<Integer>> tangles = new ArrayList<>();
    long reach = Long.MIN_VALUE;
    List<Integer> inOrder =
        IntStream.range(0, demands.size())
            .filter(i -> !demands.get(i).eligible.isEmpty())
            .boxed()
            .sorted(Comparator.comparing(i -> demands.get(i).eligible.get(0)))
            .toList();
    for (int index : inOrder) {
      Demand demand = demands.get(index);
      if (startMillis[demand.eligible.get(0)] > reach) {
        tangles.add(new ArrayList<>());
      }
      tangles.get(tangles.size() - 1).add(index);
      reach =
          Math.max(
              reach,
              startMillis[demand.eligible.get(demand.eligible.size() - 1)]
                  + demand.separationMillis);
    }
    // The first lines of the sheet are served first where not all can be.
    tangles.forEach(Collections::sort);
    return tangles;
  }

  private void branch() {
    Map<Integer, Integer> relaxed = match(false);
    if (relaxed.size() <= best.size() || budget-- <= 0) {
      return;
    }
    Map<Integer, Integer> lastOfLine = new HashMap<>();
    for (Map.Entry<Integer, Integer> given : new TreeMap<>(relaxed).entrySet()) {
      Demand demand = demands.get(given.getValue());
      Integer previous = lastOfLine.put(demand.line, given.getKey());
      if (previous != null
          && startMillis[given.getKey()] - startMillis[previous] < demand.separationMillis) {
        for (int airing : List.of(given.getKey(), previous)) {
          bans.add(new Ban(demand.line, airing));
          branch();
          bans.remove(new Ban(demand.line, airing));
        }
        return;
      }
    }
    best = relaxed;
  }

  private Map<Integer, Integer> match(boolean separated) {
    Map<Integer, Integer> owners = new HashMap<>();
    for (int index : tangle) {
      for (int met = 0;
          met < mostUnits(demands.get(index)) && augment(index, owners, new HashSet<>(), separated);
          met++) {
        // Each round meets one more unit, moving other slots to other airings if it must.
      }
    }
    return owners;
  }

  /** An upper bound on a demand's units: how many fit its separation, taken earliest first. */
  private int mostUnits(Demand demand) {
    int fitting = 0;
    long free = Long.MIN_VALUE;
    for (int airing : demand.eligible) {
      if (startMillis[airing] >= free && !bans.contains(new Ban(demand.line, airing))) {
        fitting++;
        free = startMillis[airing] + demand.separationMillis;
      }
    }
    return Math.min(demand.units, fitting);
  }

  private boolean augment(
      int index, Map<Integer, Integer> owners, Set<Integer> visited, boolean separated) {
    Demand demand = demands.get(index);
    visited.add(index);
    for (boolean takeOver : new boolean[] {false, true}) {
      for (int airing : demand.eligible) {
        Integer owner = owners.get(airing);
        if ((owner != null) != takeOver
            || (owner != null && visited.contains(owner))
            || bans.contains(new Ban(demand.line, airing))
            || (separated && crowds(demand, airing, owners))) {
          continue;
        }
        owners.put(airing, index);
        if (owner == null || augment(owner, owners, visited, separated)) {
          return true;
        }
        owners.put(airing, owner);
      }
    }
    return false;
  }

  private boolean crowds(Demand demand, int airing, Map<Integer, Integer> owners) {
    for (int direction : new int[] {-1, 1}) {
      for (int other = airing + direction;
          other >= 0
              && other < startMillis.length
              && Math.abs(startMillis[other] - startMillis[airing]) < demand.separationMillis;
          other += direction) {
        Integer owner = owners.get(other);
        if (owner != null && demands.get(owner).line == demand.line) {
          return true;
        }
      }
    }
    return false;
  }
}
