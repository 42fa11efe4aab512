package io.spotwatch.ledger;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Periods;
import io.spotwatch.base.time.Throttle;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Empties the outbox into a publisher, in order and at least once.
 *
 * <p>While a topic is refused, all its events wait and keep their order. A single record that is
 * refused is set aside, and holds up no other. Either way, the time of an unpublished airing is not
 * published as heard, or a collector would call that airing missed.
 */
public final class OutboxRelay implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(OutboxRelay.class);
  private static final int BATCH = 50;
  private static final Duration STEP_LIMIT = Duration.ofSeconds(1);
  private static final Duration RETRY_TOPIC = Duration.ofSeconds(5);

  private final Outbox outbox;
  private final Publisher publisher;
  private final Clock clock;
  private final Counter droppedSignals;
  private final Counter droppedCoverage;
  private final Throttle trims;
  private final Throttle recordComplaints;

  /** When each kind whose topic was refused is tried again. */
  private final Map<Outbox.Kind, Deadline> refusedKinds = new ConcurrentHashMap<>();

  private final List<Outbox.Entry> done = new ArrayList<>();
  private final List<Outbox.Entry> setAside = new ArrayList<>();

  /** How many steps have begun, and the number of the last that could do no more. */
  private final AtomicLong steps = new AtomicLong();

  private volatile long lastExhaustedStep;
  private volatile boolean failing;

  public OutboxRelay(Outbox outbox, Publisher publisher, MeterRegistry meters, Clock clock) {
    this.outbox = outbox;
    this.publisher = publisher;
    this.clock = clock;
    droppedSignals = EventSink.droppedEvents(meters, "signal");
    droppedCoverage = EventSink.droppedEvents(meters, "coverage");
    trims = new Throttle(clock, Duration.ofMinutes(1));
    recordComplaints = new Throttle(clock, Duration.ofSeconds(50));
    Gauge.builder("spotwatch.outbox.depth", outbox::depth)
        .description("Events stored and not yet published")
        .register(meters);
    Gauge.builder("spotwatch.outbox.refused", () -> outbox.refused(refusedKinds.keySet()))
        .description("Events that the broker refused")
        .register(meters);
    Gauge.builder("spotwatch.outbox.oldest.seconds", () -> outbox.oldestAge().toSeconds())
        .description("How long the oldest unpublished detection has waited")
        .register(meters);
  }

  /** Waits until all that can be published now has been. The rest waits for the next start. */
  public void flush(Deadline deadline) throws InterruptedException {
    long before = steps.get();
    outbox.wakeup().signal();
    deadline.await(() -> failing || lastExhaustedStep > before);
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    long step = steps.incrementAndGet();
    boolean more;
    try {
      // While the disk is full this throws, and so nothing is sent over and over.
      settle();
      if (trims.tryAcquire()) {
        droppedSignals.increment(outbox.trimSignals());
      }
      more = publishBatch();
    } catch (IOException | RuntimeException failure) {
      failing = true;
      throw failure;
    }
    failing = false;
    lastExhaustedStep = more ? lastExhaustedStep : step;
    // Not all that another daemon adds wakes this one.
    return more ? AGAIN : Duration.ofSeconds(1);
  }

  /** A producer waits two minutes for a broker before it gives up. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(5));
  }

  @Override
  public Wakeup wakeup() {
    return outbox.wakeup();
  }

  @Override
  public void breakStall() {
    publisher.close();
  }

  @Override
  public void interrupt() {
    publisher.close();
  }

  @Override
  public void close() {
    publisher.close();
  }

  private boolean publishBatch() throws IOException, InterruptedException {
    Deadline limit = clock.deadlineIn(STEP_LIMIT);
    Set<Outbox.Kind> held = heldKinds();
    List<Outbox.Entry> due = outbox.due(BATCH, held);
    publisher.expect(due);
    try {
      for (Outbox.Entry entry : due) {
        if (!publish(entry) || limit.hasPassed()) {
          break;
        }
      }
    } finally {
      settle();
    }
    return !due.isEmpty();
  }

  private Set<Outbox.Kind> heldKinds() {
    Set<Outbox.Kind> held = EnumSet.noneOf(Outbox.Kind.class);
    Stream.of(
            Outbox.Kind.SIGNAL, Outbox.Kind.WITHHELD, Outbox.Kind.CANDIDATE, Outbox.Kind.CORRECTION)
        .filter(this::isRefused)
        .forEach(held::add);
    if (isRefused(Outbox.Kind.DETECTION)) {
      held.addAll(List.of(Outbox.Kind.DETECTION, Outbox.Kind.COVERAGE, Outbox.Kind.CORRECTION));
    }
    return held;
  }

  private boolean isRefused(Outbox.Kind kind) {
    Deadline retry = refusedKinds.get(kind);
    return retry != null && !retry.hasPassed();
  }

  /** Returns false if the rest of the batch may no longer be due. */
  private boolean publish(Outbox.Entry entry) throws IOException, InterruptedException {
    try {
      if (entry.kind() == Outbox.Kind.COVERAGE) {
        publishCoverage(entry);
      } else {
        send(entry);
        done.add(entry);
      }
    } catch (Publisher.TopicRefusedException refusal) {
      refuse(entry.kind(), refusal);
      return false;
    } catch (Publisher.RecordRefusedException | IllegalArgumentException refusal) {
      if (recordComplaints.tryAcquire()) {
        LOG.error(
            "An event of channel {} was refused, and is tried again every minute: {}",
            entry.channel(),
            refusal.getMessage());
      }
      setAside.add(entry);
    }
    return true;
  }

  /** Only a collector needs these, so a cluster that has no topic for them holds nothing up. */
  private void publishCoverage(Outbox.Entry entry)
      throws IOException,
          InterruptedException,
          Publisher.RecordRefusedException,
          Publisher.TopicRefusedException {
    if (isRefused(Outbox.Kind.COVERAGE)) {
      droppedCoverage.increment();
      done.add(entry);
      return;
    }
    settle();
    Map<String, Periods> unpublished = outbox.unpublishedAiringsBefore(entry.seq());
    List<CoverageInterval> free = new ArrayList<>();
    List<CoverageInterval> withheld = new ArrayList<>();
    for (CoverageInterval heard : Json.read(entry.json(), CoverageInterval.Batch.class).heard()) {
      Periods time = Periods.between(heard.from(), heard.to());
      Periods airings = unpublished.getOrDefault(heard.channel(), Periods.NONE);
      free.addAll(parts(heard, time.minus(airings)));
      withheld.addAll(parts(heard, time.within(airings)));
    }
    if (!free.isEmpty()) {
      send(entry.withJson(json(free)));
    }
    if (withheld.isEmpty()) {
      done.add(entry);
    } else {
      setAside.add(entry.withJson(json(withheld)));
    }
  }

  private void send(Outbox.Entry entry)
      throws IOException,
          InterruptedException,
          Publisher.RecordRefusedException,
          Publisher.TopicRefusedException {
    publisher.publish(entry);
    if (refusedKinds.remove(entry.kind()) != null) {
      LOG.info("The broker takes {} events again", entry.kind().name().toLowerCase(Locale.ROOT));
    }
  }

  private void refuse(Outbox.Kind kind, Publisher.TopicRefusedException refusal) {
    boolean isCoverage = kind == Outbox.Kind.COVERAGE;
    if (refusedKinds.put(kind, clock.deadlineIn(isCoverage ? Outbox.RETRY_REFUSED : RETRY_TOPIC))
        != null) {
      return;
    }
    if (isCoverage) {
      LOG.warn("Collectors will not learn when channels were heard. {}", refusal.getMessage());
    } else {
      LOG.error("Events were refused, and wait in the outbox in order. {}", refusal.getMessage());
    }
  }

  private void settle() throws IOException {
    if (!done.isEmpty() || !setAside.isEmpty()) {
      outbox.settle(done, setAside);
      done.clear();
      setAside.clear();
    }
  }

  private static List<CoverageInterval> parts(CoverageInterval whole, Periods times) {
    return times.parts().stream()
        .map(
            part ->
                new CoverageInterval(whole.channel(), part.from(), part.to(), whole.libraryAt()))
        .toList();
  }

  private static String json(List<CoverageInterval> heard) {
    return Json.write(new CoverageInterval.Batch(Detection.SCHEMA_VERSION, heard));
  }
}
