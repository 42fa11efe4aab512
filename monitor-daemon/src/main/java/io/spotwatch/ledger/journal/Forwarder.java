package io.spotwatch.ledger.journal;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Empties the journal into the store, in order. While that fails or lags, the storage alarm says
 * so.
 */
public final class Forwarder implements Worker {
  private static final int BATCH = 96;
  private static final int UPLOADS = 8;
  private static final int MAX_MARKS = 1000;

  /** A hiccup that is shorter than this is no alarm. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Journal journal;
  private final Store store;
  private final Clock clock;
  private final SideCalls uploads = new SideCalls("clip-upload", UPLOADS);

  /** By how far the journal had been forwarded, the outbox's newest entry then. */
  private final TreeMap<Long, Long> marks = new TreeMap<>();

  private volatile Map<String, Long> oldestUnpublished = Map.of("", 0L);
  private volatile boolean isBacklogWanted;
  private volatile @Nullable String failure;

  /** By when the journal should have been emptied once. */
  private volatile Deadline due;

  public Forwarder(
      Journal journal, Store store, StorageAlarm alarm, MeterRegistry meters, Clock clock) {
    this.journal = journal;
    this.store = store;
    this.clock = clock;
    due = clock.deadlineIn(PATIENCE);
    alarm.watch(this::fault);
    Gauge.builder("spotwatch.events.waiting", journal::waiting)
        .description("Events on local disk that the database or the bucket does not have yet")
        .register(meters);
  }

  /**
   * What holds back the commit of offsets, in the journal's numbers. It never waits for the store.
   */
  public Outbox.Backlog backlog() {
    isBacklogWanted = true;
    return new Outbox.Backlog(journal.newest(), oldestUnpublished);
  }

  /**
   * Waits until the store has everything, unless it is failing. The rest waits for the next start.
   */
  public void flush(Deadline deadline) throws InterruptedException {
    deadline.await(() -> journal.waiting() == 0 || failure != null);
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    long newest = journal.newest();
    long last = Math.min(newest, journal.forwarded() + BATCH);
    try {
      if (failure != null || isBacklogWanted) {
        // It also spares the bucket the same uploads again while the database is away.
        noteBacklog();
      }
      forward(journal.through(last));
    } catch (IOException | UncheckedIOException trouble) {
      failure = InputException.describe(trouble);
      throw trouble;
    }
    journal.forwardedThrough(last);
    failure = null;
    if (last == newest) {
      due = clock.deadlineIn(PATIENCE);
    }
    return journal.waiting() > 0 ? AGAIN : Duration.ofMillis(isBacklogWanted ? 100 : 1000);
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT
        .withPatience(Duration.ofMinutes(5))
        .withLongestBackOff(Duration.ofSeconds(1));
  }

  @Override
  public Wakeup wakeup() {
    return journal.wakeup();
  }

  private Optional<String> fault() {
    String cause = failure;
    return due.hasPassed()
        ? Optional.of(
            "%s wait in %s: %s"
                .formatted(
                    Messages.count(journal.waiting(), "event"),
                    journal.folder(),
                    cause == null ? "the database or the bucket is slow, or catching up" : cause))
        : Optional.of("the database does not answer").filter(any -> store.hosts().hasLostTouch());
  }

  /** Times heard may be stored late but never early, so a batch's go together at its end. */
  private void forward(List<Journal.Entry> entries) throws IOException, InterruptedException {
    Map<Long, @Nullable String> kept = keepClips(entries);
    List<CoverageInterval> heard = new ArrayList<>();
    for (Journal.Entry entry : entries) {
      Journal.Event event = entry.event();
      try {
        if (event.heard() != null) {
          heard.addAll(event.heard());
          continue;
        } else if (event.detection() != null) {
          store.detectionWith(event.detection(), entry.clip(), kept.get(entry.seq()));
        } else if (event.signal() != null) {
          store.signal(event.signal());
        } else if (event.library() != null) {
          store.library(
              event.library().templates(),
              event.library().loadedAt(),
              event.library().filesVersion());
        }
        journal.remove(entry.seq());
      } catch (IllegalArgumentException refused) {
        journal.setAside(entry.seq(), String.valueOf(refused.getMessage()));
      }
    }
    if (!heard.isEmpty()) {
      store.heard(heard);
    }
    for (Journal.Entry entry : entries) {
      if (entry.event().heard() != null) {
        journal.remove(entry.seq());
      }
    }
  }

  private Map<Long, @Nullable String> keepClips(List<Journal.Entry> entries)
      throws IOException, InterruptedException {
    Map<Long, SideCalls.Call<@Nullable String>> running = new HashMap<>();
    for (Journal.Entry entry : entries) {
      Detection detection = entry.event().detection();
      Path clip = entry.clip();
      if (detection != null && clip != null) {
        running.put(entry.seq(), uploads.start(() -> store.keepClip(detection, clip)));
      }
    }
    Map<Long, @Nullable String> kept = new HashMap<>();
    try {
      for (Map.Entry<Long, SideCalls.Call<@Nullable String>> upload : running.entrySet()) {
        kept.put(upload.getKey(), upload.getValue().await());
      }
      return kept;
    } finally {
      running.values().forEach(SideCalls.Call::cancel);
    }
  }

  private void noteBacklog() {
    long forwarded = journal.forwarded();
    Outbox.Backlog backlog = store.outbox().backlog();
    marks.putIfAbsent(forwarded, backlog.newestSeq());
    Map<String, Long> oldest = new HashMap<>(Map.of("", forwarded + 1));
    backlog
        .oldestSeqs()
        .forEach(
            (channel, outboxSeq) ->
                oldest.put(
                    channel,
                    marks.descendingMap().entrySet().stream()
                        .filter(mark -> mark.getValue() < outboxSeq)
                        .map(mark -> mark.getKey() + 1)
                        .findFirst()
                        .orElse(0L)));
    oldestUnpublished = oldest;
    marks.headMap(Collections.min(oldest.values()) - 1).clear();
    if (marks.size() > MAX_MARKS) {
      marks.remove(marks.higherKey(marks.firstKey()));
    }
  }
}
