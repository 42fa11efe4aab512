package io.spotwatch.monitor;

import io.spotwatch.concurrent.Threads;
import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.Detection;
import io.spotwatch.event.EventSink;
import io.spotwatch.event.Signal;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.io.InputException;
import io.spotwatch.store.StorageAlarm;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that has events stored, in order. While the store fails, it holds them and retries.
 */
final class DetectionWriter {
  private static final Logger LOG = LoggerFactory.getLogger(DetectionWriter.class);

  /** With this many events waiting, only detections are still taken; they are under 1 kB each. */
  private static final int CROWDED = 20_000;

  private final EventSink sink;
  private final StorageAlarm alarm;
  private final BlockingQueue<Errand> errands = new LinkedBlockingQueue<>();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final Thread thread = Threads.daemon("clerk", this::run);
  private volatile boolean stopped;

  DetectionWriter(EventSink sink, StorageAlarm alarm) {
    this.sink = sink;
    this.alarm = alarm;
    thread.start();
  }

  /** Stores a detection, then tells {@code then} whether it was new. */
  void detection(Detection detection, ClipEncoder.@Nullable Clip clip, Consumer<Boolean> then) {
    add(
        () ->
            then.accept(
                clip == null
                    ? sink.detection(detection, null)
                    : sink.detection(detection.withEvidence(clip.evidence()), clip.file())));
  }

  void signal(Signal signal) {
    if (unfinished.get() < CROWDED) {
      add(() -> sink.signal(signal));
    }
  }

  /** Losing these is safe: the time then counts as not heard. */
  void heard(List<CoverageInterval> times) {
    if (!times.isEmpty() && unfinished.get() < CROWDED) {
      add(() -> sink.heard(times));
    }
  }

  boolean isBusy() {
    return unfinished.get() > 0;
  }

  /** Stops after the errand in hand; an interrupt would close the files that it is writing. */
  void stop() {
    stopped = true;
    if (isBusy()) {
      LOG.error("{} events could not be stored before the stop", unfinished.get());
    }
    errands.add(() -> {});
    LockSupport.unpark(thread);
  }

  void add(Errand errand) {
    unfinished.incrementAndGet();
    errands.add(errand);
  }

  private void run() {
    try {
      while (!stopped) {
        Errand errand = errands.take();
        while (!stopped && !attempt(errand)) {
          LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        }
        unfinished.decrementAndGet();
      }
    } catch (InterruptedException unexpected) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean attempt(Errand errand) {
    try {
      errand.run();
      alarm.storeWorks();
    } catch (IOException failure) {
      alarm.storeFailed(InputException.explain(failure));
      return false;
    } catch (RuntimeException bug) {
      LOG.error("An event could not be stored", bug);
    }
    return true;
  }
}
