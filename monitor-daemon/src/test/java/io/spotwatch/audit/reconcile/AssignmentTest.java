package io.spotwatch.audit.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class AssignmentTest {
  /** The most units that any way of giving out the airings from {@code airing} on can meet. */
  private static int bruteForce(
      List<Assignment.Demand> demands, long[] starts, int airing, Map<Integer, Integer> given) {
    if (airing == starts.length) {
      return given.size();
    }
    int best = bruteForce(demands, starts, airing + 1, given);
    for (int demand = 0; demand < demands.size(); demand++) {
      given.put(airing, demand);
      best =
          isValid(demands, starts, given)
              ? Math.max(best, bruteForce(demands, starts, airing + 1, given))
              : best;
      given.remove(airing);
    }
    return best;
  }

  private static boolean isValid(
      List<Assignment.Demand> demands, long[] starts, Map<Integer, Integer> given) {
    return given.entrySet().stream()
        .allMatch(
            one -> {
              Assignment.Demand demand = demands.get(one.getValue());
              return demand.eligible().contains(one.getKey())
                  && Collections.frequency(given.values(), one.getValue()) <= demand.units()
                  && given.entrySet().stream()
                      .noneMatch(
                          other ->
                              !other.equals(one)
                                  && demands.get(other.getValue()).line() == demand.line()
                                  && Math.abs(starts[other.getKey()] - starts[one.getKey()])
                                      < demand.separationMillis());
            });
  }

  @Property(tries = 500, seed = "1")
  void meetsAsManyUnitsAsAnyAssignmentCan(@ForAll long seed) {
    Random random = new Random(seed);
    long[] starts = random.longs(8, 0, 100).sorted().toArray();
    long[] separations = random.longs(3, 0, 3).map(step -> 15 * step).toArray();
    List<Assignment.Demand> demands =
        IntStream.range(0, 4)
            .mapToObj(
                i ->
                    new Assignment.Demand(
                        i % 3,
                        1 + random.nextInt(3),
                        separations[i % 3],
                        IntStream.range(0, 8)
                            .filter(airing -> random.nextBoolean())
                            .boxed()
                            .toList()))
            .toList();

    Map<Integer, Integer> given = Assignment.solve(demands, starts);

    assertThat(isValid(demands, starts, given)).isTrue();
    assertThat(given).hasSize(bruteForce(demands, starts, 0, new HashMap<>()));
  }
}
