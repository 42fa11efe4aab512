package io.spotwatch.bench;

import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.faults.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Seeded fault schedules on every core. Argument: how many. */
public final class FaultBench {
  private FaultBench() {}

  public static void main(String[] arguments) throws Exception {
    Logging.showOnly(null);
    int cores = Runtime.getRuntime().availableProcessors();
    ExecutorService pool =
        Executors.newFixedThreadPool(cores, task -> Threads.daemon("simulation", task));
    List<Future<List<Simulation.Outcome>>> shares =
        IntStream.range(0, cores)
            .mapToObj(
                core ->
                    pool.submit(
                        () ->
                            Simulation.run(
                                LongStream.range(0, Long.parseLong(arguments[0]))
                                    .filter(seed -> seed % cores == core))))
            .toList();
    List<Simulation.Outcome> outcomes = new ArrayList<>();
    for (Future<List<Simulation.Outcome>> share : shares) {
      outcomes.addAll(share.get());
    }
    int aired = outcomes.stream().mapToInt(Simulation.Outcome::aired).sum();
    int published = outcomes.stream().mapToInt(Simulation.Outcome::published).sum();
    System.out.printf(
        "%d schedules, %d airings: %d published once, and %d in time recorded as not heard%n",
        outcomes.size(), aired, published, aired - published);
  }
}
