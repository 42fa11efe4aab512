package io.spotwatch.monitor;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceTask;
import io.spotwatch.monitor.inspect.Inspection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Stores what the pipelines emit, each feed's detections in order. What cannot be stored is held
 * and tried again, with the alarm raised, and holds up no other feed.
 */
public final class DetectionWriter implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(DetectionWriter.class);

  /** In all queues together. With this many, every pipeline waits. */
  private static final int MAX_DETECTIONS = 20_000;

  /** Signals are early news, so beyond these the oldest are dropped. */
  static final int MAX_SIGNALS = 20_000;

  /** The times heard on all feeds are stored together, in one transaction this often. */
  private static final Duration MARK_PERIOD = Duration.ofSeconds(1);

  private final EventSink sink;
  private final StorageAlarm alarm;
  private final Clock clock;
  private final Counter droppedSignals;
  private final Wakeup wakeup = new Wakeup();
  private final Queue<EventQueue> queues = new ConcurrentLinkedQueue<>();
  private final AtomicInteger detections = new AtomicInteger();
  private final BlockingQueue<Signal> signals = new ArrayBlockingQueue<>(MAX_SIGNALS);
  private final LibraryChanges libraries = new LibraryChanges();
  private volatile @Nullable Signal signalInHand;
  private volatile boolean draining;
  private volatile boolean waitsForEvidence = true;
  private Deadline marksDue;
  private @Nullable Exception failure;

  @FunctionalInterface
  private interface Write {
    /** Returns whether more may be waiting. */
    boolean run() throws IOException;
  }

  public DetectionWriter(EventSink sink, StorageAlarm alarm, MeterRegistry meters, Clock clock) {
    this.sink = sink;
    this.alarm = alarm;
    this.clock = clock;
    marksDue = clock.deadlineIn(Duration.ZERO);
    droppedSignals = EventSink.droppedEvents(meters, "signal");
    Gauge.builder("spotwatch.detections.unstored", detections::get)
        .description("Detections waiting for their evidence or for the store")
        .register(meters);
  }

  /**
   * Notes a library that is about to be used, so that it is stored before any time heard with it.
   */
  void add(Library library) {
    libraries.add(library);
    wakeup.signal();
  }

  /** From now on, stores the times heard at once, because someone is waiting for the end. */
  public void drain() {
    draining = true;
    wakeup.signal();
  }

  /** From now on, stores each detection with no clip unless the clip is ready. */
  public void stopWaitingForEvidence() {
    waitsForEvidence = false;
    wakeup.signal();
  }

  /** Whether everything that it was given is stored. */
  public boolean isIdle() {
    return queues.stream().allMatch(EventQueue::isEmpty)
        && signals.isEmpty()
        && signalInHand == null
        && libraries.peek() == null;
  }

  /** The detections that are not stored, and that no replay would find again. */
  public List<Detection> unstoredLiveDetections() {
    return queues.stream()
        .filter(queue -> queue.feed().origin().kind() == Feed.Kind.LIVE)
        .flatMap(queue -> queue.unstored().stream())
        .toList();
  }

  @Override
  public Duration step() throws IOException {
    failure = null;
    attempt(this::storeLibraries);
    boolean more = attempt(this::storeSignals);
    for (EventQueue queue : queues) {
      more |= attempt(() -> storeDetection(queue));
    }
    more |= attempt(this::storeMarks);
    queues.removeIf(EventQueue::isSpent);
    if (failure == null) {
      alarm.storeWorks();
      return more ? AGAIN : MARK_PERIOD;
    }
    if (failure instanceof IOException trouble) {
      throw trouble;
    }
    throw (RuntimeException) failure;
  }

  @Override
  public Policy policy() {
    return Policy.VITAL.withLongestBackOff(Duration.ofMillis(250));
  }

  @Override
  public Wakeup wakeup() {
    return wakeup;
  }

  EventQueue openQueue(Feed feed, ChannelMeters meters) {
    EventQueue queue = new EventQueue(feed, meters, detections);
    queues.add(queue);
    return queue;
  }

  boolean isFull() {
    return detections.get() >= MAX_DETECTIONS;
  }

  void add(Signal signal) {
    while (!signals.offer(signal)) {
      droppedSignals.increment(signals.poll() == null ? 0 : 1);
    }
    wakeup.signal();
  }

  private boolean attempt(Write write) {
    try {
      return write.run();
    } catch (IOException | RuntimeException cause) {
      alarm.storeFailed(InputException.describe(cause));
      failure = failure == null ? cause : failure;
      return false;
    }
  }

  private boolean storeSignals() throws IOException {
    for (int left = Math.min(signals.size() + 1, 100); left > 0; left--) {
      Signal signal = signalInHand == null ? signals.poll() : signalInHand;
      if (signal == null) {
        return false;
      }
      signalInHand = signal;
      try {
        sink.signal(signal);
      } catch (RuntimeException bug) {
        // Unlike a full disk, this would fail every time, and hold up all later signals.
        droppedSignals.increment();
        signalInHand = null;
        throw bug;
      }
      signalInHand = null;
    }
    return !signals.isEmpty();
  }

  private boolean storeDetection(EventQueue queue) throws IOException {
    EventQueue.Pending next = queue.nextDetection();
    if (next == null) {
      return false;
    }
    EvidenceTask task = next.evidence();
    if (task != null && !waitsForEvidence) {
      task.shed("the daemon had to stop before the clip was ready");
    } else if (task != null && next.evidenceDue() != null && next.evidenceDue().hasPassed()) {
      task.shed("the clip was not ready in time");
    }
    Inspection inspection = next.inspection();
    if (inspection != null && !waitsForEvidence) {
      inspection.giveUp("the daemon had to stop first");
    } else if (inspection != null && next.evidenceDue() != null && next.evidenceDue().hasPassed()) {
      inspection.giveUp("there was no time to look");
    }
    EvidenceTask.Outcome outcome = task == null ? null : task.outcome();
    Inspection.Result found =
        inspection == null
            ? new Inspection.Result(next.detection(), null, null, false)
            : inspection.result();
    if ((task != null && outcome == null) || found == null) {
      return false;
    }
    if (outcome instanceof EvidenceTask.Abandoned
        || ((outcome instanceof EvidenceTask.Shed || found.isCutShort())
            && queue.feed().flow() == Feed.Flow.ABANDONED)) {
      queue.discardRest().forEach(EventQueue.Pending::discard);
      return false;
    }
    // Its `started` signal may have been queued since this step began.
    if (failure == null) {
      attempt(this::storeSignals);
    }
    store(found, outcome, queue.meters());
    queue.removeDetection();
    // The sooner its source knows, the less likely a successor is to publish it again.
    marksDue = clock.deadlineIn(Duration.ZERO);
    return true;
  }

  private void store(
      Inspection.Result found, EvidenceTask.@Nullable Outcome outcome, ChannelMeters meters)
      throws IOException {
    Detection detection = found.detection();
    ClipEncoder.Clip alone =
        outcome instanceof EvidenceTask.Encoded encoded ? encoded.clip() : null;
    ClipEncoder.Clip clip = found.withPictures() == null ? alone : found.withPictures();
    boolean isNew =
        clip == null
            ? sink.detection(detection, null)
            : sink.detection(detection.withEvidence(clip.evidence()), clip.file());
    if (alone != null && found.withPictures() != null) {
      boolean unused = alone.file().toFile().delete();
    }
    if (!isNew) {
      return;
    }
    meters.detected();
    try (MDC.MDCCloseable unused = MDC.putCloseable(Threads.CHANNEL, detection.channel())) {
      LOG.info(
          "{} aired for {} s{}",
          detection.templateId(),
          detection.airtimeSeconds(),
          (detection.complete() ? "" : ", incomplete")
              + (detection.airedOutOfFlight() ? ", out of flight" : "")
              + (detection.pictures() == null || detection.pictures().seen()
                  ? ""
                  : ", with no pictures: " + detection.pictures().reason()));
      if (outcome instanceof EvidenceTask.Shed shed) {
        alarm.evidenceShed(shed.cause());
      } else if (found.shedCause() != null) {
        alarm.evidenceShed(found.shedCause());
      }
    }
  }

  private boolean storeLibraries() throws IOException {
    for (LibraryChanges.Change change = libraries.peek();
        change != null;
        change = libraries.peek()) {
      sink.library(change.templates(), change.loadedAt());
      libraries.remove();
    }
    return false;
  }

  private boolean storeMarks() throws IOException {
    storeLibraries();
    if (!draining && !marksDue.hasPassed()) {
      return false;
    }
    List<CoverageInterval> heard = new ArrayList<>();
    for (EventQueue queue : queues) {
      EventQueue.Mark mark = queue.passedMark();
      heard.addAll(mark == null ? List.of() : mark.heard());
    }
    if (!heard.isEmpty()) {
      sink.heard(heard);
    }
    queues.forEach(EventQueue::acknowledge);
    marksDue = clock.deadlineIn(MARK_PERIOD);
    return false;
  }
}
