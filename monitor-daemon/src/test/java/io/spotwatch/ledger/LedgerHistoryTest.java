package io.spotwatch.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.settle.Observation;
import io.spotwatch.ledger.settle.SettledAiring;
import io.spotwatch.ledger.settle.Settlement;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Scratch;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.io.function.IOConsumer;

/**
 * Histories on one store, whose topic loses acknowledgements. A failure names its seed and its
 * steps.
 */
public class LedgerHistoryTest {

  @Property(tries = 200, seed = "1")
  void theTopicTheApiReportsAndVerdictsAgreeWithWhatAired(@ForAll long seed) throws Exception {
    run(seed);
  }

  @Property(tries = 30, seed = "2", shrinking = net.jqwik.api.ShrinkingMode.OFF)
  void theSameHoldsOnPostgres(@ForAll long seed) throws Exception {
    Path folder = Scratch.folder();
    Stores.putOnPostgres(folder);
    run(seed, folder);
  }

  @Property(tries = 300, seed = "1")
  void theOrderOfArrivalChangesNothing(@ForAll long seed) {
    Random random = new Random(seed);
    List<Observation> found = new ArrayList<>();
    List<Correction> corrections = new ArrayList<>();
    for (int count = 2 + random.nextInt(9); count > 0; count--) {
      int from = 10 * random.nextInt(2);
      Detection one =
          Studio.with(
              Studio.detection(
                  "radio",
                  "ad-" + random.nextInt(2),
                  "Acme",
                  Bus.START.plusMillis(500L * random.nextInt(100)),
                  from,
                  20 + 10 * random.nextInt(2)),
              "receiver",
              "host " + random.nextInt(3));
      found.add(new Observation(0, one, Bus.START, false));
      Correction.Signature signed =
          new Correction.Signature("desk", Bus.START.plusSeconds(random.nextInt(3)), null);
      corrections.add(
          random.nextBoolean()
              ? Correction.of(Correction.Action.REJECT, one, null, signed)
              : Correction.of(Correction.Action.CONFIRM, one, one, signed));
    }
    Settlement settlement = new Settlement(Ads.NONE, Map.of());
    List<SettledAiring> first = settlement.settle(found, corrections);

    Collections.shuffle(found, random);
    Collections.shuffle(corrections, random);

    assertThat(settlement.settle(found, corrections)).isEqualTo(first);
  }

  /** The argument is how many histories to try. */
  public static void main(String[] arguments) {
    int count = Integer.parseInt(arguments[0]);
    long failures =
        LongStream.range(0, count)
            .parallel()
            .filter(
                seed -> {
                  try {
                    run(seed);
                    return false;
                  } catch (Exception | AssertionError failure) {
                    System.out.println("seed " + seed + ": " + failure);
                    return true;
                  }
                })
            .count();
    System.out.println(count + " histories, " + failures + " with a disagreement");
    assertThat(failures).isZero();
  }

  private static void run(long seed) throws Exception {
    Path folder = Scratch.inMemory();
    Stores.create(folder);
    run(seed, folder);
  }

  private static void run(long seed, Path folder) throws Exception {
    OneStore site = new OneStore(folder);
    try {
      new History(seed, site).run(20);
    } finally {
      site.store.close();
      Folders.deleteTree(folder);
    }
  }

  private static final class OneStore implements History.Site {
    private final ManualClock clock = new ManualClock(Bus.START);
    private final Map<String, AiringRecord> topic = new HashMap<>();
    private final List<AiringsTopic.Message> unread = new ArrayList<>();
    private final Path folder;
    private Store store;
    private int checks;

    OneStore(Path folder) {
      this.folder = folder;
      store = open();
    }

    private Store open() {
      return Store.open(
          Stores.settings(folder),
          Set.of(),
          new StorageAlarm(new SimpleMeterRegistry(), clock),
          clock);
    }

    @Override
    public Store hostOf(int receiver) {
      return receiver == 0 ? store : null;
    }

    @Override
    public Store ledger() {
      return store;
    }

    @Override
    public List<Store> stores() {
      return List.of(store);
    }

    @Override
    public void restart(Random random) {
      store.close();
      store = open();
    }

    /** Every other time, what is sent is read back only after the next step. */
    @Override
    public void check(IOConsumer<Collection<AiringRecord>> agreement) throws IOException {
      if (!unread.isEmpty()) {
        store.airingsTopic().readBack(unread, Map.of());
        unread.clear();
      }
      if (checks++ % 2 == 0) {
        unread.addAll(store.airingsTopic().unpublished(100));
        unread.forEach(message -> topic.compute(message.id(), (id, before) -> message.value()));
      } else {
        Stores.publish(store, topic);
      }
      agreement.accept(topic.values());
    }

    @Override
    public Instant tick() {
      clock.advance(Duration.ofSeconds(1));
      return clock.now();
    }
  }
}
