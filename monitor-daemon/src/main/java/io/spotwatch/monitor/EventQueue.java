package io.spotwatch.monitor;

import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ingest.Feed;
import io.spotwatch.monitor.evidence.EvidenceTask;
import io.spotwatch.monitor.inspect.Inspection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One feed's detections, and between them, marks of how far it has been searched. A mark cannot
 * pass a detection, and that is why time counts as heard only once its detections are stored.
 *
 * <p>The feed's pipeline adds, and the {@link DetectionWriter} removes. When the queue is full the
 * pipeline takes no more audio: a file or a topic then waits, and live audio is overwritten and
 * recorded as not heard.
 */
final class EventQueue {
  /** About two days of one channel's ads, at under 1 kB each. */
  static final int MAX_DETECTIONS = 1000;

  /** Beyond these the oldest are dropped, which only makes their time count as not heard. */
  private static final int MAX_INTERVALS = 1000;

  private sealed interface Item {}

  /**
   * A detection on its way to the store.
   *
   * @param evidence null if none is kept
   * @param inspection null if there is nothing to look at
   * @param evidenceDue when to stop waiting for either; null to wait for as long as it takes
   */
  record Pending(
      Detection detection,
      @Nullable EvidenceTask evidence,
      @Nullable Inspection inspection,
      @Nullable Deadline evidenceDue)
      implements Item {
    void discard() {
      Optional.ofNullable(evidence).ifPresent(EvidenceTask::discard);
      Optional.ofNullable(inspection).ifPresent(Inspection::discard);
    }
  }

  /** The times searched since the mark before, and how far the feed has come with them. */
  record Mark(List<CoverageInterval> heard, Feed.Progress progress) implements Item {
    Mark followedBy(Mark next) {
      List<CoverageInterval> joined = CoverageInterval.join(heard, next.heard);
      return new Mark(
          joined.subList(Math.max(0, joined.size() - MAX_INTERVALS), joined.size()), next.progress);
    }
  }

  private final Feed feed;
  private final ChannelMeters meters;
  private final AtomicInteger detectionsInAllQueues;
  private final Deque<Item> items = new ArrayDeque<>();
  private int detections;
  private boolean closed;
  private boolean discarded;

  /** The marks that have no detection before them, joined, until they are stored. */
  private @Nullable Mark passed;

  EventQueue(Feed feed, ChannelMeters meters, AtomicInteger detectionsInAllQueues) {
    this.feed = feed;
    this.meters = meters;
    this.detectionsInAllQueues = detectionsInAllQueues;
  }

  Feed feed() {
    return feed;
  }

  ChannelMeters meters() {
    return meters;
  }

  synchronized boolean isFull() {
    return detections >= MAX_DETECTIONS;
  }

  synchronized void add(Pending detection) {
    if (!discarded) {
      items.add(detection);
      count(1);
    }
  }

  synchronized void add(Mark mark) {
    if (!discarded) {
      items.add(
          items.peekLast() instanceof Mark ? ((Mark) items.removeLast()).followedBy(mark) : mark);
    }
  }

  /** Says that nothing more will be added. */
  synchronized void close() {
    closed = true;
  }

  /** The oldest detection that is not stored yet; null if there is none. */
  synchronized @Nullable Pending nextDetection() {
    passMarks();
    return (Pending) items.peekFirst();
  }

  /** Says that {@link #nextDetection} is stored. */
  synchronized void removeDetection() {
    items.removeFirst();
    count(-1);
    passMarks();
  }

  /** Drops {@link #nextDetection} and all that follows it, now or later, for a replay to find. */
  synchronized List<Pending> discardRest() {
    List<Pending> dropped = pending().toList();
    discarded = true;
    items.clear();
    count(-detections);
    return dropped;
  }

  /** What may now be recorded as heard; null if there is nothing new. */
  synchronized @Nullable Mark passedMark() {
    return passed;
  }

  /** Says that {@link #passedMark} is stored, and tells the source. */
  synchronized void acknowledge() {
    if (passed != null) {
      feed.acknowledge(passed.progress);
      passed = null;
    }
  }

  synchronized boolean isEmpty() {
    return items.isEmpty() && passed == null;
  }

  synchronized boolean isSpent() {
    return closed && isEmpty();
  }

  synchronized List<Detection> unstored() {
    return pending().map(Pending::detection).toList();
  }

  private Stream<Pending> pending() {
    return items.stream().filter(Pending.class::isInstance).map(Pending.class::cast);
  }

  private void passMarks() {
    while (items.peekFirst() instanceof Mark mark) {
      items.removeFirst();
      passed = passed == null ? mark : passed.followedBy(mark);
    }
  }

  private void count(int change) {
    detections += change;
    detectionsInAllQueues.addAndGet(change);
  }
}
