package io.spotwatch.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Scratch;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * Airs a minute on three channels through the whole pipeline, on one thread and a simulated clock,
 * under one seed's faults. A seed always takes the same course.
 */
public final class Simulation {
  private static final Duration TICK = Duration.ofMillis(500);
  private static final int TICK_SAMPLES = Samples.RATE / 2;
  private static final int ROUNDS_PER_TICK = 6;
  private static final Duration RECOVERS_WITHIN = Duration.ofSeconds(200);

  /**
   * What came of a run in which the invariant held.
   *
   * @param ids of the detections topic, in order and with repeats
   */
  public record Outcome(int aired, int published, List<String> ids, Set<String> faults) {}

  private final Path disk;
  private final TemplateFolder ads;
  private final Random random;
  private final ManualClock clock =
      new ManualClock(Bus.START) {
        @Override
        public void sleep(Duration duration) {
          tick();
        }
      };
  private final Schedule schedule;
  private final SimulatedBroker broker;
  private SimulatedHost host;
  private Deadline restartAt = clock.deadlineIn(Duration.ZERO);
  private boolean terminating;
  private int half;

  private Simulation(long seed, Path disk, TemplateFolder ads) {
    this.disk = disk;
    this.ads = ads;
    random = new Random(new SplittableRandom(seed).nextLong());
    schedule = new Schedule(random, clock);
    broker = new SimulatedBroker(schedule);
  }

  /** Runs seeds one after another, and throws at the first whose invariant fails. */
  public static List<Outcome> run(LongStream seeds) throws IOException, InterruptedException {
    Path folder = Scratch.inMemory();
    try {
      Programme.saveAds(folder.resolve("ads"));
      TemplateFolder ads =
          new TemplateFolder(
              folder.resolve("ads"),
              MatcherSettings.DEFAULT,
              Conventions.in(ZoneOffset.UTC),
              new Fingerprinter(Tools.FFMPEG, null));
      List<Outcome> outcomes = new ArrayList<>();
      for (long seed : seeds.toArray()) {
        Stores.create(folder.resolve("data"));
        Simulation simulation = new Simulation(seed, folder.resolve("data"), ads);
        try {
          outcomes.add(simulation.play());
        } catch (AssertionError broken) {
          throw new AssertionError(
              "seed " + seed + " " + simulation.schedule + ": " + broken.getMessage(), broken);
        }
        Folders.deleteTree(folder.resolve("data"));
      }
      return outcomes;
    } finally {
      Folders.deleteTree(folder);
    }
  }

  private Outcome play() throws IOException, InterruptedException {
    Deadline faultsEnd = clock.deadlineIn(Duration.ofMillis(Schedule.ENDS_MILLIS));
    try {
      while (!faultsEnd.hasPassed()
          || host == null
          || !host.isWell()
          || !broker.isCommittedToTheEnd()) {
        assertThat(faultsEnd.plus(RECOVERS_WITHIN).hasPassed()).as("it never recovered").isFalse();
        if (host == null && restartAt.hasPassed()) {
          host = new SimulatedHost(disk, ads, broker, schedule, random, clock);
        }
        tick();
        strikeHost();
      }
      return new Outcome(
          Programme.airings().size(),
          Audit.requireEachOnce(broker, host.store, schedule.struck()),
          broker.detections.stream().map(Detection::id).toList(),
          schedule.struck().stream().map(Enum::name).collect(Collectors.toSet()));
    } finally {
      kill(0);
    }
  }

  private void tick() {
    clock.advance(TICK);
    int halves = 2 * Programme.SECONDS;
    for (String channel : half <= halves ? Programme.TOPIC_CHANNELS : List.<String>of()) {
      broker.capture(
          channel,
          half,
          Programme.audio(channel, half * TICK_SAMPLES, half < halves ? TICK_SAMPLES : 0));
    }
    if (host != null && half >= halves) {
      host.endLive();
    } else if (host != null && !terminating) {
      host.hearLive(half * TICK_SAMPLES, TICK_SAMPLES);
    }
    half++;
    // Fewer rounds leave work in the queues, so that a kill may fall between any two steps.
    for (int rounds = 1 + random.nextInt(2 * ROUNDS_PER_TICK);
        rounds > 0 && host != null;
        rounds--) {
      if (!host.stepAll()) {
        kill(random.nextInt(4000));
      }
    }
  }

  private void strikeHost() throws IOException, InterruptedException {
    if (host != null && schedule.strike(Schedule.Kind.TERMINATED).isPresent()) {
      terminating = true;
      host.terminate();
      terminating = false;
      kill(random.nextInt(4000));
    } else if (host != null && schedule.strike(Schedule.Kind.KILLED).isPresent()) {
      kill(random.nextInt(4000));
    } else if (schedule.strike(Schedule.Kind.KILLED_WITH_ITS_DISK).isPresent()) {
      kill(random.nextInt(4000));
      Folders.deleteTree(disk);
    }
  }

  private void kill(int downMillis) {
    if (host != null) {
      host.store.close();
      host = null;
      restartAt = clock.deadlineIn(Duration.ofMillis(downMillis));
    }
  }
}
